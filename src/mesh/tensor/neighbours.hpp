#pragma once

#include "mesh/tensor/tensor_level.hpp"

namespace coppice::tensor {

/// Sets the neighbours, the ghosts and the rims of a level that has its own elements and patches. Collective.
void find_neighbours(TensorLevel& level);

}  // namespace coppice::tensor
