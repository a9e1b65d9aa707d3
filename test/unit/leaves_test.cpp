#include <gtest/gtest.h>

#include <numbers>

#include "physics/equations.hpp"
#include "support/fields.hpp"
#include "support/laws.hpp"
#include "support/line.hpp"
#include "support/random_forest.hpp"
#include "time/sweeper.hpp"

namespace coppice::test {
namespace {

/// Periodic, flat at both ends, and a gas at rest there: it suits every kind of boundary.
double hump(double x, int component) {
  const double shape = std::pow(std::sin(std::numbers::pi * x), 2);
  return component == 1 ? 0.3 * shape : 1 + component + 0.4 * shape;
}

Problem humps(const std::shared_ptr<const Equation>& equation, BoundaryKind ends) {
  Problem problem{.equation = equation, .boundaries = on_sides({{ends}, {ends}})};
  for (int c = 0; c < equation->components(); ++c) {
    problem.initial.emplace_back([equation, c](double x, double /*t*/) {
      PointState state{};
      for (int k = 0; k < equation->components(); ++k) state[k] = hump(x, k);
      to_primitive(*equation, state.data(), state.data());
      return state[c];
    });
  }
  return problem;
}

void refine_at_random(Line& line, std::mt19937& random) {
  std::vector<RangeSet> twigs = random_twigs(line.space.forest(), random);
  line.hierarchy.set_mesh(twigs);
}

Rate rate_at(Level& level, const Field& u) {
  Rate rate;
  level.grid.shape(rate);
  level.dg.convection(0, u, rate);
  level.dg.add_diffusion(0, u, rate);
  return rate;
}

/// Picks δ, takes J δ from a difference of the whole operator, and returns how far the linearised system
/// misses δ and its fluxes.
double linearized_defect(Level& level, const line::LineGrid& grid, std::mt19937& random) {
  constexpr double kStep = 0.05;
  constexpr double kShift = 1e-7;
  const Field u = sampled(grid, hump);
  level.prepare(u, 0, kStep, grid);
  Field delta = sampled(grid, [](double, int) { return 0.0; });
  grid.copy_active(noise(grid, random), delta);
  Field b;
  b.assign(delta);
  weight(grid, b);
  FaceField flux;
  grid.shape(flux);
  flux.fill(0);
  for (const double shift : {kShift, -kShift}) {
    Field shifted;
    shifted.assign(u);
    shifted.add_scaled(shift, delta);
    const Rate rate = rate_at(level, shifted);
    b.add_scaled(-kStep / (2 * shift), rate.values);
    flux.add_scaled(-kStep / (2 * shift), rate.flux);
  }
  level.dg.linearize(0, u);
  level.dg.factor_linearized(0, kStep);
  level.dg.solve_linearized(0, b, &flux);
  double defect = distance(grid, b, delta, any_element);
  for (int k = 0; k < grid.size() * grid.components; ++k) {
    const int slot = k / grid.components;
    for (const int face : {slot, slot + 1}) {
      if (grid.mesh.elements[slot].active())
        defect += std::abs(flux.at(face, k % grid.components)) / grid.size();
    }
  }
  return defect;
}

/// Without viscosity, what is not reflected piles up at a wall, and only upwinding closes a Neumann end. The
/// system of such an end is all but singular.
void check_linearization(const std::shared_ptr<const Equation>& equation,
                         std::initializer_list<BoundaryKind> ill_posed = {}) {
  std::mt19937 random(11);
  for (const BoundaryKind ends : {BoundaryKind::periodic, BoundaryKind::dirichlet, BoundaryKind::neumann,
                                  BoundaryKind::wall, BoundaryKind::outflow}) {
    if (std::find(ill_posed.begin(), ill_posed.end(), ends) != ill_posed.end()) continue;
    for (const LevelShape base : {LevelShape{1, 16, 1}, {kLanes, 9, 1}, {11, 3, 1}}) {
      const Problem problem = humps(equation, ends);
      Line line(problem, {base, {2 * base.elements, base.degree, 1}, {4 * base.elements, base.degree, 1}},
                {.over_integration = OverIntegration::never, .shocks = {ShockMethod::none}});
      refine_at_random(line, random);
      for (int l = kLeaves; l < line.hierarchy.depth(); ++l) {
        Level& level = l == kLeaves ? line.hierarchy.leaves() : line.hierarchy[l];
        if (l != kLeaves) vary_mass(line.space.grid(l), random);
        EXPECT_LT(linearized_defect(level, line.space.grid(l), random), 1e-3)
            << "boundary " << static_cast<int>(ends) << ", degree " << base.degree << ", level " << l;
      }
    }
  }
}

TEST(Linearization, OfScalarLawsIsTheirJacobian) {
  check_linearization(make_burgers(0.01));
  check_linearization(make_convection_diffusion(-2, 0), {BoundaryKind::wall});
}

TEST(Linearization, OfGasesIsTheirJacobian) {
  check_linearization(make_euler(1.4));
  check_linearization(make_navier_stokes(1.4, 0.05, 0.75));
}

TEST(Linearization, IsDerivedForLawsThatGiveNoJacobian) {
  check_linearization(make_equation(Ring<1>{0.01}));
  check_linearization(make_equation(Ring<2>{0.01}));
  check_linearization(make_equation(Ring<5>{0}), {BoundaryKind::wall, BoundaryKind::neumann});
  check_linearization(make_equation(Ring<8>{0.01}));
}

TEST(LeafMesh, TilesTheDomainAndIsExactForAPolynomial) {
  constexpr double kViscosity = 0.3;
  const Problem problem{.equation = make_burgers(kViscosity),
                        .boundaries = on_sides({{BoundaryKind::dirichlet}, {BoundaryKind::dirichlet}}),
                        .initial = {[](double x, double) { return 1 + x * x; }}};
  Line line(problem, {{5, 4, 1}, {10, 4, 1}, {10, 4, 1}, {20, 4, 1}});
  std::mt19937 random(12);
  for (int round = 0; round < 20; ++round) {
    refine_at_random(line, random);
    Level& leaves = line.hierarchy.leaves();
    const line::LineGrid& grid = line.space.grid(kLeaves);
    for (int slot = 0; slot < grid.size(); ++slot)
      EXPECT_EQ(grid.x(slot, 1), slot + 1 < grid.size() ? grid.x(slot + 1, -1) : 1);
    const Field u = sampled(grid, [](double x, int) { return 1 + x * x; });
    leaves.prepare(u, 0, 1, grid);
    Field expected = sampled(grid, [](double x, int) { return 2 * kViscosity - 2 * x * (1 + x * x); });
    weight(grid, expected);
    EXPECT_LT(distance(grid, rate_at(leaves, u).values, expected, any_element), 1e-11);
  }
}

TEST(LeafMesh, KeepsItsFactorsWhileTheyServe) {
  const Problem problem = humps(make_burgers(0.01), BoundaryKind::periodic);
  Line line(problem, {{6, 4, 3}, {12, 4, 3}});
  const auto keeps = [&](double scale, double step) {
    Leaves& leaves = line.hierarchy.leaves();
    leaves.state.assign_scaled(scale, sampled(line.space.grid(kLeaves), hump));
    leaves.begin_step(0, step, true);
    const bool kept = leaves.slab.linearized.nodes() > 0;
    make_sweeper(SweeperKind::linearized)->predict(leaves.slab);
    return kept;
  };
  EXPECT_FALSE(keeps(1, 1e-3));
  EXPECT_TRUE(keeps(1.01, 1e-3));
  EXPECT_FALSE(keeps(1.01, 2e-3)) << "another step";
  EXPECT_FALSE(keeps(1.5, 2e-3)) << "another state";
  std::vector<RangeSet> twigs(1);
  twigs[0].insert({1, 2});
  line.hierarchy.set_mesh(twigs);
  EXPECT_FALSE(keeps(1.5, 2e-3)) << "another mesh";
  EXPECT_TRUE(keeps(1.5, 2e-3));
}

}  // namespace
}  // namespace coppice::test
