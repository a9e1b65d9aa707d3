#pragma once

#include <span>
#include <vector>

#include "results/variables.hpp"

namespace coppice {

/// Calls `visit(x, values)` for each node of these leaves, so twice for a face.
template <class Visit>
void for_each_node(std::span<const ElementSnapshot* const> leaves, Variables variables, Visit visit) {
  for (const ElementSnapshot* leaf : leaves) {
    for (const double xi : leaf->reference_nodes()) visit(leaf->x(xi), variables.at(*leaf, xi));
  }
}

/// The variables of a snapshot at any place, by the polynomials of its leaves.
class Sampler {
 public:
  /// The leaves come from left to right, and must outlive it.
  Sampler(std::span<const ElementSnapshot* const> leaves, Variables variables);

  /// On a face it takes the mean of both sides. Valid until the next call.
  const std::vector<double>& at(double x);

 private:
  const std::vector<double>& within(const ElementSnapshot& leaf, double x);

  std::span<const ElementSnapshot* const> leaves_;
  Variables variables_;
  std::vector<double> values_;
};

}  // namespace coppice
