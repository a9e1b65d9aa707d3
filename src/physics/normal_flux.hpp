#pragma once

// The fluxes and the wave speeds of an equation along any direction. The arrays have the layout of Equation.
//
// A law that gives its waves only along the axes is adapted here. Its flux along a normal is then exact, but
// its speeds are bounds, and its Riemann solver treats an oblique face as a staircase of faces across the
// axes.

#include "coppice/detail/equation_interface.hpp"
#include "geometry/point.hpp"
#include "physics/point_state.hpp"

namespace coppice {

/// A coordinate axis, or a unit normal for each lane. An axis costs nothing beyond the law's own flux.
struct FluxDirection {
  int axis = 0;                  ///< ignored if there is a normal
  const Pack* normal = nullptr;  ///< three packs, whatever the dimension
};

/// `f` may be the same array as `u`.
void flux_along(FluxDirection direction, const Equation& equation, int n, const Pack* u, const PointPacks& at,
                Pack* f);
/// The direction points from the left states to the right ones.
void face_flux_along(FluxDirection direction, const Equation& equation, int n, const Pack* left,
                     const Pack* right, const PointPacks& at, Pack* f);
void speeds_along(FluxDirection direction, const Equation& equation, int n, const Pack* u,
                  const PointPacks& at, Pack* slowest, Pack* fastest);

/// Equation::add_flux_differences() along a direction.
void add_flux_differences_along(FluxDirection direction, const Equation& equation, const NodeLines& lines,
                                const Pack* w, const Pack& factor, Pack* r);

/// The part of a state or a flux that a wall with this unit normal reverses: the normal part of each vector
/// that the law declares, and 0 in all other components.
[[nodiscard]] PointState reflected_part(const Equation& equation, const PointState& state,
                                        const Vector& normal);
/// Whether a wall with this unit normal changes a component at all.
[[nodiscard]] bool is_reflected(const Equation& equation, int component, const Vector& normal);

}  // namespace coppice
