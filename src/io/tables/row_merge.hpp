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
  of_leaves,  ///< that of Snapshot::leaves()
  of_levels,  ///< that of Snapshot::elements on one rank
};

/// Each rank turns its own `elements`, which are in that order, into `rows`. The first rank gets those of all
/// to `write`, in order and a few at a time. Collective, and throws as io/together.hpp says.
void merge_rows(const Ranks& ranks, std::span<const ElementSnapshot* const> elements, RowOrder order,
                const std::function<std::string(const ElementSnapshot&)>& rows,
                const std::function<void(std::string_view)>& write);

}  // namespace coppice
