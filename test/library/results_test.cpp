// The results work on boxes of any dimension, so these tests use three.

#include <gmock/gmock.h>

#include <cmath>

#include "results/sampler.hpp"

namespace coppice {
namespace {

double quadratic(const Point& p) { return p.x * p.x + 2 * p.y * p.z; }

/// The polynomial on [0, 2] x [0, 1] x [0, 1], which is cut into slices along one axis.
Snapshot sliced_cuboid(int axis, int slices, int degree) {
  Snapshot snapshot{.domain = {{{0, 0, 0}, 3}, {{2, 1, 1}, 3}}};
  for (int k = 0; k < slices; ++k) {
    ElementSnapshot& leaf =
        snapshot.elements.emplace_back(ElementSnapshot{.box = snapshot.domain, .degree = degree});
    leaf.box.low[axis] = snapshot.domain.length(axis) * k / slices;
    leaf.box.high[axis] = snapshot.domain.length(axis) * (k + 1) / slices;
    PointGrid(leaf.box, leaf.reference_nodes()).for_each([&](std::size_t, const Point& node) {
      leaf.values.push_back(quadratic(node));
    });
  }
  return snapshot;
}

TEST(Cuboids, AreSampledByTheirPolynomials) {
  const Snapshot snapshot = sliced_cuboid(2, 4, 2);
  const LeafIndex index(snapshot);
  Sampler sampler(index, Variables(std::vector<std::string>{"u"}));
  for (const Vector& at : {Vector{0.3, 0.7, 0.9}, Vector{2, 0.1, 0.5}})
    EXPECT_NEAR(sampler.at({at, 3})[0], quadratic({at, 3}), 1e-14);
}

TEST(Cuboids, HaveExactCellMeans) {
  const std::vector<double> means = cell_means(sliced_cuboid(1, 3, 2), 4)[0];
  ASSERT_EQ(means.size(), 16);
  auto mean = means.begin();
  for (const double z : {0.25, 0.75}) {
    for (const double y : {0.25, 0.75}) {
      for (const double x : {0.25, 0.75, 1.25, 1.75})
        EXPECT_NEAR(*mean++, x * x + 1.0 / 48 + 2 * y * z, 1e-14);
    }
  }
}

TEST(Cuboids, AreComparedAcrossMeshes) {
  EXPECT_LT(difference_l2(sliced_cuboid(0, 3, 2), sliced_cuboid(2, 5, 4)), 1e-14);
  // Degree 1 on two slices misses x² by x (1 - x) on each, whose square has the integral 1/30.
  EXPECT_NEAR(difference_l2(sliced_cuboid(0, 2, 1), sliced_cuboid(1, 3, 2)), std::sqrt(2.0 / 30), 1e-14);
}

}  // namespace
}  // namespace coppice
