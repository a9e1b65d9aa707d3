#pragma once

#include "physics/formulas/law_formulas.hpp"
#include "physics/formulas/variables.hpp"

namespace coppice {

/// The base of the scalar laws and the systems that formulas define. The two differ in their face fluxes and
/// their wave speeds.
class FormulaLaw : public Equation {
 public:
  /// `slopes` are the entries of the flux Jacobian f', row by row.
  FormulaLaw(const LawFormulas& law, const std::vector<formula::Term>& slopes);

  void flux(int n, const Pack* u, PointPacks at, Pack* f) const final { flux_(n, u, at, f); }
  void add_flux_differences(const PointVectors& normals, const NodeLines& lines, const Pack* w,
                            const Pack& factor, Pack* r) const final;
  void jacobian(int n, const Pack* u, PointPacks at, Pack* a) const override { slopes_(n, u, at, a); }
  void diffusion(int n, const Pack* u, PointPacks at, Pack* a) const final { diffusion_(n, u, at, a); }
  void to_primitive(int n, const Pack* u, Pack* w) const final {
    for (int k = 0, count = n * components(); k < count; ++k) w[k] = u[k];
  }
  void to_conserved(int n, const Pack* w, Pack* u) const final { to_primitive(n, w, u); }

  /// Gives the law its waves along any normal, as a law whose formulas take that normal as variables.
  void set_oblique(std::shared_ptr<const Equation> law) { oblique_ = std::move(law); }
  void normal_flux(int n, const Pack* u, PointPacks at, Pack* f) const final { oblique_->flux(n, u, at, f); }
  void normal_face_flux(int n, const Pack* left, const Pack* right, const FacePoints& at,
                        Pack* f) const final {
    oblique_->face_flux(n, left, right, at, f);
  }
  void normal_speeds(int n, const Pack* u, PointPacks at, Pack* slowest, Pack* fastest) const final {
    oblique_->speeds(n, u, at, slowest, fastest);
  }

 private:
  int axis_;
  std::shared_ptr<const Equation> oblique_;
  StateProgram flux_;
  StateProgram two_point_flux_;
  StateProgram slopes_;
  StateProgram diffusion_;
};

std::shared_ptr<FormulaLaw> make_scalar_law(const LawFormulas& law, formula::Term slope);
std::shared_ptr<FormulaLaw> make_system_law(LawFormulas& law, const std::vector<formula::Term>& slopes);

}  // namespace coppice
