#pragma once

#include "space/plane/plane_grid.hpp"

namespace coppice::plane {

/// The size of what the elements of a batch do not resolve of one variable: the greatest of its last two
/// modes on any line of nodes, and of its jumps at the faces. Its values begin at the entry `first` of a
/// field, whose faces the grid must have shared.
[[nodiscard]] Pack unresolved_part(const PlaneGrid& grid, const Field& field, int first, int batch);

/// The greatest value of such a variable on the level, less its least.
[[nodiscard]] double range_of(const PlaneGrid& grid, const Field& field, int first);

}  // namespace coppice::plane
