#pragma once

#include <memory>
#include <string>
#include <vector>

#include "geometry/point.hpp"

namespace coppice {

class Equation;

// The built-in equations, and single-point access to any equation, without the SIMD headers.

std::shared_ptr<const Equation> make_convection_diffusion(double velocity, double viscosity);
std::shared_ptr<const Equation> make_burgers(double viscosity);

std::shared_ptr<const Equation> make_euler(double gamma);
std::shared_ptr<const Equation> make_navier_stokes(double gamma, double viscosity, double prandtl);
/// `power` is 1 for a cylindrical flow, and 2 for a spherical one. Points up to `core` lie on the axis.
std::shared_ptr<const Equation> make_radial_navier_stokes(double gamma, double viscosity, double prandtl,
                                                          double power, double core);

// The built-in equations in any dimension. Without viscosity the gas obeys the Euler equations.
std::shared_ptr<const Equation> make_convection_diffusion(int dimension, const Vector& velocity,
                                                          double viscosity);
std::shared_ptr<const Equation> make_burgers(int dimension, double viscosity);
std::shared_ptr<const Equation> make_gas(int dimension, double gamma, double viscosity = 0,
                                         double prandtl = 1);

const std::vector<std::string>& conserved_names(const Equation& equation);
const std::vector<std::string>& primitive_names(const Equation& equation);
/// The conserved variables, then the primitive ones that are not among them.
std::vector<std::string> variable_names(const Equation& equation);
/// The indices of the primitive variables that must be positive, and then of those that may also be 0.
std::vector<int> positive_primitives(const Equation& equation);

/// The arrays hold one number per component, and may be the same.
void to_primitive(const Equation& equation, const double* conserved, double* primitive);
void to_conserved(const Equation& equation, const double* primitive, double* conserved);
// The fluxes and the wave speeds below are taken along a unit normal.
inline constexpr Vector kAlongX{1, 0, 0};
void flux(const Equation& equation, const double* conserved, PointInTime at, double* result,
          const Vector& normal = kAlongX);
void face_flux(const Equation& equation, const double* left, const double* right, PointInTime at,
               double* result, const Vector& normal = kAlongX);
/// The speeds of the slowest and the fastest wave of a state.
[[nodiscard]] std::array<double, 2> wave_speeds(const Equation& equation, const double* conserved,
                                                PointInTime at, const Vector& normal);
/// max|λ| of a state
[[nodiscard]] double wave_speed(const Equation& equation, const double* conserved, PointInTime at,
                                const Vector& normal = kAlongX);

/// Whether every wave of a state moves in the direction of the normal.
[[nodiscard]] inline bool all_waves_leave(const Equation& equation, const double* conserved, PointInTime at,
                                          const Vector& normal) {
  return wave_speeds(equation, conserved, at, normal)[0] > 0;
}

/// The viscosity that acts on all components alike, without any diffusion matrix.
[[nodiscard]] double scalar_viscosity(const Equation& equation);
/// The diffusivity of one component at a state. If the variables diffuse separately, it is the diagonal entry
/// of the diffusion matrix. Otherwise it is the scalar viscosity plus the mean eigenvalue of any such matrix.
[[nodiscard]] double diffusivity(const Equation& equation, const double* conserved, PointInTime at,
                                 int component);
[[nodiscard]] bool is_viscous(const Equation& equation);
/// Whether the Riemann solver damps the jump of each wave by that wave's own speed.
[[nodiscard]] bool upwinds(const Equation& equation);
/// True for a nonlinear flux of a variable that does not diffuse.
[[nodiscard]] bool forms_shocks(const Equation& equation);

}  // namespace coppice
