#pragma once

#include "mesh/tensor/tensor_level.hpp"

namespace coppice::tensor {

// Both are collective, and leave all active elements as leaves.

/// Shares out the coarsest level, which must have its shape and its ranks.
void plant(TensorLevel& base);

/// Gives a level the children of the twigs and their frozen neighbours. It gets new owners if the old ones
/// would be out of balance.
void grow(TensorLevel& coarse, TensorLevel& fine);

}  // namespace coppice::tensor
