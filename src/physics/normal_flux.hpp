#pragma once

// The fluxes and the wave speeds of an equation along any direction. The arrays have the layout of Equation.
//
// A law that gives its waves only along the axes is adapted here. Its flux along a normal is then exact, but
// its speeds are bounds, and its faces take the flux of Harten, Lax and van Leer with those bounds.

#include "coppice/detail/equation_interface.hpp"
#include "geometry/point.hpp"
#include "physics/point_state.hpp"

namespace coppice {

/// A coordinate axis, or a normal at each point. An axis costs nothing beyond the law's own flux.
struct FluxDirection {
  int axis = 0;  ///< ignored if there are normals
  PointVectors normals{};

  [[nodiscard]] bool is_axis() const { return normals[0] == nullptr; }
};

/// `f` may be the same array as `u`. The normals may have any length, unlike those of the next two functions.
void flux_along(const FluxDirection& direction, const Equation& equation, int n, const Pack* u,
                const PointPacks& at, Pack* f);
/// The direction points from the left states to the right ones.
void face_flux_along(const FluxDirection& direction, const Equation& equation, int n, const Pack* left,
                     const Pack* right, FacePoints at, Pack* f);
void speeds_along(const FluxDirection& direction, const Equation& equation, int n, const Pack* u,
                  const PointPacks& at, Pack* slowest, Pack* fastest);

/// Equation::add_flux_differences() along a direction.
void add_flux_differences_along(const FluxDirection& direction, const Equation& equation,
                                const NodeLines& lines, const Pack* w, const Pack& factor, Pack* r);

/// The part of a state or a flux that a wall with this unit normal reverses: the normal part of each vector
/// that the law declares, and 0 in all other components.
[[nodiscard]] PointState reflected_part(const Equation& equation, const PointState& state,
                                        const Vector& normal);
/// The components of each vector that the law declares, axis by axis. An axis beyond the dimension has -1.
[[nodiscard]] std::vector<std::array<int, kMaxDimension>> vectors_of(const Equation& equation, int dimension);
/// Whether a wall with this unit normal changes a component at all.
[[nodiscard]] bool is_reflected(const Equation& equation, int component, const Vector& normal);

}  // namespace coppice
