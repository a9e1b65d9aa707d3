#pragma once

#include "mesh/tensor/tensor_level.hpp"

namespace coppice::tensor {

// All ranks call these two functions together. Both mark all active elements of the new level as leaves.

/// Creates the elements of the coarsest level and distributes them. Its extent and its ranks must be set.
void plant(TensorLevel& base);

/// Fills `fine` with the children of the twigs of `coarse` and with their frozen neighbours. The level is
/// repartitioned if its old partition would be out of balance.
void grow(TensorLevel& coarse, TensorLevel& fine);

}  // namespace coppice::tensor
