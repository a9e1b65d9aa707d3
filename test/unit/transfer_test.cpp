#include <gtest/gtest.h>

#include <tuple>

#include "physics/equations.hpp"
#include "support/fields.hpp"
#include "support/line.hpp"
#include "support/random_forest.hpp"

namespace coppice::test {
namespace {

using line::LineGrid;

/// Three levels that refine the mesh, the degree alone, and both, on a random forest.
class Transfers : public testing::TestWithParam<std::tuple<Projection, Restriction, JumpSmoothing>> {
 protected:
  template <class Check>
  void on_random_links(Check check) {
    for (int round = 0; round < 10; ++round) {
      std::vector<RangeSet> twigs = random_twigs(line.space.forest(), random);
      line.hierarchy.set_mesh(twigs);
      for (int l = 1; l < line.hierarchy.depth(); ++l)
        check(line.space.transfer(l), line.space.grid(l - 1), line.space.grid(l));
    }
  }

  std::mt19937 random{3};
  Problem problem{.equation = make_euler(1.4)};
  Line line{problem,
            {{11, 3, 2}, {22, 3, 3}, {22, 5, 3}, {44, 14, 5}},
            {},
            {std::get<0>(GetParam()), std::get<1>(GetParam()), std::get<2>(GetParam())}};
};

/// Σ a b over the elements of one kind
template <class Counts>
double inner_product(const Grid& grid, const Field& a, const Field& b, Counts counts) {
  double sum = 0;
  for (int slot = 0; slot < grid.size(); ++slot) {
    for (int k = 0; k < grid.entries() && counts(grid.mesh.elements[slot]); ++k)
      sum += a.at(slot, k) * b.at(slot, k);
  }
  return sum;
}

Field interpolate(SpaceTransfer& transfer, const Field& parents, const Grid& fine) {
  Field children;
  fine.shape(children);
  for (int b = 0; b < fine.batches; ++b) transfer.interpolate(parents, b, children[b]);
  return children;
}

void project(SpaceTransfer& transfer, const Field& children, const Grid& coarse, Field& parents) {
  for (int b = 0; b < children.batches(); ++b) transfer.project(b, children[b], coarse.twig, parents);
}

TEST_P(Transfers, ReproducePolynomials) {
  on_random_links([](SpaceTransfer& transfer, const LineGrid& coarse, const LineGrid& fine) {
    const auto polynomial = [&](double x, int c) { return std::pow(x - 0.3, coarse.degree) + c * x; };
    const Field interpolated = interpolate(transfer, sampled(coarse, polynomial), fine);
    EXPECT_LT(distance(fine, interpolated, sampled(fine, polynomial), any_element), 1e-14);
    Field projected = sampled(coarse, [](double, int) { return 7.0; });
    project(transfer, sampled(fine, polynomial), coarse, projected);
    EXPECT_LT(distance(coarse, projected, sampled(coarse, polynomial), is_twig), 1e-14);
  });
}

TEST_P(Transfers, ProjectionKeepsMeansAndSparesLeaves) {
  on_random_links([&](SpaceTransfer& transfer, const LineGrid& coarse, const LineGrid& fine) {
    const Field children = noise(fine, random);
    const Field before = noise(coarse, random);
    Field parents;
    parents.assign(before);
    project(transfer, children, coarse, parents);
    EXPECT_EQ(distance(coarse, parents, before, std::not_fn(is_twig)), 0);
    for (int slot = 0; slot < coarse.size(); ++slot) {
      const int child = coarse.mesh.elements[slot].first_child;
      if (child == kNoElement) continue;
      const double mean =
          (fine.mean(children, child, 1) + fine.mean(children, child + fine.mesh.ratio - 1, 1)) / 2;
      EXPECT_NEAR(coarse.mean(parents, slot, 1), mean, 1e-15);
    }
  });
}

/// The L2 restriction agrees with the transposed interpolation on constants, which makes both conservative.
TEST_P(Transfers, RestrictionIsTheTransposedInterpolation) {
  const bool transposed = std::get<Restriction>(GetParam()) == Restriction::transpose;
  on_random_links([&](SpaceTransfer& transfer, const LineGrid& coarse, const LineGrid& fine) {
    const Field v =
        transposed ? noise(coarse, random) : sampled(coarse, [](double, int c) { return 1.0 + c; });
    const Field residual = noise(fine, random);
    const Field interpolated = interpolate(transfer, v, fine);
    Field restricted = noise(coarse, random);
    for (int b = 0; b < fine.batches; ++b) transfer.restrict(b, residual[b], coarse.twig, restricted);
    EXPECT_NEAR(inner_product(coarse, v, restricted, is_twig),
                inner_product(fine, interpolated, residual, is_active), 1e-12);
  });
}

INSTANTIATE_TEST_SUITE_P(
    All, Transfers,
    testing::Values(std::tuple{Projection::interpolation, Restriction::transpose, JumpSmoothing::linear},
                    std::tuple{Projection::interpolation, Restriction::l2, JumpSmoothing::average},
                    std::tuple{Projection::interpolation, Restriction::transpose, JumpSmoothing::none},
                    std::tuple{Projection::l2, Restriction::l2, JumpSmoothing::linear}));

TEST(TimeTransfer, ReproducesPolynomials) {
  const Collocation& coarse = radau_collocation(3);
  const Collocation& fine = radau_collocation(5);
  const TimeTransfer transfer(coarse, fine);
  const auto on_squares = [](const KernelMatrix& matrix, int m, const Collocation& rule) {
    double sum = 0;
    for (int j = 0; j < rule.count; ++j) sum += matrix(m, j) * rule.nodes[j] * rule.nodes[j];
    return sum;
  };
  for (int m = 0; m < 3; ++m) {
    EXPECT_NEAR(on_squares(transfer.interpolation, m, coarse), std::pow(fine.nodes[m], 2), 1e-15);
    EXPECT_NEAR(on_squares(transfer.projection, m, fine), std::pow(coarse.nodes[m], 2), 1e-15);
    EXPECT_NEAR(on_squares(transfer.fine_integrals, m, fine),
                (std::pow(coarse.bounds[m + 1], 3) - std::pow(coarse.bounds[m], 3)) / 3, 1e-15);
    for (int j = 0; j < 5; ++j) EXPECT_EQ(transfer.restriction(m, j), transfer.interpolation(j, m));
  }
}

}  // namespace
}  // namespace coppice::test
