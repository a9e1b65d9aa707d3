#pragma once

#include <span>
#include <vector>

#include "ranks/ranks.hpp"
#include "results/snapshot.hpp"

namespace coppice {

// For snapshots of which each rank has a share. Both are collective.

/// Sends elements to one rank, and returns those that have come to this one.
[[nodiscard]] Snapshot send_elements(const Ranks& ranks, int destination,
                                     std::span<const ElementSnapshot* const> elements);

/// The box that the elements of all ranks fill.
[[nodiscard]] Box hull_of(const Ranks& ranks, std::span<const ElementSnapshot* const> elements);

}  // namespace coppice
