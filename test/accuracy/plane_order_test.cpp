// Orders of convergence in two dimensions, by manufactured solutions.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <numeric>

#include "results/exact_error.hpp"
#include "support/balance_law.hpp"
#include "support/grid_mesh.hpp"

namespace coppice::test {
namespace {

const std::string kPlaneWave = "2 + sin(3 * x + 2 * y - 2 * t) / 2";
const std::string kOnTorus = "2 + sin(2 * x - t) * cos(2 * y + 2 * t) / 2";
const std::string kTorus = "domain: [[0, pi], [0, pi]], boundary: periodic, ";
const std::string kOblong = "domain: [[0, 1.5], [0, 1.4]], ";
/// No characteristic speed passes through 0, where upwind fluxes lose half an order.
const std::vector<std::pair<std::string, std::string>> kPlaneGas{
    {"density", "2 + sin(2 * x + 2 * y - t) / 4"},
    {"velocity_x", "0.6 + cos(2 * y + t) * sin(2 * x) / 5"},
    {"velocity_y", "0.5 + sin(2 * x - t) * sin(2 * y) / 5"},
    {"pressure", "3 + cos(2 * x - 2 * y + t) / 5"}};

const std::vector<BalanceLaw> kPlaneLaws{
    {"VaryingCoefficients",
     kOblong + "equation: convection_diffusion, velocity: [1 + x * y / 2, 0.5 + x * cos(t) / 4], "
               "viscosity: 0.02 * (1 + x + y * t), boundary: dirichlet",
     {{"u", kPlaneWave}},
     {{"u",
       {"-0.02 * (1 + x + y * t) * u_x", "-0.02 * (1 + x + y * t) * u_y"},
       "-(1 + x * y / 2) * u_x - (0.5 + x * cos(t) / 4) * u_y"}},
     4,
     true},
    {"Burgers",
     kOblong + "equation: burgers, viscosity: 0.05, "
               "boundary: {left: dirichlet, right: neumann, bottom: dirichlet, top: neumann}",
     {{"u", kPlaneWave}},
     {{"u", {"u^2 / 2 - 0.05 * u_x", "u^2 / 2 - 0.05 * u_y"}}}},
    {"ScalarFlux",
     kTorus + "equation: scalar, flux: [u^3 / 12, (2 + sin(2 * x)) * u / 4]",
     {{"u", kOnTorus}},
     {{"u", {"u^3 / 12", "(2 + sin(2 * x)) * u / 4"}}}},
    {"RobinAndParts",
     kOblong + R"(equation: convection_diffusion, velocity: 0, viscosity: 0.01 * u^2,
       definitions: {w: 2 + sin(3 * x + 2 * y - 2 * t) / 2, slope: cos(3 * x + 2 * y - 2 * t) / 2},
       boundary: {left: {type: neumann, u: 3 * slope + 3 * (u - w)}, right: dirichlet,
                  bottom: [{type: dirichlet, where: x < 0.75}, neumann],
                  top: {type: neumann, u: 2 * slope - (u^2 - w^2) / 4}})",
     {{"u", kPlaneWave}},
     {{"u", {"-0.01 * u^2 * u_x", "-0.01 * u^2 * u_y"}}},
     4,
     true},
    {"ReactingSystem",
     kOblong + R"(equation: system, variables: [a, b], flux: [{a: a * b / 4, b: b}, {a: a / 2, b: b^2 / 8}],
       viscosity: {a: {a: 0.05, b: 0.005}, b: 0.04}, source: {a: b - a^2, b: a * b / 4},
       boundary: {left: dirichlet, right: {type: {a: dirichlet, b: neumann}}, bottom: dirichlet, top: neumann})",
     {{"a", kPlaneWave}, {"b", kOnTorus}},
     {{"a", {"a * b / 4 - 0.05 * a_x - 0.005 * b_x", "a / 2 - 0.05 * a_y - 0.005 * b_y"}, "b - a^2"},
      {"b", {"b - 0.04 * b_x", "b^2 / 8 - 0.04 * b_y"}, "a * b / 4"}}},
    {"Euler", kTorus + "equation: euler", kPlaneGas, balances_of_gas("xy", 0), 5},
    {"NavierStokes", kTorus + "equation: navier_stokes, viscosity: 0.05, prandtl: 0.75", kPlaneGas,
     balances_of_gas("xy", 0.05), 4, true},
};

class OnAPlane : public WithBalanceLaw {};

TEST_P(OnAPlane, HasTheDesignOrderInSpace) {
  const auto with = [](int elements) {
    return run({"time={end: 0.2, steps: 30}", "method={sweeper: imex_lu, sweeps: 5}",
                fmt::format("levels={{elements: {}, degree: 3, nodes: 3}}", elements)});
  };
  EXPECT_GT(lowest_order(with(16), with(32)), 3.6);
}

/// On a general mesh, theory promises only P + 1/2 to a variable that does not diffuse, so the variables
/// count together. The Robin data of one law are written for straight sides.
TEST_P(OnAPlane, HasTheDesignOrderOnCurvedMeshes) {
  if (GetParam().keys.find("where") != std::string::npos) GTEST_SKIP();
  const Box box = manufactured({"time.end=1", "tolerance=1"}).settings.problem.domain;
  const GridMesh mesh{.box = box, .cells = 4, .order = 3, .kind = ElementKind::triangle, .is_mixed = true};
  const bool is_gas = GetParam().exact.size() > 2;
  const int steps = !is_gas ? 10 : GetParam().diffusivity_varies ? 16 : 40;
  const auto with = [&](int elements) {
    return run(mesh.in_case({fmt::format("time={{end: 0.4, steps: {}}}", steps * elements),
                             "method={sweeper: imex_lu, sweeps: 3}",
                             fmt::format("levels={{elements: {}, degree: 3, nodes: 3}}", elements)}));
  };
  const Result coarse = with(2), fine = with(4);
  const auto together = [](const Result& result) {
    return std::sqrt(
        std::inner_product(result.errors.begin(), result.errors.end(), result.errors.begin(), 0.0));
  };
  const double order = std::log2(together(coarse) / together(fine));
  RecordProperty("order", fmt::format("{:.2f}, and at least {:.2f}", order, lowest_order(coarse, fine)));
  EXPECT_GT(order, 3.5);
}

TEST_P(OnAPlane, HasTheDesignOrderInTime) {
  for (const int nodes : {2, 3})
    EXPECT_GT(order_in_time(nodes, /*elements=*/2, /*end=*/0.5, /*steps=*/32), 2 * nodes - 1.3) << nodes;
}

/// A step holds the bound on a varying diffusivity fixed, which scales a part of the penalty. So with such a
/// diffusivity, a small fraction of the error in space depends on the step, and does not drop out of the
/// differences.
TEST_P(OnAPlane, HasTheOrderOfEachExplicitRule) {
  for (const ExplicitRule& rule : explicit_rules()) {
    const auto with = [&](int steps) {
      return run(
          {fmt::format("time={{end: 0.2, steps: {}}}", steps),
           fmt::format("method={{sweeper: explicit, sweeps: {}, over_integration: always}}", rule.sweeps),
           fmt::format("levels={{elements: 2, degree: {}, nodes: {}}}", GetParam().coarse_degree,
                       rule.nodes)});
    };
    SCOPED_TRACE(fmt::format("{} nodes, {} sweeps", rule.nodes, rule.sweeps));
    const int steps = rule.order() > 4 ? 12 : 28;  // so that the differences stand clear of the rounding
    const Result middle = with(steps);
    const double to_finer = max_difference(middle.snapshot, with(2 * steps).snapshot);
    if (GetParam().diffusivity_varies) {
      EXPECT_LT(to_finer, 1e-3 * middle.error);
      continue;
    }
    const double order = std::log2(max_difference(with(steps / 2).snapshot, middle.snapshot) / to_finer);
    RecordProperty(fmt::format("order_{}_{}", rule.nodes, rule.sweeps), fmt::format("{:.2f}", order));
    EXPECT_GT(order, rule.order() - 0.3);
  }
}

TEST_P(OnAPlane, IsTheSameByEveryMethod) {
  const auto by = [](const std::string& method) {
    return run(
        {"time={end: 0.01, steps: 40}", "levels={elements: 2, degree: 5, nodes: 3}", "method=" + method});
  };
  const Result first = by("{sweeper: imex_lu}");
  for (const char* method : {"{sweeper: si1}", "{sweeper: si2}", "{sweeper: imex_ab2}",
                             "{integrator: ars443}", "{integrator: tvd_rk3}"})
    EXPECT_LT(max_difference(by(method).snapshot, first.snapshot), 0.01 * first.error) << method;
  // Explicit sweeps have another penalty, and the split form.
  EXPECT_LT(by("{sweeper: explicit}").error, 1.5 * first.error);
}

/// Each node of this sweeper draws on several earlier nodes, and the balance must account for that.
TEST_P(OnAPlane, KeepsItsBalanceWithThePredictorAlone) {
  const Result result = run({"time={end: 0.01, steps: 10}", "levels={elements: 2, degree: 5, nodes: 5}",
                             "method={sweeper: imex_lu, sweeps: 0}"});
  EXPECT_LT(result.imbalance(), 1e-13);
  EXPECT_LT(result.error, 1e-2);
}

TEST_P(OnAPlane, MeetsAToleranceUnderEachCoupling) {
  for (const char* method :
       {"null", "{coupling: cycles}", "{coupling: leaves, sweeper: imex_lu}", "{sweeper: explicit}",
        "{coupling: local_steps, sweeper: imex_lu}", "{coupling: local_steps, sweeper: explicit}"}) {
    const Result result = run({"tolerance=1e-5", "levels={elements: 2, degree: 6}", "time.end=0.05",
                               fmt::format("method={}", method)});
    EXPECT_LT(result.error, 3e-5) << method;
    EXPECT_GT(result.statistics.mean_active().size(), 1U) << method;
  }
}

/// The solution on a fixed forest. If `refined`, a second level covers 9/16 of the domain, and touches two of
/// its sides. With a sweeper `on_leaves`, the steps take no V-cycles.
Snapshot solve_on_fixed_forest(const Problem& problem, int elements, bool refined,
                               std::optional<SweeperKind> on_leaves = {}) {
  const bool is_explicit = on_leaves == SweeperKind::explicit_lobatto;
  const int steps = is_explicit && is_viscous(*problem.equation) ? elements * elements : 5 * elements;
  const std::optional<Box> zone = refined ? std::optional(Box{{0, 0.25}, {0.75, 1}}) : std::nullopt;
  return FixedForest{elements, zone, 0.3, steps, on_leaves}.solve<2>(problem);
}

/// Waves carry the coarse level's error into the refined zone, so the gain is measured in the middle of that
/// zone. Half the width should give 1/16 of the error there.
TEST_P(OnAPlane, KeepsItsOrderAcrossLevels) {
  const Problem problem = manufactured({"time.end=1", "tolerance=1"}).settings.problem;
  const auto middle_of = [&](Snapshot snapshot) {
    std::erase_if(snapshot.elements, [&](const ElementSnapshot& element) {
      return !lies_in(problem, {{0.25, 0.5}, {0.5, 0.75}}, element.box.at({0.5, 0.5}));
    });
    return snapshot;
  };
  const Snapshot coarse = solve_on_fixed_forest(problem, 8, true);
  const Snapshot fine = solve_on_fixed_forest(problem, 16, true);
  const Snapshot on_one_level = solve_on_fixed_forest(problem, 16, false);
  for (int c = 0; c < problem.equation->components(); ++c) {
    EXPECT_GT(std::log2(error_l2(coarse, problem, c) / error_l2(fine, problem, c)), 3.6) << c;
    EXPECT_LT(error_l2(middle_of(fine), problem, c) / error_l2(middle_of(on_one_level), problem, c), 1.0 / 8)
        << c;
  }
}

/// On these meshes the energy of the viscous gas has not yet reached the order 3.6, even without mortars.
TEST_P(OnAPlane, KeepsItsOrderAcrossMortars) {
  const Problem problem = manufactured({"time.end=1", "tolerance=1"}).settings.problem;
  for (const SweeperKind sweeper : {SweeperKind::explicit_lobatto, SweeperKind::imex_lu}) {
    const auto orders = [&](bool refined) {
      const Snapshot coarse = solve_on_fixed_forest(problem, 8, refined, sweeper);
      const Snapshot fine = solve_on_fixed_forest(problem, 16, refined, sweeper);
      std::vector<double> result(problem.equation->components());
      for (int c = 0; c < std::ssize(result); ++c)
        result[c] = std::log2(error_l2(coarse, problem, c) / error_l2(fine, problem, c));
      return result;
    };
    const std::vector<double> with_mortars = orders(true), without = orders(false);
    for (std::size_t c = 0; c < without.size(); ++c) {
      const std::string name =
          fmt::format("order_{}_{}", traits_of(sweeper).is_explicit ? "explicit" : "implicit", c);
      RecordProperty(name, fmt::format("{:.2f}", with_mortars[c]));
      EXPECT_GT(with_mortars[c], std::clamp(without[c], 3.5, 3.6)) << name;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(, OnAPlane, testing::ValuesIn(kPlaneLaws),
                         [](const auto& law) { return std::string(law.param.name); });

}  // namespace
}  // namespace coppice::test
