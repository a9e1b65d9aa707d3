#pragma once

#include "mesh/tensor/tensor_forest.hpp"

namespace coppice::tensor {

/// Joins the leaves of all levels into one mesh, level after level. Each leaf stays on its rank. All ranks
/// call it together.
void chain_leaves(const TensorForest& forest, TensorLevel& leaves);

}  // namespace coppice::tensor
