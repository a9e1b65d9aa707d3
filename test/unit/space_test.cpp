#include <gtest/gtest.h>

#include "physics/equations.hpp"
#include "runtime/breakdown.hpp"
#include "support/fields.hpp"
#include "support/line.hpp"
#include "support/random_forest.hpp"

namespace coppice::test {
namespace {

/// A gas, or its first component, that varies but stays physical.
double wavy(double x, int component) { return (component == 2 ? 3 : 1) + 0.3 * std::sin(7 * x + component); }

Problem problem_of(const std::shared_ptr<const Equation>& equation, BoundaryKind ends) {
  // Data that vanish make the operator of a scalar law homogeneous.
  const double value = equation->components() == 1 ? 0 : 1;
  return {.equation = equation,
          .boundaries = on_sides({{ends}, {ends}}),
          .initial = StateFunction(equation->components(), [value](double, double) { return value; })};
}

/// Picks δ, forms b = (𝓜 - step L) δ with the explicit operator, and returns how far the solver misses δ.
double solver_defect(Level& level, const line::LineGrid& grid, std::mt19937& random) {
  constexpr double kStep = 0.02;
  level.dg.set_times(std::array{0.0});
  const Field u = sampled(grid, wavy);
  level.dg.begin_step(u, kStep, grid);
  level.dg.factor(0, kStep, kStep / 2);

  Field delta = sampled(grid, [](double, int) { return 0.0; });
  Rate of_data;
  Rate of_delta;
  for (Rate* rate : {&of_data, &of_delta}) {
    grid.shape(*rate);
    rate->clear();
    if (rate == &of_delta) grid.copy_active(noise(grid, random), delta);
    level.dg.add_implicit(0, delta, *rate);
  }
  of_delta.add_scaled(-1, of_data);
  Field b;
  b.assign(delta);
  weight(grid, b);
  b.add_scaled(-kStep, of_delta.values);
  level.dg.solve(0, b, of_data.flux);
  return distance(grid, b, delta, any_element);
}

void check_solver(const std::shared_ptr<const Equation>& equation, const SpaceOptions& options,
                  double bound) {
  std::mt19937 random(5);
  for (const BoundaryKind ends :
       {BoundaryKind::periodic, BoundaryKind::dirichlet, BoundaryKind::wall, BoundaryKind::outflow}) {
    for (const LevelShape base : {LevelShape{1, 2, 1}, {2, 1, 1}, {kLanes, 3, 1}, {19, 8, 1}, {5, 14, 1}}) {
      const Problem problem = problem_of(equation, ends);
      Line line(problem, {base, {2 * base.elements, base.degree, 1}}, options);
      std::vector<RangeSet> twigs = random_twigs(line.space.forest(), random);
      line.hierarchy.set_mesh(twigs);
      for (int l = 0; l < line.hierarchy.depth(); ++l) {
        if (random() % 2 == 0) vary_mass(line.space.grid(l), random);
        EXPECT_LT(solver_defect(line.hierarchy[l], line.space.grid(l), random), bound)
            << "boundary " << static_cast<int>(ends) << ", degree " << base.degree << ", level " << l;
      }
      Level& leaves = line.hierarchy.leaves();
      EXPECT_LT(solver_defect(leaves, line.space.grid(kLeaves), random), bound)
          << "boundary " << static_cast<int>(ends) << ", degree " << base.degree << ", on the leaves";
    }
  }
}

TEST(DirectSolver, InvertsTheScalarOperator) { check_solver(make_burgers(0.01), {}, 1e-11); }
TEST(DirectSolver, InvertsTheSharedOperatorOfAGas) { check_solver(make_euler(1.4), {}, 1e-11); }

TEST(DirectSolver, InvertsCoupledOperators) {
  check_solver(make_navier_stokes(1.4, 0.05, 0.75), {}, 1e-10);
  check_solver(make_euler(1.4), {.lax_wendroff = LaxWendroff::matrix}, 1e-10);
}

TEST(IterativeSolver, InvertsSymmetricAndUnsymmetricOperators) {
  check_solver(make_burgers(0.01), {.linear_solver = LinearSolver::iterative}, 1e-6);
  check_solver(make_navier_stokes(1.4, 0.05, 0.75), {.linear_solver = LinearSolver::iterative}, 1e-6);
}

TEST(DgOperator, IsExactForAPolynomialSolutionOfBurgers) {
  constexpr double kViscosity = 0.3;
  Problem problem = problem_of(make_burgers(kViscosity), BoundaryKind::dirichlet);
  problem.initial = {[](double x, double) { return 1 + x * x; }};
  for (const int degree : {4, 7, 12, 20}) {
    Line line(problem, {{11, degree, 1}});
    Level& level = line.hierarchy[0];
    const Field u = sampled(line.space.grid(0), [](double x, int) { return 1 + x * x; });
    level.dg.set_times(std::array{0.0});
    level.dg.begin_step(u, 1, level.grid);
    Rate rate;
    level.grid.shape(rate);
    level.dg.convection(0, u, rate);
    level.dg.add_diffusion(0, u, rate);
    Field expected =
        sampled(line.space.grid(0), [](double x, int) { return 2 * kViscosity - 2 * x * (1 + x * x); });
    weight(level.grid, expected);
    EXPECT_LT(distance(level.grid, rate.values, expected, any_element), 1e-11) << degree;
  }
}

double min_primitive(const Equation& equation, const Grid& grid, const Field& u) {
  double minimum = HUGE_VAL;
  for (int slot = 0; slot < grid.size(); ++slot) {
    for (int i = 0; i < grid.points; ++i) {
      PointState state{u.at(slot, i), u.at(slot, grid.points + i), u.at(slot, 2 * grid.points + i)};
      to_primitive(equation, state.data(), state.data());
      minimum = std::min({minimum, state[0], state[2]});
    }
  }
  return minimum;
}

TEST(Limiter, RestoresPositivityAndKeepsTheMeans) {
  const Problem problem = problem_of(make_euler(1.4), BoundaryKind::periodic);
  line::LineSpace space(problem, {13, 6, 1}, {}, {});
  const line::LineGrid& grid = space.grid(0);
  std::mt19937 random(6);
  Field before = sampled(grid, wavy);
  Field u;
  u.assign(before);
  space.dg(0).limit(u);
  EXPECT_EQ(distance(grid, u, before, any_element), 0) << "an admissible state must stay as it is";

  before.add_scaled(1.2, noise(grid, random));
  ASSERT_LT(min_primitive(*problem.equation, grid, before), 0);
  u.assign(before);
  space.dg(0).limit(u);
  EXPECT_GT(min_primitive(*problem.equation, grid, u), 0);
  for (int k = 0; k < 3 * grid.size(); ++k)
    EXPECT_NEAR(grid.mean(u, k / 3, k % 3), grid.mean(before, k / 3, k % 3), 2e-15);
}

TEST(Limiter, MendsAMeanFromItsNeighboursOrGivesUp) {
  const Problem problem = problem_of(make_euler(1.4), BoundaryKind::periodic);
  line::LineSpace space(problem, {5, 2, 1}, {}, {});
  const line::LineGrid& grid = space.grid(0);
  Field u = sampled(grid, [](double, int c) { return c == 1 ? 0.0 : 1.0; });
  for (int i = 0; i < grid.points; ++i) u.at(2, i) = -0.01;
  space.dg(0).limit(u);
  EXPECT_GT(min_primitive(*problem.equation, grid, u), 0);
  double mass = 0;
  for (int slot = 0; slot < grid.size(); ++slot) mass += grid.mean(u, slot, 0);
  EXPECT_NEAR(mass, 3.99, 1e-14);

  u.fill(-1);
  EXPECT_THROW(space.dg(0).limit(u), Breakdown);
}

}  // namespace
}  // namespace coppice::test
