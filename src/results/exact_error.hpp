#pragma once

// L2 errors against `problem.exact`.

#include "results/snapshot.hpp"

namespace coppice {

/// Of one conserved variable on one element. It also sees layers and jumps that the element does not resolve.
[[nodiscard]] double error_l2(const ElementSnapshot& element, const Problem& problem, double time,
                              int component = 0);
/// The same over all leaves.
[[nodiscard]] double error_l2(const Snapshot& snapshot, const Problem& problem, int component = 0);
/// Of the first variable, at P + 5 Gauss points alone: cheap enough for every step.
[[nodiscard]] double sampled_error_l2(const ElementSnapshot& element, const Problem& problem, double time);

}  // namespace coppice
