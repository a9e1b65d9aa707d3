#include "results/sampler.hpp"

#include <algorithm>
#include <cmath>

namespace coppice {
namespace {

/// Maps a point to the reference element. The coordinate of a node maps to exactly that node, which rounding
/// would prevent, so that sampling there gives the nodal values.
Point snapped_to_nodes(const ElementSnapshot& leaf, const Point& point) {
  const std::vector<double>& nodes = leaf.reference_nodes();
  Point xi = leaf.xi(point);
  for (int axis = 0; axis < point.dimension; ++axis) {
    const auto x = [&](double node) { return leaf.x(node, axis); };
    const auto node = std::ranges::lower_bound(nodes, point[axis], {}, x);
    if (node != nodes.end() && x(*node) == point[axis]) xi[axis] = *node;
  }
  return xi;
}

}  // namespace

const std::vector<double>& Sampler::at(const Point& point) {
  std::optional<BlockPoint> guess;  // without one, a point on a face has the same block whatever came before
  const Point inside = index_.locate(point, Mappings::kSlackOfBoundary, guess, found_);
  values_.assign(variables_.names().size(), found_.empty() ? NAN : 0);
  for (const ElementSnapshot* leaf : found_) {
    leaf->evaluate(snapped_to_nodes(*leaf, inside), conserved_);
    const std::vector<double>& own = variables_.of(conserved_.data());
    for (std::size_t k = 0; k < own.size(); ++k) values_[k] += own[k] / static_cast<double>(found_.size());
  }
  return values_;
}

}  // namespace coppice
