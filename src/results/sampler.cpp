#include "results/sampler.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace coppice {

Sampler::Sampler(std::span<const ElementSnapshot* const> leaves, Variables variables,
                 std::shared_ptr<const LeafIndex> index)
    : leaves_(leaves), variables_(std::move(variables)), index_(std::move(index)) {}

const std::vector<double>& Sampler::in_plane(double x, double y) {
  if (!index_) index_ = std::make_shared<LeafIndex>(leaves_);
  const Box& hull = index_->hull();
  x = std::clamp(x, hull.low.x, hull.high.x), y = std::clamp(y, hull.low.y, hull.high.y);
  index_->find({{x, y}, {x, y}}, found_);
  values_.assign(variables_.names().size(), found_.empty() ? NAN : 0);
  for (const ElementSnapshot* leaf : found_) {
    leaf->evaluate(std::array{leaf->xi(x)}, std::array{leaf->eta(y)}, conserved_);
    const std::vector<double>& own = variables_.of(conserved_.data());
    for (std::size_t k = 0; k < own.size(); ++k) values_[k] += own[k] / static_cast<double>(found_.size());
  }
  return values_;
}

const std::vector<double>& Sampler::on_line(double x) {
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
