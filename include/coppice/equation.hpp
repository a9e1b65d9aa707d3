#pragma once

#include <concepts>
#include <memory>
#include <utility>

#include "coppice/detail/equation_model.hpp"
#include "coppice/pack.hpp"

namespace coppice {

/// A conservation law  u_t + f(u)_x = (A(u) u_x)_x + source,  as functions of the state at one point.
///
/// Required, with `State` short for `State<N>`:
///
///     static constexpr std::array conserved{"name", ...};   the N components of u
///     State flux(const State& u) const;                     f(u)
///     Speeds speeds(const State& u) const;
///
/// Optional:
///
///     static constexpr std::array primitive{"name", ...};   the N variables in which cases give states,
///     State to_primitive(const State& u) const;             with both conversions (default: `conserved`)
///     State to_conserved(const State& w) const;
///     static constexpr std::array positive{"name", ...};    primitives that must stay positive; each is
///                                                           concave in u where those before it are positive
///     static constexpr std::array reflected{"name", ...};   components whose sign a wall reverses
///     static constexpr const char* shock_sensor = "name";   a primitive that jumps at every shock
///     static constexpr bool linear = true;                  f is linear, so that no shocks form
///     State face_flux(const State& left, const State& right) const;   a Riemann solver (default: HLL)
///     StateMatrix<N> jacobian(const State& u) const;        f'(u), for the matrix form of the SI sweepers
///     double viscosity;                                     A = viscosity * I, or
///     StateMatrix<N> diffusion(const State& u) const;       A(u), for N <= 4
template <class Law>
concept ConservationLaw = requires(const Law law, const State<Law::conserved.size()> u) {
  { law.flux(u) } -> std::same_as<State<Law::conserved.size()>>;
  { law.speeds(u) } -> std::same_as<Speeds>;
};

/// A conservation law in the form that the solver takes.
using EquationPointer = std::shared_ptr<const Equation>;

template <ConservationLaw Law>
EquationPointer make_equation(Law law) {
  return std::make_shared<detail::EquationModel<Law>>(std::move(law));
}

}  // namespace coppice
