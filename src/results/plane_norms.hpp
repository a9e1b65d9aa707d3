#pragma once

#include <functional>
#include <vector>

#include "basis/quadrature.hpp"
#include "physics/problem.hpp"
#include "ranks/ranks.hpp"
#include "results/snapshot.hpp"

namespace coppice {

// The integrals over snapshots in two dimensions. snapshot.hpp and exact_error.hpp say what they mean.

/// Each of the ranks may have any share of either.
[[nodiscard]] Difference difference_in_plane(const Snapshot& a, const Snapshot& b,
                                             const std::function<double(const double*)>& pick,
                                             const Ranks& ranks = {});
/// What some leaves add to the means in some `rows` of the cells of a domain.
[[nodiscard]] std::vector<std::vector<double>> cell_means_in_plane(
    std::span<const ElementSnapshot* const> leaves, int components, const Box& hull, int columns, Range rows);

/// The integral of the squared error of one component over a part of an element, which is given in its
/// reference coordinates.
[[nodiscard]] double squared_error_in_plane(const ElementSnapshot& element, const Problem& problem,
                                            double time, int component, const Rule& rule, const Box& part);

}  // namespace coppice
