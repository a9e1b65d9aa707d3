#pragma once

#include "mesh/plane/plane_level.hpp"

namespace coppice::plane {

// Both are collective, and leave all active elements as leaves.

/// Shares out the coarsest level, which must have its shape and its ranks.
void plant(PlaneLevel& base);

/// Gives a level the children of the twigs and their frozen neighbours. It gets new owners if the old ones
/// would be out of balance.
void grow(PlaneLevel& coarse, PlaneLevel& fine);

}  // namespace coppice::plane
