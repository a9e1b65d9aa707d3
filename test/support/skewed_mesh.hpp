#pragma once

#include <cmath>
#include <numbers>

#include "support/turned_mesh.hpp"

namespace coppice::test {

/// Parallelograms of many sizes: a graded unit square, sheared so that its top has moved by one period of the
/// data.
class SkewedMesh final : public BaseMesh {
 public:
  explicit SkewedMesh(std::shared_ptr<const BaseMesh> square)
      : BaseMesh(*square), square_(std::move(square)) {
    is_uniform = false;
    bounds.high.x = 2;
  }

  [[nodiscard]] Link link(std::int64_t tree, Side side) const override { return square_->link(tree, side); }
  [[nodiscard]] Point point(std::int64_t tree, const Vector& fractions) const override {
    const auto graded = [](double s) { return s + 0.05 * std::sin(2 * std::numbers::pi * s); };
    const Point low = square_->point(tree, {0, 0}), high = square_->point(tree, {1, 1});
    const double y = std::lerp(graded(low.y), graded(high.y), fractions[1]);
    return {std::lerp(graded(low.x), graded(high.x), fractions[0]) + y, y};
  }
  [[nodiscard]] Edges edges(std::int64_t tree) const override {
    const Point origin = point(tree, {0, 0}), first = point(tree, {1, 0}), second = point(tree, {0, 1});
    return {{{first.x - origin.x, first.y - origin.y}, {second.x - origin.x, second.y - origin.y}}};
  }

 private:
  std::shared_ptr<const BaseMesh> square_;
};

/// The problem of a unit square, on such parallelograms, each turned at random.
inline Problem on_skewed_trees(const Problem& square) {
  Problem skewed = square;
  skewed.make_mesh = [square](std::int64_t divisions) {
    return std::make_shared<SkewedMesh>(square.base_mesh(divisions));
  };
  return on_turned_trees(skewed);
}

}  // namespace coppice::test
