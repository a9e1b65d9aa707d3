#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "ranks/ranks.hpp"
#include "results/snapshot.hpp"

namespace coppice {

/// The order of the elements in a table.
enum class RowOrder {
  of_leaves,  ///< the order of Snapshot::leaves()
  of_levels,  ///< the order of Snapshot::elements in a run on one rank
};

/// Merges the rows of all ranks into one table. Each rank formats its own `elements`, which must already be
/// in that `order`, with `rows`. The first rank passes the rows of all ranks to `write`, in order and a few
/// at a time. The call is collective, and throws as io/together.hpp describes.
void merge_rows(const Ranks& ranks, std::span<const ElementSnapshot* const> elements, RowOrder order,
                const std::function<std::string(const ElementSnapshot&)>& rows,
                const std::function<void(std::string_view)>& write);

}  // namespace coppice
