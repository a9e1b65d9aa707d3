// The space of quadrilaterals: on rectangles, and on graded, sheared and turned trees.
#include <gmock/gmock.h>

#include "estimators/marking.hpp"
#include "physics/equations.hpp"
#include "space/tensor/tensor_space.hpp"
#include "support/grid_mesh.hpp"
#include "support/laws.hpp"
#include "support/random_stepping.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

Problem on_unit_square(const EquationPointer& equation, BoundaryKind sides = BoundaryKind::periodic,
                       const StateFunction& initial = {}) {
  return {.equation = equation,
          .domain = {{0, 0}, {1, 1}},
          .boundaries = on_sides({{sides}, {sides}, {sides}, {sides}}),
          .initial = initial};
}

TEST(PlaneMarking, MarksNoPositionBetweenTwoFamilies) {
  const Problem problem = on_unit_square(make_burgers(2, 0), BoundaryKind::outflow);
  tensor::TensorSpace<2> space(problem, {4, 2, 2}, {}, {});
  space.add_level({8, 2, 2});
  std::vector<RangeSet> twigs(2);
  for (const Position position : {0, 2, 5, 6, 15}) twigs[0].insert({position, position + 1});
  space.set_twigs(twigs);
  Field indicator;
  indicator.resize(space.grid(1).batches, 1);
  indicator.fill(1);
  RangeSet marked;
  mark_for_refinement(space.grid(1), indicator, 0.5, 0, marked);
  for (Position position = 0; position < space.grid(1).mesh.extent; ++position)
    EXPECT_EQ(marked.contains(position), twigs[0].contains(position / 4)) << position;
}

TEST(PlaneMarking, TakesTheNeighboursThatATailOrAnEdgeWillReach) {
  const Problem problem = on_unit_square(make_burgers(2, 0));
  tensor::TensorSpace<2> space(problem, {8, 2, 2}, {}, {});
  const auto marks = [&](double peak, double beside, double fraction) {
    Field indicator;
    indicator.resize(space.grid(0).batches, 1);
    indicator.at(19, 0) = peak, indicator.at(20, 0) = beside;
    RangeSet marked;
    mark_for_refinement(space.grid(0), indicator, 1, fraction, marked);
    return marked.ranges();
  };
  // A tail that falls from 9 to 1/9 crosses the threshold halfway.
  EXPECT_EQ(marks(9, 1.0 / 9, 0.45), (std::vector<Range>{{19, 20}}));
  EXPECT_EQ(marks(9, 1.0 / 9, 0.55), (std::vector<Range>{{19, 21}}));
  EXPECT_EQ(marks(1e5, 0, 0.1), (std::vector<Range>{{11, 12}, {18, 21}, {27, 28}}));
  EXPECT_TRUE(marks(0.9, 0.9, 0.9).empty());
}

/// A plane whose forest is drawn anew before every step.
struct RandomPlane {
  explicit RandomPlane(Problem given, SweeperKind sweeper = SweeperKind::si1)
      : problem(std::move(given)),
        space(problem, {n, 2, 2}, {}, {}),
        steps(problem, space, {{n, 2, 2}, {2 * n, 2, 2}, {2 * n, 3, 2}, {4 * n, 3, 3}}, sweeper) {}

  Problem problem;
  int n = problem.mesh ? 1 : 3;
  tensor::TensorSpace<2> space;
  RandomStepping steps;
};

std::vector<std::shared_ptr<const Equation>> plane_equations() {
  return {make_burgers(2, 0.01), make_gas(2, 1.4), make_gas(2, 1.4, 0.01)};
}

Function of_point(const std::string& text) {
  return from_text("{problem: {equation: burgers, domain: [[0, 1], [0, 1]], boundary: periodic, initial: '" +
                   text + "'}, time: {end: 1}, tolerance: 1}")
      .settings.problem.initial[0];
}

TEST(PlaneMlsdc, AConstantStateStaysConstantOnAnyForest) {
  for (const auto& equation : plane_equations()) {
    for (const BoundaryKind sides :
         {BoundaryKind::periodic, BoundaryKind::dirichlet, BoundaryKind::outflow, BoundaryKind::neumann}) {
      const Problem square =
          on_unit_square(equation, sides, StateFunction(equation->components(), of_point("0.7")));
      for (const Problem& problem : {square, on_mesh(square, 3, 4)}) {
        RandomPlane run(problem);
        run.steps.advance(4);
        ASSERT_LT(run.steps.distance_from(problem.initial), 1e-12) << "boundary " << static_cast<int>(sides);
      }
    }
  }
}

/// `make(problem, walls)` makes a run, and `advance(run)` takes its steps.
template <class Make, class Advance>
void expect_conservation(Make make, Advance advance) {
  const Function blob = of_point("0.7 + 0.3 * tanh(3 * sin(2 * pi * x) * sin(2 * pi * y))");
  for (const auto& equation : plane_equations()) {
    StateFunction initial{blob, of_point("0.3 * sin(2 * pi * x)"), of_point("0.2 * x"), blob};
    initial.resize(equation->components());
    for (const bool walls : {false, true}) {
      const Problem square =
          on_unit_square(equation, walls ? BoundaryKind::wall : BoundaryKind::periodic, initial);
      for (const Problem& problem : {square, on_mesh(square, 3, 4)}) {
        auto run = make(problem, walls);
        const std::vector<double> before = run.steps.totals();
        advance(run);
        for (int c = 0; c < equation->components(); ++c) {
          if (walls && (c == 1 || c == 2)) continue;
          EXPECT_NEAR(run.steps.totals()[c], before[c], 1e-13) << c << " of " << equation->components();
        }
      }
    }
  }
}

TEST(PlaneMlsdc, ConservesUnderRandomAdaptationAtAnyNumberOfCycles) {
  expect_conservation(
      [](const Problem& problem, bool walls) {
        return RandomPlane(problem, walls ? SweeperKind::si1 : SweeperKind::imex_lu);
      },
      [](RandomPlane& run) { run.steps.advance(6); });
}

/// A plane whose leaves are drawn anew before every step. Its third level only repeats the second.
struct RandomLeaves {
  explicit RandomLeaves(Problem given)
      : problem(std::move(given)),
        space(problem, {n, 3, 3}, {}, {}),
        steps(problem, space, {{n, 3, 3}, {2 * n, 3, 3}, {2 * n, 3, 3}, {4 * n, 3, 3}}) {}

  void advance() {
    for (const SweeperKind sweeper : {SweeperKind::explicit_lobatto, SweeperKind::imex_lu, SweeperKind::si1})
      steps.advance_on_leaves(sweeper, 3, 2e-4);
  }

  Problem problem;
  int n = problem.mesh ? 1 : 3;
  tensor::TensorSpace<2> space;
  RandomStepping steps;
};

TEST(PlaneLeaves, AConstantStateStaysConstantAcrossMortars) {
  for (const auto& equation : plane_equations()) {
    for (const BoundaryKind sides :
         {BoundaryKind::periodic, BoundaryKind::dirichlet, BoundaryKind::neumann}) {
      const Problem square =
          on_unit_square(equation, sides, StateFunction(equation->components(), of_point("0.7")));
      for (const Problem& problem : {square, on_mesh(square, 3, 4)}) {
        RandomLeaves run(problem);
        run.advance();
        ASSERT_LT(run.steps.distance_from(problem.initial), 1e-12) << "boundary " << static_cast<int>(sides);
      }
    }
  }
}

TEST(PlaneLeaves, ConserveUnderRandomAdaptationAtAnyNumberOfSweeps) {
  expect_conservation([](const Problem& problem, bool /*walls*/) { return RandomLeaves(problem); },
                      [](RandomLeaves& run) { run.advance(); });
}

TEST(PlaneMlsdc, ALawAlongNormalsEqualsOneAlongAxes) {
  const StateFunction initial{of_point("1 + 0.1 * sin(2 * pi * x) * cos(2 * pi * y)"), of_point("0.1 * y"),
                              of_point("0.2")};
  const auto change = [&](const EquationPointer& equation, bool curved) {
    const Problem square = on_unit_square(equation, BoundaryKind::wall, initial);
    RandomPlane run(curved ? on_mesh(square, 3, 4) : square);
    run.steps.advance(4);
    return run.steps.distance_from(initial);
  };
  const EquationPointer by_normals = make_equation(AcousticsByNormals{});
  const EquationPointer by_axes = make_equation(AcousticsByAxes{});
  EXPECT_GT(change(by_axes, false), 0.01);
  EXPECT_NEAR(change(by_normals, false), change(by_axes, false), 1e-13);
  // Along a slanted normal, a law by its axes takes the HLL flux, which is a little more dissipative.
  EXPECT_NEAR(change(by_normals, true) / change(by_axes, true), 1, 0.1);
}

/// These runs are small enough for the sanitizers, and pass through shocks, parts of sides, reactions and
/// local steps.
TEST(PlaneRuns, ShortOnesKeepTheirBalance) {
  for (const auto& [name, end] :
       std::vector<std::pair<std::string, std::string>>{{"double_mach", "2e-3"},
                                                        {"explosion", "0.02"},
                                                        {"kelvin_helmholtz", "4e-3"},
                                                        {"gray_scott", "2"},
                                                        {"oblique_front", "2e-3"}}) {
    const Result result =
        solve(name, {"time.end=" + end, "tolerance=1e-2", "levels={elements: 3, degree: 3, max: 3}"});
    EXPECT_LT(result.imbalance(), 1e-12) << name;
    EXPECT_GT(result.statistics.mean_active().size(), 1U) << name;
  }
}

}  // namespace
}  // namespace coppice::test
