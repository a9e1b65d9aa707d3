#pragma once

#include <concepts>
#include <memory>
#include <utility>
#include <vector>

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
///     static constexpr bool upwinds = true;                 face_flux damps each wave by its own speed
///     State two_point_flux(const State& a, const State& b) const;     for the split form: symmetric in two
///                                                           primitive states, and with f(a, a) = f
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
///     State two_point_flux_y(const State& a, const State& b) const;
///     static constexpr std::array reflected_y{"name", ...};
///     Vectors<N> diffusive_flux(const State& u, const Vectors<N>& gradient) const;
///                                                           in place of A times the gradient; linear in it,
///                                                           and bounded by the diagonal of `diffusion`
///
/// In three dimensions a law also adds `flux_z`, `speeds_z` and the other members with `_z` in place of `_y`,
/// and its `diffusive_flux` takes and returns `Vectors<N, 3>`.
///
/// In place of the members for each axis, or beside them, a law may give its waves along any normal `n`,
/// which is a `State<dimension>`. The two plain fluxes must be linear in `n`, and for the other members its
/// length is 1. The left state lies behind the normal, and the right one ahead of it:
///
///     static constexpr std::size_t dimension = 2;           or 3; required, with the next two
///     State normal_flux(const State<2>& n, const State& u) const;
///     Speeds normal_speeds(const State<2>& n, const State& u) const;
///     State normal_face_flux(const State<2>& n, const State& left, const State& right) const;
///     State normal_two_point_flux(const State<2>& n, const State& a, const State& b) const;
///     static constexpr std::array wall_vectors{"x part", "y part", ...};   in place of `reflected`
///
/// The fluxes, the speeds, `jacobian`, `diffusion`, `source` and `source_jacobian` may each take the point
/// and the time as a last argument, `const Where& at`.
template <class Law>
concept ConservationLaw = detail::GivesNormalFlux<Law> ||
                          (detail::Has<Law, detail::Flux, detail::StateOf<Law>, detail::StateOf<Law>> &&
                           detail::Has<Law, detail::WaveSpeeds, Speeds, detail::StateOf<Law>>);

/// A conservation law in the form that the solver takes.
using EquationPointer = std::shared_ptr<const Equation>;

template <ConservationLaw Law>
EquationPointer make_equation(Law law) {
  using Values = detail::StateOf<Law>;
  static_assert(!detail::Has<Law, detail::FluxY, Values, Values> ||
                    detail::Has<Law, detail::WaveSpeedsY, Speeds, Values>,
                "a law with flux_y() also needs speeds_y()");
  static_assert(!detail::Has<Law, detail::FluxZ, Values, Values> ||
                    (detail::HasAxis<Law, 1> && detail::Has<Law, detail::WaveSpeedsZ, Speeds, Values>),
                "a law with flux_z() also needs speeds_z(), and the members along y");
  std::vector<EquationPointer> further_axes;
  if constexpr (detail::kAxesOf<Law> > 1)
    further_axes.push_back(std::make_shared<detail::EquationModel<Law, 1>>(law));
  if constexpr (detail::kAxesOf<Law> > 2)
    further_axes.push_back(std::make_shared<detail::EquationModel<Law, 2>>(law));
  auto equation = std::make_shared<detail::EquationModel<Law>>(std::move(law));
  for (EquationPointer& along_axis : further_axes) equation->add_axis(std::move(along_axis));
  return equation;
}

}  // namespace coppice
