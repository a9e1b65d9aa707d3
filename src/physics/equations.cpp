#include "physics/equations.hpp"

#include <algorithm>

#include "coppice/equation.hpp"
#include "physics/gas.hpp"
#include "physics/normal_flux.hpp"
#include "physics/point_state.hpp"
#include "physics/scalar_laws.hpp"

namespace coppice {
namespace {

using Conversion = void (Equation::*)(int, const Pack*, Pack*) const;

/// One unit normal in all lanes.
class UniformNormal {
 public:
  explicit UniformNormal(const Vector& normal)
      : packs_{Pack(normal[0]), Pack(normal[1]), Pack(normal[2])},
        axis_(static_cast<int>(std::ranges::find(normal, 1.0) - normal.begin())) {}
  [[nodiscard]] FluxDirection direction() const {
    return axis_ < kMaxDimension ? FluxDirection{axis_}
                                 : FluxDirection{.normals = {packs_.data(), &packs_[1], &packs_[2]}};
  }

 private:
  State<kMaxDimension> packs_;
  int axis_;  // kMaxDimension if the normal points along no axis
};

void convert(const Equation& equation, Conversion conversion, const double* from, double* to) {
  State<kMaxComponents> result;
  (equation.*conversion)(1, in_all_lanes(equation, from).data(), result.data());
  for (int c = 0; c < equation.components(); ++c) to[c] = result[c].get(0);
}

}  // namespace

EquationPointer make_convection_diffusion(double velocity, double viscosity) {
  return make_equation(ConvectionDiffusion{velocity, viscosity});
}

EquationPointer make_burgers(double viscosity) { return make_equation(Burgers{viscosity}); }

EquationPointer make_euler(double gamma) { return make_equation(Euler{{gamma}}); }

EquationPointer make_navier_stokes(double gamma, double viscosity, double prandtl) {
  return viscosity > 0 ? make_equation(NavierStokes{{{gamma}}, viscosity, prandtl}) : make_euler(gamma);
}

EquationPointer make_radial_navier_stokes(double gamma, double viscosity, double prandtl, double power,
                                          double core) {
  return viscosity > 0 ? make_equation(RadialNavierStokes{{{{gamma}}, viscosity, prandtl}, power, core})
                       : make_euler(gamma);
}

const std::vector<std::string>& conserved_names(const Equation& equation) {
  return equation.traits().conserved;
}

const std::vector<std::string>& primitive_names(const Equation& equation) {
  return equation.traits().primitive;
}

std::vector<std::string> variable_names(const Equation& equation) {
  std::vector<std::string> names = conserved_names(equation);
  for (const std::string& name : primitive_names(equation)) {
    if (std::ranges::find(names, name) == names.end()) names.push_back(name);
  }
  return names;
}

std::vector<int> positive_primitives(const Equation& equation) {
  std::vector<int> all = equation.traits().positive;
  all.insert(all.end(), equation.traits().non_negative.begin(), equation.traits().non_negative.end());
  return all;
}

void to_primitive(const Equation& equation, const double* conserved, double* primitive) {
  convert(equation, &Equation::to_primitive, conserved, primitive);
}

void to_conserved(const Equation& equation, const double* primitive, double* conserved) {
  convert(equation, &Equation::to_conserved, primitive, conserved);
}

void flux(const Equation& equation, const double* conserved, PointInTime at, double* result,
          const Vector& normal) {
  State<kMaxComponents> packs;
  flux_along(UniformNormal(normal).direction(), equation, 1, in_all_lanes(equation, conserved).data(),
             UniformPoint(at).packs(), packs.data());
  for (int c = 0; c < equation.components(); ++c) result[c] = packs[c].get(0);
}

void face_flux(const Equation& equation, const double* left, const double* right, PointInTime at,
               double* result, const Vector& normal) {
  State<kMaxComponents> packs;
  const UniformPoint point(at);
  face_flux_along(UniformNormal(normal).direction(), equation, 1, in_all_lanes(equation, left).data(),
                  in_all_lanes(equation, right).data(), {point.packs(), point.packs()}, packs.data());
  for (int c = 0; c < equation.components(); ++c) result[c] = packs[c].get(0);
}

std::array<double, 2> wave_speeds(const Equation& equation, const double* conserved, PointInTime at,
                                  const Vector& normal) {
  Speeds speeds;
  speeds_along(UniformNormal(normal).direction(), equation, 1, in_all_lanes(equation, conserved).data(),
               UniformPoint(at).packs(), &speeds.slowest, &speeds.fastest);
  return {speeds.slowest.get(0), speeds.fastest.get(0)};
}

double wave_speed(const Equation& equation, const double* conserved, PointInTime at, const Vector& normal) {
  const auto [slowest, fastest] = wave_speeds(equation, conserved, at, normal);
  return std::max(-slowest, fastest);
}

double scalar_viscosity(const Equation& equation) { return equation.traits().viscosity; }

double diffusivity(const Equation& equation, const double* conserved, PointInTime at, int component) {
  double result = scalar_viscosity(equation);
  if (!equation.traits().has_diffusion_matrix) return result;
  const int n = equation.components();
  std::array<Pack, kMaxComponents * kMaxComponents> matrix;

  equation.diffusion(1, in_all_lanes(equation, conserved).data(), UniformPoint(at).packs(), matrix.data());
  if (equation.traits().diffuses_apart) return matrix[component * n + component].get(0);
  for (int c = 0; c < n; ++c) result += matrix[c * n + c].get(0) / n;
  return result;
}

bool is_viscous(const Equation& equation) {
  return equation.traits().viscosity > 0 || equation.traits().has_diffusion_matrix;
}

bool upwinds(const Equation& equation) { return equation.components() <= 2 || equation.traits().upwinds; }

bool forms_shocks(const Equation& equation) {
  return !equation.traits().linear && equation.traits().jumps == Jumps::carried;
}

}  // namespace coppice
