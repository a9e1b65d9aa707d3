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
///     StateMatrix<N> diffusion(const State& u) const;       A(u)
///     State source(const State& u) const;                   s(u), which may be stiff
///     StateMatrix<N> source_jacobian(const State& u) const; s'(u) (default: central differences)
///     Pack pressure(const State& u) const;                  the part of the first reflected component's flux
///                                                           that acts as a plain gradient in any geometry
///     static constexpr bool autonomous = true;              no member uses the time
///
/// In two dimensions the members above are those along x, A acts alike in both directions, and a law adds:
///
///     State flux_y(const State& u) const;                   required, with
///     Speeds speeds_y(const State& u) const;
///     State face_flux_y(const State& below, const State& above) const;
///     static constexpr std::array reflected_y{"name", ...};
///     Vectors<N> diffusive_flux(const State& u, const Vectors<N>& gradient) const;
///                                                           in place of A times the gradient; linear in it,
///                                                           and bounded by the diagonal of `diffusion`
///
/// The fluxes, the speeds, `jacobian`, `diffusion`, `source` and `source_jacobian` may each take the place
/// and the time as a last argument, `const Where& at`.
template <class Law>
concept ConservationLaw =
    detail::Has<Law, detail::Flux, State<Law::conserved.size()>, State<Law::conserved.size()>> &&
    detail::Has<Law, detail::WaveSpeeds, Speeds, State<Law::conserved.size()>>;

/// A conservation law in the form that the solver takes.
using EquationPointer = std::shared_ptr<const Equation>;

template <ConservationLaw Law>
EquationPointer make_equation(Law law) {
  using Point = State<Law::conserved.size()>;
  std::shared_ptr<const Equation> along_y;
  if constexpr (detail::Has<Law, detail::FluxY, Point, Point>) {
    static_assert(detail::Has<Law, detail::WaveSpeedsY, Speeds, Point>,
                  "a law with flux_y() also needs speeds_y()");
    along_y = std::make_shared<detail::EquationModel<Law, 1>>(law);
  }
  auto equation = std::make_shared<detail::EquationModel<Law>>(std::move(law));
  equation->set_along_y(std::move(along_y));
  return equation;
}

}  // namespace coppice
