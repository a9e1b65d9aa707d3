#pragma once

#include "mesh/plane/plane_level.hpp"

namespace coppice::plane {

/// Sets the neighbours, the ghosts and the rims of a level that has its own elements and patches. Collective.
void find_neighbours(PlaneLevel& level);

}  // namespace coppice::plane
