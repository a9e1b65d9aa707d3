#pragma once

#include "time/collocation.hpp"

namespace coppice {

/// The matrices that transfer values between the Radau nodes of two levels. They leave out the initial value
/// of the step, because V-cycles converge more slowly with it.
struct TimeTransfer {
  TimeTransfer(const Collocation& coarse, const Collocation& fine);

  KernelMatrix interpolation;
  KernelMatrix projection;
  /// On Radau nodes the transposed interpolation is also the L2 restriction.
  KernelMatrix restriction;
  /// From values at the fine nodes to their integrals over the coarse sub-intervals.
  KernelMatrix fine_integrals;
};

/// The matrices for a pair of node counts, which are computed once and shared by all threads.
const TimeTransfer& time_transfer(int coarse_nodes, int fine_nodes);

}  // namespace coppice
