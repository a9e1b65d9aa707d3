#include <algorithm>
#include <cmath>

#include "results/exchange.hpp"
#include "results/leaf_index.hpp"

namespace coppice {
namespace {

/// Integrates the difference over the overlaps of `leaves` with the leaves of `b`. Adds the integral of its
/// square to `result.by_leaf`, and that of its absolute value to `result.mean`.
void add_differences(std::span<const ElementSnapshot* const> leaves, const Snapshot& b,
                     const std::function<double(const double*)>& pick, Difference& result) {
  if (b.elements.empty()) return;
  const LeafIndex others(b);
  std::vector<const ElementSnapshot*> found;
  std::array<std::vector<double>, 2> values;
  for (std::size_t index = 0; const ElementSnapshot* leaf : leaves) {
    double& squares = result.by_leaf[index++];
    const std::size_t size = leaf->components();
    others.find(leaf->box, found);
    for (const ElementSnapshot* other : found) {
      const Box common = leaf->box.overlap(other->box);
      if (common.volume() == 0) continue;
      const Rule& rule = gauss(std::max(leaf->degree, other->degree) + 1);
      for (int k = 0; const ElementSnapshot* element : {leaf, other})
        element->evaluate(PointGrid(Box{element->xi(common.low), element->xi(common.high)}, rule.nodes),
                          values[k++]);
      const std::size_t other_size = other->components();
      for_each_weight(common, rule, [&](std::size_t q, double weight) {
        const double gap = pick(&values[0][q * size]) - pick(&values[1][q * other_size]);
        squares += weight * gap * gap;
        result.mean += weight * std::abs(gap);
      });
    }
  }
}

}  // namespace

void Difference::scale(double factor) {
  l2 *= factor;
  mean *= factor;
  for (double& norm : by_leaf) norm *= factor;
}

/// To bound the memory, a rank receives the leaves of `b` from one other rank at a time, and only those that
/// touch the bounding box of its own leaves.
Difference difference(const Snapshot& a, const Snapshot& b, const std::function<double(const double*)>& pick,
                      const Ranks& ranks) {
  const auto leaves = a.leaves();
  Difference result{.by_leaf = std::vector<double>(leaves.size())};
  add_differences(leaves, b, pick, result);
  constexpr Box kNowhere{HUGE_VAL, -HUGE_VAL};
  const std::vector<Box> hulls = ranks.gather(leaves.empty() ? kNowhere : hull_of(leaves));
  for (int shift = 1; shift < ranks.size(); ++shift) {
    const int other = (ranks.rank() + shift) % ranks.size();
    add_differences(leaves, send_leaves(ranks, other, b, {&hulls[other], 1}), pick, result);
  }
  double own = 0;
  for (double& norm : result.by_leaf) own = std::hypot(own, norm = std::sqrt(norm));
  for (const double of_rank : ranks.gather(own)) result.l2 = std::hypot(result.l2, of_rank);
  result.mean = ranks.sum(result.mean) / a.domain.volume();
  return result;
}

}  // namespace coppice
