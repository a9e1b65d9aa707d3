#include "results/sampler.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace coppice {

Sampler::Sampler(std::span<const ElementSnapshot* const> leaves, Variables variables)
    : leaves_(leaves), variables_(std::move(variables)) {}

const std::vector<double>& Sampler::at(double x) {
  const auto leaf =
      std::ranges::lower_bound(leaves_.begin(), leaves_.end() - 1, x, {}, &ElementSnapshot::right);
  if (x != (*leaf)->right || leaf + 1 == leaves_.end()) return within(**leaf, x);
  values_ = within(**leaf, x);
  const std::vector<double>& beyond = within(**(leaf + 1), x);
  for (std::size_t k = 0; k < values_.size(); ++k) values_[k] = std::midpoint(values_[k], beyond[k]);
  return values_;
}

/// The place of a node gives that node's values, although its ξ does not come back without rounding.
const std::vector<double>& Sampler::within(const ElementSnapshot& leaf, double x) {
  const std::vector<double>& nodes = leaf.reference_nodes();
  const auto node = std::ranges::lower_bound(nodes, x, {}, [&](double xi) { return leaf.x(xi); });
  return variables_.at(leaf, node != nodes.end() && leaf.x(*node) == x ? *node : leaf.xi(x));
}

}  // namespace coppice
