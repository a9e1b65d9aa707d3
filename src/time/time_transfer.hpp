#pragma once

#include "time/collocation.hpp"

namespace coppice {

/// The matrices between the Radau nodes of two levels. The initial value takes no part: with it, V-cycles
/// converge more slowly.
struct TimeTransfer {
  TimeTransfer(const Collocation& coarse, const Collocation& fine);

  KernelMatrix interpolation;
  KernelMatrix projection;
  /// On Radau nodes the transposed interpolation is also the L2 restriction.
  KernelMatrix restriction;
  /// From values at the fine nodes to their integrals over the coarse sub-intervals.
  KernelMatrix fine_integrals;
};

/// Computed once for each pair of node counts.
const TimeTransfer& time_transfer(int coarse_nodes, int fine_nodes);

}  // namespace coppice
