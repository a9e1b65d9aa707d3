// Octrees that are drawn anew before every step.
#include <gmock/gmock.h>

#include "space/tensor/tensor_space.hpp"
#include "support/grid_mesh.hpp"
#include "support/random_stepping.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

Function in_cube(const std::string& text) {
  return from_text(
             "{problem: {equation: burgers, domain: [[0, 1], [0, 1], [0, 1]], boundary: periodic, initial: "
             "'" +
             text + "'}, time: {end: 1}, tolerance: 1}")
      .settings.problem.initial[0];
}

/// Calls `check(problem, steps, advance)` for each equation, in a box and on a curved mesh, by V-cycles and
/// on the leaves.
template <class Check>
void for_each_random_cube(BoundaryKind sides, StateFunction state, Check check) {
  for (const auto& equation : {make_gas(3, 1.4, 0.01), make_burgers(3, 0.01)}) {
    state.resize(equation->components());
    const Problem cube{.equation = equation,
                       .domain = {Point(Vector{}, 3), Point(Vector{1, 1, 1}, 3)},
                       .boundaries = on_sides(std::vector<Boundary>(6, {sides})),
                       .initial = state};
    for (const Problem& problem : {cube, on_mesh(cube, 2, 3)}) {
      const int n = problem.mesh ? 1 : 2;
      tensor::TensorSpace<3> for_cycles(problem, {n, 2, 2}, {}, {}), for_leaves(problem, {n, 2, 3}, {}, {});
      RandomStepping by_cycles(problem, for_cycles, {{n, 2, 2}, {2 * n, 2, 2}, {2 * n, 3, 2}, {4 * n, 3, 2}});
      check(problem, by_cycles, [&] { by_cycles.advance(2); });
      RandomStepping on_leaves(problem, for_leaves, {{n, 2, 3}, {2 * n, 2, 3}, {4 * n, 2, 3}});
      check(problem, on_leaves, [&] {
        for (const SweeperKind sweeper : {SweeperKind::explicit_lobatto, SweeperKind::imex_lu})
          on_leaves.advance_on_leaves(sweeper, 2, 2e-4);
      });
    }
  }
}

TEST(Octrees, KeepAConstantStateConstant) {
  for (const BoundaryKind sides : {BoundaryKind::periodic, BoundaryKind::dirichlet}) {
    for_each_random_cube(sides, StateFunction(5, in_cube("0.7")),
                         [](const Problem& problem, RandomStepping& steps, auto advance) {
                           advance();
                           EXPECT_GT(steps.hierarchy().depth(), 1);
                           EXPECT_LT(steps.distance_from(problem.initial), 1e-12);
                         });
  }
}

/// Walls take up momentum.
TEST(Octrees, ConserveAcrossPeriodicFacesAndBetweenWalls) {
  const Function blob = in_cube("0.7 + 0.3 * sin(2 * pi * x + 1) * sin(2 * pi * y) * cos(2 * pi * z + 2)");
  const StateFunction state{blob, in_cube("0.3 * sin(2 * pi * z)"), in_cube("0.2 * x"), in_cube("0.1 * y"),
                            blob};
  for (const BoundaryKind sides : {BoundaryKind::periodic, BoundaryKind::wall}) {
    for_each_random_cube(sides, state, [&](const Problem& /*problem*/, RandomStepping& steps, auto advance) {
      const std::vector<double> before = steps.totals();
      advance();
      for (std::size_t c = 0; c < before.size(); c += sides == BoundaryKind::wall ? 4 : 1)
        EXPECT_NEAR(steps.totals()[c], before[c], 1e-13) << c;
    });
  }
}

}  // namespace
}  // namespace coppice::test
