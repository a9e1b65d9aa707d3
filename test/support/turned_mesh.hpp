#pragma once

#include <algorithm>
#include <memory>
#include <numeric>
#include <random>

#include "geometry/base_mesh.hpp"
#include "physics/problem.hpp"

namespace coppice::test {

/// The trees of a mesh with aligned trees, numbered at random, and each turned or mirrored at random.
class TurnedMesh final : public BaseMesh {
 public:
  TurnedMesh(std::shared_ptr<const BaseMesh> aligned, unsigned seed)
      : BaseMesh(*aligned), aligned_(std::move(aligned)), originals_(trees), numbers_(trees), turns_(trees) {
    is_uniform = false;
    orientations.clear();
    Orientation turn;
    do {
      for (int bits = 0; bits < 1 << dimension; ++bits) {
        for (int axis = 0; axis < dimension; ++axis) turn.reversed[axis] = (bits >> axis & 1) != 0;
        orientations.push_back(turn);
      }
    } while (std::next_permutation(turn.axes.begin(), turn.axes.begin() + dimension));

    std::mt19937 random(seed);
    std::iota(originals_.begin(), originals_.end(), 0);
    std::shuffle(originals_.begin(), originals_.end(), random);
    for (std::int64_t tree = 0; tree < trees; ++tree) {
      numbers_[originals_[tree]] = tree;
      turns_[tree] = orientations[random() % orientations.size()];
    }
  }

  [[nodiscard]] Link link(std::int64_t tree, Side side) const override {
    const Orientation& own = turns_[tree];
    const Link original = aligned_->link(originals_[tree], opposite(own.facing(side)));
    if (original.tree < 0) return original;
    const Orientation& other = turns_[numbers_[original.tree]];
    Orientation between;
    for (int axis = 0; axis < dimension; ++axis) {
      between.axes[axis] =
          static_cast<int>(std::ranges::find(other.axes, own.axes[axis]) - other.axes.begin());
      between.reversed[axis] = own.reversed[axis] != other.reversed[between.axes[axis]];
    }
    return {numbers_[original.tree],
            static_cast<int>(std::ranges::find(orientations, between) - orientations.begin())};
  }

  [[nodiscard]] Point point(std::int64_t tree, const Vector& fractions) const override {
    const Orientation& turn = turns_[tree];
    Vector original{};
    for (int axis = 0; axis < dimension; ++axis)
      original[turn.axes[axis]] = turn.reversed[axis] ? 1 - fractions[axis] : fractions[axis];
    return aligned_->point(originals_[tree], original);
  }

  [[nodiscard]] Edges edges(std::int64_t tree) const override {
    const Orientation& turn = turns_[tree];
    const Edges original = aligned_->edges(originals_[tree]);
    Edges turned{};
    for (int axis = 0; axis < dimension; ++axis) {
      for (int d = 0; d < dimension; ++d)
        turned[axis][d] = (turn.reversed[axis] ? -1 : 1) * original[turn.axes[axis]][d];
    }
    return turned;
  }

 private:
  std::shared_ptr<const BaseMesh> aligned_;
  std::vector<std::int64_t> originals_;  // the aligned mesh's number of each tree
  std::vector<std::int64_t> numbers_;    // the inverse
  std::vector<Orientation> turns_;       // how the axes of each tree continue in its original
};

/// A copy of the problem on turned trees.
inline Problem on_turned_trees(const Problem& aligned, unsigned seed = 1) {
  Problem turned = aligned;
  turned.make_mesh = [aligned, seed](std::int64_t divisions) {
    return std::make_shared<TurnedMesh>(aligned.base_mesh(divisions), seed);
  };
  return turned;
}

}  // namespace coppice::test
