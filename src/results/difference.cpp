#include <algorithm>
#include <cmath>

#include "results/exchange.hpp"
#include "results/leaf_index.hpp"

namespace coppice {
namespace {

using Pick = std::function<double(const double*)>;

/// Two meshes of one domain give its curved boundary differently, by at most this fraction of their blocks.
constexpr double kSlackBetweenMeshes = 0.25;

bool share_chart(const Snapshot& a, const Snapshot& b) {
  return a.mappings == b.mappings ||
         (a.mappings && b.mappings && a.mappings->polynomials() == b.mappings->polynomials());
}

/// Integrates the difference of a leaf from the leaves of another snapshot.
class Comparison {
 public:
  Comparison(const Snapshot& other, const Pick& pick) : index_(other), pick_(pick) {}

  // Both add the integral of the square of the difference to `squares`, and that of its absolute value to
  // `sum`.

  /// Takes a quadrature rule on each overlap, which is exact on boxes.
  void on_overlaps(const ElementSnapshot& leaf, double& squares, double& sum) {
    index_.find(leaf.box, found_);
    for (const ElementSnapshot* other : found_) {
      const Box common = leaf.box.overlap(other->box);
      if (common.volume() == 0) continue;
      const Rule& rule = gauss(std::max(leaf.degree, other->degree) + 1);
      other->evaluate(PointGrid(Box{other->xi(common.low), other->xi(common.high)}, rule.nodes), of_other_);
      const std::size_t size = other->components();
      integrate(
          leaf, {leaf.xi(common.low), leaf.xi(common.high)}, rule,
          [&](std::size_t q) { return &of_other_[q * size]; }, squares, sum);
    }
  }

  /// Looks up each point of a rule on the leaf. An even number of points keeps them off the faces of its
  /// halves.
  void at_points(const ElementSnapshot& leaf, double& squares, double& sum) {
    std::optional<BlockPoint> guess;
    const auto look_up = [&](std::size_t q) -> const double* {
      const Point at = index_.locate(points_[q], kSlackBetweenMeshes, guess, found_);
      if (found_.empty()) return nullptr;
      found_[0]->evaluate(found_[0]->xi(at), of_other_);
      return of_other_.data();
    };
    integrate(leaf, reference_box(leaf.box.dimension()), gauss(2 * (leaf.degree / 2 + 2)), look_up, squares,
              sum);
  }

 private:
  template <class OtherAt>
  void integrate(const ElementSnapshot& leaf, const Box& part, const Rule& rule, OtherAt other_at,
                 double& squares, double& sum) {
    const PointGrid grid(part, rule.nodes);
    leaf.evaluate(grid, of_leaf_);
    leaf.map(grid, points_, &jacobians_);
    const std::size_t size = leaf.components();
    for_each_weight(part, rule, [&](std::size_t q, double weight) {
      const double* other = other_at(q);
      const double gap = other != nullptr ? pick_(&of_leaf_[q * size]) - pick_(other) : 0;
      squares += weight * jacobians_[q] * gap * gap;
      sum += weight * jacobians_[q] * std::abs(gap);
    });
  }

  LeafIndex index_;
  const Pick& pick_;
  // Scratch.
  std::vector<const ElementSnapshot*> found_;
  std::vector<double> of_leaf_, of_other_, jacobians_;
  std::vector<Point> points_;
};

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
  const bool on_overlaps = share_chart(a, b);
  const auto compare_with = [&](const Snapshot& part) {
    Comparison comparison(part, pick);
    for (std::size_t k = 0; k < leaves.size(); ++k)
      (comparison.*(on_overlaps ? &Comparison::on_overlaps : &Comparison::at_points))(
          *leaves[k], result.by_leaf[k], result.mean);
  };
  compare_with(b);
  constexpr Box kNowhere{HUGE_VAL, -HUGE_VAL}, kEverywhere{-HUGE_VAL, HUGE_VAL};
  const std::vector<Box> hulls = ranks.gather(leaves.empty() ? kNowhere : hull_of(leaves));
  for (int shift = 1; shift < ranks.size(); ++shift) {
    const int other = (ranks.rank() + shift) % ranks.size();
    compare_with(send_leaves(ranks, other, b, {on_overlaps ? &hulls[other] : &kEverywhere, 1}));
  }
  double own = 0;
  for (double& norm : result.by_leaf) own = std::hypot(own, norm = std::sqrt(norm));
  for (const double of_rank : ranks.gather(own)) result.l2 = std::hypot(result.l2, of_rank);
  result.mean = ranks.sum(result.mean) / a.volume();
  return result;
}

}  // namespace coppice
