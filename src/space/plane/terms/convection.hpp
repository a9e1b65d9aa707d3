#pragma once

#include <optional>
#include <vector>

#include "space/options.hpp"
#include "space/plane/places.hpp"
#include "space/plane/terms/boundaries.hpp"

namespace coppice::plane {

/// r_c = ∫ f·∇φ - ∮ f̂ φ. Each line of nodes is the operator of one dimension, so a flux is over-integrated
/// along its own axis.
///
/// Both elements at a face work out its flux, to the same bits. So a batch needs nothing of others but their
/// solution.
class Convection {
 public:
  Convection(const Problem& problem, const PlaneGrid& grid, const Boundaries& boundaries);

  /// With `automatic`, only the elements that do not resolve u or its fluxes are over-integrated.
  void begin_step(const Field& u, OverIntegration where);
  void evaluate(int node, const Field& u, Rate& rate);

 private:
  void integrate(int batch, double time, const Pack* u, bool over_integrated, Pack* r);
  /// Without a `node` of the step, the boundary lets u pass as it is.
  void add_faces(int batch, int axis, std::optional<int> node, double time, const Field& u, Rate& rate);
  /// Turns -∇·(v u) into -v·∇u.
  void add_compression(double time, const Field& u, Rate& rate);
  /// Raises one entry of `tails_` to the last two modes of each component, over its greatest value on the
  /// level.
  void raise_tails(const Field& values, int entry);

  const Equation& equation_;
  const PlaneGrid& grid_;
  const Boundaries& boundaries_;
  Places nodes_;
  std::array<Places, 2> quadrature_;
  std::array<Places, 2> faces_;
  std::vector<Mask> over_integrated_;
  // r_c(1), and the version of the grid and the time that it holds for.
  Rate of_ones_;
  std::pair<int, double> of_ones_for_{-1, 0};
  // Scratch.
  Field fluxes_;
  Field tails_;
  std::vector<Pack> values_;
  std::vector<Pack> other_;
};

}  // namespace coppice::plane
