// The implicit systems of a rectangle, against the operator that they stand for.
#include <gmock/gmock.h>

#include <random>

#include "multilevel/hierarchy.hpp"
#include "physics/equations.hpp"
#include "space/tensor/tensor_space.hpp"

namespace coppice::test {
namespace {

/// Solves for a random field on 5 by 4 elements, from the right-hand side that the diffusion gives it.
/// Returns the relative error in the L2 norm. `stiffness` is ν step / h².
double error_of_solve(BoundaryKind sides, int degree, double stiffness, bool for_sweep) {
  const Problem problem{.equation = make_burgers(2, 1),
                        .domain = {{0, 0}, {1, 0.7}},
                        .boundaries = on_sides({{sides}, {sides}, {sides}, {sides}})};
  tensor::TensorSpace<2> space(problem, {5, degree, 1}, {.error_of_solves = 1e9}, {});
  Hierarchy hierarchy(space, 1);
  Level& level = hierarchy[0];
  const Grid& grid = level.grid;
  std::mt19937 random(3);
  for (int k = 0; k < grid.size() * grid.points; ++k)
    level.state.at(k / grid.points, k % grid.points) = std::normal_distribution()(random);
  const double step = stiffness * grid.width * grid.width;
  hierarchy.begin_step(0, step);

  Rate b;
  grid.shape(b);
  level.dg.add_diffusion(0, level.state, b);
  for_each_entry(grid, [&](int k, int entry, Mass::OfBatch mass) {
    b.values.data()[k] = mass.times(entry, level.state.data()[k]) - step * b.values.data()[k];
  });
  for_sweep ? level.dg.precondition(0, step, 0) : level.dg.factor(0, step, 0);
  level.dg.solve(0, b.values, b.flux);

  Pack error(0), size(0);
  for_each_entry(grid, [&](int k, int entry, Mass::OfBatch mass) {
    const Mask exists = grid.exists[k / grid.points];
    const Pack exact = level.state.data()[k], difference = b.values.data()[k] - exact;
    error += keep(exists, mass.times(entry, difference * difference));
    size += keep(exists, mass.times(entry, exact * exact));
  });
  return std::sqrt(lane_sum(error) / lane_sum(size));
}

TEST(PlaneSolver, InvertsTheDiffusionWithOpenAndWithHeldFaces) {
  for (const BoundaryKind sides : {BoundaryKind::periodic, BoundaryKind::wall}) {
    for (const int degree : {2, 3, 8}) {
      for (const double stiffness : {1e-4, 0.03, 10.0})
        EXPECT_LT(error_of_solve(sides, degree, stiffness, false), 1e-7) << degree << ", " << stiffness;
    }
  }
}

TEST(PlaneSolver, ComesNearEnoughForASweepOnRoughData) {
  for (const double stiffness : {1e-4, 1e-3, 0.01, 0.03})
    EXPECT_LT(error_of_solve(BoundaryKind::periodic, 8, stiffness, true), 0.2) << stiffness;
}

}  // namespace
}  // namespace coppice::test
