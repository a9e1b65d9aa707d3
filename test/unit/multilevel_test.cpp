#include <gtest/gtest.h>

#include <numbers>

#include "multilevel/mlsdc.hpp"
#include "physics/equations.hpp"
#include "support/fields.hpp"
#include "support/line.hpp"
#include "support/random_stepping.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

/// A line whose forest is drawn anew before every step.
struct RandomLine {
  RandomLine(const std::shared_ptr<const Equation>& equation, BoundaryKind ends, const StateFunction& initial)
      : problem{.equation = equation, .boundaries = on_sides({{ends}, {ends}}), .initial = initial} {}

  Problem problem;
  line::LineSpace space{problem, {10, 3, 2}, {}, {}};
  RandomStepping steps{problem, space, {{10, 3, 2}, {20, 3, 3}, {20, 4, 3}, {40, 4, 4}}};
};

Function constant(double value) {
  return [value](double, double) { return value; };
}

TEST(Mlsdc, AConstantStateStaysConstantOnAnyForest) {
  for (const auto& equation : {make_burgers(0.01), make_euler(1.4), make_navier_stokes(1.4, 0.01, 0.75)}) {
    for (const BoundaryKind ends :
         {BoundaryKind::periodic, BoundaryKind::dirichlet, BoundaryKind::outflow, BoundaryKind::neumann}) {
      RandomLine run(equation, ends, StateFunction(equation->components(), constant(0.7)));
      for (int step = 0; step < 8; ++step) {
        run.steps.advance(1);
        ASSERT_LT(run.steps.distance_from(run.problem.initial), 1e-12)
            << "boundary " << static_cast<int>(ends) << ", step " << step;
      }
    }
  }
}

TEST(Mlsdc, ConservesUnderRandomAdaptationAtAnyNumberOfCycles) {
  const StateFunction tube{[](double x, double) { return std::abs(x - 0.5) < 0.23 ? 1 : 0.3; },
                           [](double x, double) { return 0.3 * std::sin(2 * std::numbers::pi * x); },
                           [](double x, double) { return std::abs(x - 0.5) < 0.23 ? 1 : 0.2; }};
  for (const auto& equation : {make_euler(1.4), make_navier_stokes(1.4, 0.01, 0.75)}) {
    for (const BoundaryKind ends : {BoundaryKind::periodic, BoundaryKind::wall}) {
      RandomLine run(equation, ends, tube);
      const std::vector<double> before = run.steps.totals();
      run.steps.advance(36);
      EXPECT_GT(run.steps.distance_from(run.problem.initial), 0.1);
      for (const int c : {0, 1, 2}) {
        const bool walls_push = c == 1 && ends == BoundaryKind::wall;
        EXPECT_TRUE(walls_push || std::abs(run.steps.totals()[c] - before[c]) < 1e-13)
            << c << ": " << run.steps.totals()[c] - before[c];
      }
    }
  }
}

TEST(Mlsdc, ConservesOnALevelWhoseMassDiffersFromNodeToNode) {
  const Problem problem{.equation = make_euler(1.4)};
  for (const LinearSolver solver : {LinearSolver::direct, LinearSolver::iterative}) {
    Line line(problem, {{19, 4, 3}}, {.linear_solver = solver});
    line::LineGrid& grid = line.space.grid(0);
    std::mt19937 random(14);
    vary_mass(grid, random);
    Field& u = line.hierarchy[0].state;
    u = sampled(grid, [](double x, int c) { return c == 1 ? 0 : std::abs(x - 0.5) < 0.2 ? 1 : 1e-3; });
    const auto totals = [&] {
      Field weighted;
      weighted.assign(u);
      weight(grid, weighted);
      std::array<double, 3> sums{};
      for (int k = 0; k < grid.size() * grid.entries(); ++k)
        sums[k % grid.entries() / grid.points] += weighted.at(k / grid.entries(), k % grid.entries());
      return sums;
    };
    const auto before = totals();
    Mlsdc mlsdc(line.hierarchy, SweeperKind::si1, SweeperKind::si1, {});
    for (int step = 0; step < 20; ++step) {
      line.hierarchy.begin_step(0, 1e-3);
      mlsdc.start(line.hierarchy.in_use(), Start::predictor);
      mlsdc.iterate(line.hierarchy.in_use());
      u.assign(line.hierarchy[0].slab.u.back());
    }
    EXPECT_TRUE(line.space.dg(0).take_limited());
    for (const int c : {0, 1, 2}) EXPECT_NEAR(totals()[c], before[c], 1e-14) << c;
  }
}

TEST(Mlsdc, APulseAcrossTheSeamEqualsOneInTheMiddle) {
  const auto run = [](const std::string& centre) {
    return solve(from_text(R"(
      problem:
        equation: burgers
        viscosity: 0.002
        domain: [0, 1]
        boundary: periodic
        initial: 1 + 0.5 * exp(-400 * sin(pi * (x - centre))^2)
      time: {end: 0.1, steps: 25}
      levels: {elements: [16, 32, 64], degree: [3, 3, 4], nodes: [2, 3, 4]}
      adaptivity: {refine: 1e-4, coarsen: 1e-5})",
                           {"problem.constants.centre=" + centre}));
  };
  const Result across = run("0.95");
  const Result middle = run("0.45");
  std::vector<double> shifted = middle.cells();
  std::rotate(shifted.begin(), shifted.begin() + std::ssize(shifted) / 2, shifted.end());
  EXPECT_LT(mean_difference(across.cells(), shifted), 1e-13);
  EXPECT_EQ(across.statistics.active_sum, middle.statistics.active_sum);
  EXPECT_GT(across.statistics.mean_active()[2], 4);
  EXPECT_LT(across.statistics.mean_active()[2], 40);
}

}  // namespace
}  // namespace coppice::test
