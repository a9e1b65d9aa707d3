#pragma once

#include <vector>

#include "mesh/tensor/tensor_level.hpp"

namespace coppice::tensor {

/// The faces of the active elements at the boundary of the domain, ordered by their boundaries.
[[nodiscard]] std::vector<Face> boundary_faces(const TensorLevel& level);

/// The faces at which the level meets its parent level or its child level: first those from an active element
/// to a frozen one, and then those from a twig to a leaf. So the first ones keep their order when the twigs
/// change.
[[nodiscard]] std::vector<Face> coarse_fine_faces(const TensorLevel& level);

}  // namespace coppice::tensor
