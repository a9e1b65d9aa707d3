// The rules of explicit sweeps, on the Dahlquist equation and on the spectra that they are made for.
#include "time/explicit_sweeps.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "control/explicit_policy.hpp"
#include "physics/equations.hpp"
#include "space/spectrum.hpp"
#include "space/tensor/tensor_space.hpp"
#include "support/dahlquist.hpp"
#include "support/leaf_steps.hpp"

namespace coppice::test {
namespace {

/// One step of the size 1 from u = 1.
struct ExplicitStep {
  ExplicitStep(const ExplicitRule& rule, Complex z) : equation(z, 0), slab(equation, rule.nodes) {
    slab.u[0].assign(equation.one);
    ExplicitSweeps(rule).advance(slab, 1, {true, &previous_end});
  }

  Dahlquist equation;
  Slab slab;
  Field previous_end;
};

class EachRule : public testing::TestWithParam<ExplicitRule> {
 protected:
  static const ExplicitRule& rule() { return *find_explicit_rule(GetParam().nodes, GetParam().sweeps); }
};

TEST_P(EachRule, HasItsOrderAtTheEndAndOneLessWithoutItsLastSweep) {
  const auto errors = [](double size) {
    const Complex z = size * Complex(-0.6, 0.8);
    const ExplicitStep step(rule(), z);
    return std::pair(Dahlquist::error(step.slab.u.back(), std::exp(z)),
                     Dahlquist::error(step.previous_end, std::exp(z)));
  };
  const auto coarse = errors(0.2), fine = errors(0.1);
  EXPECT_NEAR(std::log2(coarse.first / fine.first), rule().order() + 1, 0.25);
  EXPECT_GT(std::log2(coarse.second / fine.second), rule().order() - 0.25);
  EXPECT_NEAR(fine.first / std::pow(0.1, rule().order() + 1) / explicit_scheme(rule()).error_constant, 1,
              0.2);
}

TEST_P(EachRule, LeavesAPolynomialThatFollowsTheSolutionWithinTheStep) {
  const auto error = [](double size) {
    ExplicitStep step(rule(), {0, size});
    Field between;
    step.slab.interpolate(0.3, between);
    return Dahlquist::error(between, std::exp(Complex(0, 0.3 * size)));
  };
  EXPECT_GT(std::log2(error(0.2) / error(0.1)), std::min(rule().nodes, rule().order()) + 0.75);
}

/// The factor by which 60 steps change the norm of random data, at a multiple of the limit of the rule. If
/// `refined`, the mesh has mortars.
double growth_of_noise(const ExplicitRule& rule, int degree, double viscosity, BoundaryKind sides,
                       bool refined, double multiple) {
  const Function zero = [](Point, double) { return 0.0; };
  const Problem problem{.equation = make_convection_diffusion(2, {1, -0.6}, viscosity),
                        .domain = {{0, 0}, {1, 1}},
                        .boundaries = on_sides({{sides}, {sides}, {sides}, {sides}}),
                        .initial = {zero}};
  tensor::TensorSpace<2> space(problem, {4, degree, rule.nodes}, {}, {});
  Hierarchy hierarchy(space, rule.nodes);
  hierarchy.add_level({8, degree, rule.nodes});
  hierarchy[0].state.fill(0);
  std::vector<RangeSet> twigs(2);
  if (refined) twigs[0].insert({4, 7});
  hierarchy.set_twigs(twigs);
  std::mt19937 random(1);
  const auto for_each_value = [&](auto visit) {
    for (Level* level : hierarchy.in_use()) {
      for (int k = 0; k < level->grid.size() * level->grid.points; ++k)
        visit(level->state.at(k / level->grid.points, k % level->grid.points));
    }
  };
  for_each_value([&](double& value) { value = std::uniform_real_distribution<>(-1, 1)(random); });

  const double per_width = refined ? 8 : 4;
  const double convective = convective_stiffness(degree, true) * 1.6 * per_width;
  const double diffusive =
      diffusive_stiffness(degree, hierarchy[0].dg.explicit_penalty()) * 2 * viscosity * per_width * per_width;
  const double step = multiple * stable_step(rule, {convective, convective + diffusive});
  LeafSteps steps(hierarchy, SweeperKind::explicit_lobatto, 0, &rule);
  for (int k = 0; k < 60; ++k) steps.take(k * step, step);
  double largest = 0;
  for_each_value(
      [&](double value) { largest = std::isnan(value) ? HUGE_VAL : std::max(largest, std::abs(value)); });
  return largest;
}

TEST_P(EachRule, IsStableAtTheStepThatItAllows) {
  for (const int degree : {1, 3, 8}) {
    for (const double viscosity : {0.0, 2e-3, 1.0}) {
      for (const auto& [sides, refined] :
           {std::pair(BoundaryKind::periodic, false), {BoundaryKind::dirichlet, true}})
        EXPECT_LT(growth_of_noise(rule(), degree, viscosity, sides, refined, 1), 2)
            << fmt::format("degree {}, viscosity {}, refined {}", degree, viscosity, refined);
    }
  }
}

TEST_P(EachRule, GivesAwayLittleOfItsStableStep) {
  for (const double viscosity : {0.0, 1.0})
    EXPECT_GT(growth_of_noise(rule(), 5, viscosity, BoundaryKind::periodic, false, 1.35), 1e3) << viscosity;
}

INSTANTIATE_TEST_SUITE_P(, EachRule, testing::ValuesIn(explicit_rules().begin(), explicit_rules().end()),
                         [](const auto& rule) {
                           return fmt::format("{}Nodes{}Sweeps", rule.param.nodes, rule.param.sweeps);
                         });

}  // namespace
}  // namespace coppice::test
