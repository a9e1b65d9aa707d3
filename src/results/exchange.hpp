#pragma once

#include <span>

#include "results/snapshot.hpp"

namespace coppice {

/// Sends the leaves of a snapshot that touch any of the `regions` of the chart to one rank, and returns the
/// leaves that this rank has received. The call is collective.
[[nodiscard]] Snapshot send_leaves(const Ranks& ranks, int destination, const Snapshot& snapshot,
                                   std::span<const Box> regions);

}  // namespace coppice
