#pragma once

#include "basis/lagrange.hpp"
#include "time/collocation.hpp"

namespace coppice {

/// The matrices between the Radau nodes of two levels. The initial value takes no part: with it, V-cycles
/// converge more slowly.
struct TimeTransfer {
  TimeTransfer() = default;
  TimeTransfer(const Collocation& coarse, const Collocation& fine)
      : interpolation(interpolation_matrix(coarse.nodes, fine.nodes)),
        projection(interpolation_matrix(fine.nodes, coarse.nodes)),
        restriction(transpose(interpolation)),
        fine_integrals(integration_matrix(fine.nodes, coarse.bounds)) {}

  Matrix interpolation;
  Matrix projection;
  /// On Radau nodes the transposed interpolation is also the L2 restriction.
  Matrix restriction;
  /// From values at the fine nodes to their integrals over the coarse sub-intervals.
  Matrix fine_integrals;
};

}  // namespace coppice
