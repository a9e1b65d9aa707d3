// Orders of convergence in three dimensions, by manufactured solutions.
#include "results/exact_error.hpp"
#include "support/balance_law.hpp"
#include "support/grid_mesh.hpp"

namespace coppice::test {
namespace {

const std::string kBoxWave = "2 + sin(2 * x + 1.5 * y - z - 2 * t) / 2";
const std::string kOtherBoxWave = "2 + sin(x - t) * cos(y + 2 * t) * cos(1.5 * z) / 2";
const std::string kBrick = "domain: [[0, 1.5], [0, 1.4], [0, 1.6]], ";
/// A gas needs elements of half the size to reach its order, since its slowest wave must cross a good part of
/// one.
const std::string kSmallBrick = "domain: [[0, 0.75], [0, 0.7], [0, 0.8]], ";
/// No characteristic speed passes through 0, where upwind fluxes lose half an order.
const std::vector<std::pair<std::string, std::string>> kBoxGas{
    {"density", "2 + sin(x + 2 * y + z - t) / 4"},
    {"velocity_x", "0.6 + cos(y - z + t) * sin(2 * x) / 5"},
    {"velocity_y", "0.5 + sin(x + z - t) * sin(2 * y) / 5"},
    {"velocity_z", "-0.5 + cos(x + y + t) * sin(2 * z) / 5"},
    {"pressure", "3 + cos(2 * x - y - 2 * z + t) / 5"}};

const std::vector<BalanceLaw> kBoxLaws{
    {"VaryingCoefficients",
     kBrick + "equation: convection_diffusion, velocity: [1 + x * z / 2, 0.5 + x * cos(t) / 4, -1 - y / 2], "
              "viscosity: 0.02 * (1 + x + z * t), boundary: dirichlet",
     {{"u", kBoxWave}},
     {{"u",
       {"-0.02 * (1 + x + z * t) * u_x", "-0.02 * (1 + x + z * t) * u_y", "-0.02 * (1 + x + z * t) * u_z"},
       "-(1 + x * z / 2) * u_x - (0.5 + x * cos(t) / 4) * u_y + (1 + y / 2) * u_z"}}},
    {"Burgers",
     kBrick +
         "equation: burgers, viscosity: 0.05, boundary: {left: dirichlet, right: neumann, bottom: dirichlet, "
         "top: neumann, back: dirichlet, front: neumann}",
     {{"u", kBoxWave}},
     {{"u", {"u^2 / 2 - 0.05 * u_x", "u^2 / 2 - 0.05 * u_y", "u^2 / 2 - 0.05 * u_z"}}}},
    {"ScalarFlux",
     kBrick + "equation: scalar, flux: [u^3 / 12, (2 + sin(z)) * u / 4, -u^2 / 4], boundary: dirichlet",
     {{"u", kBoxWave}},
     {{"u", {"u^3 / 12", "(2 + sin(z)) * u / 4", "-u^2 / 4"}}}},
    {"RobinAndParts",
     kBrick + R"(equation: convection_diffusion, velocity: 0, viscosity: 0.01 * u^2,
       definitions: {w: 2 + sin(2 * x + 1.5 * y - z - 2 * t) / 2, slope: cos(2 * x + 1.5 * y - z - 2 * t) / 2},
       boundary: {left: dirichlet, right: neumann, bottom: dirichlet, top: dirichlet,
                  back: [{type: dirichlet, where: x < 0.75 && y > 0.7}, neumann],
                  front: {type: neumann, u: -slope - (u^2 - w^2) / 4}})",
     {{"u", kBoxWave}},
     {{"u", {"-0.01 * u^2 * u_x", "-0.01 * u^2 * u_y", "-0.01 * u^2 * u_z"}}}},
    {"ReactingSystem",
     kBrick +
         R"(equation: system, variables: [a, b], flux: {a: [a * b / 4, a / 2, -a], b: [b, b^2 / 8, b / 2]},
       viscosity: {a: {a: 0.05, b: 0.005}, b: 0.04}, source: {a: b - a^2 + z * a, b: a * b / 4}, boundary: dirichlet)",
     {{"a", kBoxWave}, {"b", kOtherBoxWave}},
     {{"a",
       {"a * b / 4 - 0.05 * a_x - 0.005 * b_x", "a / 2 - 0.05 * a_y - 0.005 * b_y",
        "-a - 0.05 * a_z - 0.005 * b_z"},
       "b - a^2 + z * a"},
      {"b", {"b - 0.04 * b_x", "b^2 / 8 - 0.04 * b_y", "b / 2 - 0.04 * b_z"}, "a * b / 4"}}},
    {"Euler", kSmallBrick + "equation: euler, boundary: dirichlet", kBoxGas, balances_of_gas("xyz", 0), 5},
    {"NavierStokes",
     kSmallBrick + "equation: navier_stokes, viscosity: 0.01, prandtl: 0.75, boundary: dirichlet", kBoxGas,
     balances_of_gas("xyz", 0.01)},
};

class InABox : public WithBalanceLaw {
 protected:
  /// The order of the error of all variables together. Meshes that are fine enough for each small error to
  /// show its order would take minutes.
  static double order_between(const Snapshot& coarse, const Snapshot& fine) {
    const Problem problem = manufactured({"time.end=1", "tolerance=1"}).settings.problem;
    const auto error = [&](const Snapshot& snapshot) {
      double all = 0;
      for (int c = 0; c < problem.equation->components(); ++c)
        all = std::hypot(all, error_l2(snapshot, problem, c));
      return all;
    };
    return std::log2(error(coarse) / error(fine));
  }
};

TEST_P(InABox, HasTheDesignOrderInSpace) {
  const auto with = [](int elements) {
    return run({fmt::format("time={{end: 0.1, steps: {}}}", 5 * elements),
                "method={sweeper: imex_lu, sweeps: 4}",
                fmt::format("levels={{elements: {}, degree: 3, nodes: 3}}", elements)})
        .snapshot;
  };
  EXPECT_GT(order_between(with(4), with(8)), 3.5);
}

/// The Robin data of one law are written for straight sides.
TEST_P(InABox, HasTheDesignOrderOnCurvedMeshes) {
  if (GetParam().keys.find("where") != std::string::npos) GTEST_SKIP();
  const Box box = manufactured({"time.end=1", "tolerance=1"}).settings.problem.domain;
  const GridMesh mesh{.box = box, .cells = 1, .order = 3, .kind = ElementKind::prism};
  const auto with = [&](int elements) {
    return run(mesh.in_case({fmt::format("time={{end: 0.1, steps: {}}}",
                                         (GetParam().exact.size() > 2 ? 10 : 4) * elements),
                             "method={sweeper: imex_lu, sweeps: 4}",
                             fmt::format("levels={{elements: {}, degree: 3, nodes: 3}}", elements)}))
        .snapshot;
  };
  const double order = order_between(with(2), with(4));
  RecordProperty("order", fmt::format("{:.2f}", order));
  EXPECT_GT(order, 3.5);
}

TEST_P(InABox, HasTheDesignOrderInTime) {
  for (const int nodes : {2, 3})
    EXPECT_GT(order_in_time(nodes, /*elements=*/1, /*end=*/0.25, /*steps=*/16), 2 * nodes - 1.3) << nodes;
}

/// The second level covers a quarter of the box, and touches two of its sides.
TEST_P(InABox, KeepsItsOrderAcrossLevelsAndMortars) {
  const Problem problem = manufactured({"time.end=1", "tolerance=1"}).settings.problem;
  const Box zone{{{0, 0.25, 0.25}, 3}, {{0.5, 0.75, 1}, 3}};
  for (const std::optional<SweeperKind> on_leaves :
       {std::optional<SweeperKind>(), {SweeperKind::explicit_lobatto}}) {
    const auto with = [&](int elements) {
      return FixedForest{elements, zone, 0.18, 15 * elements / 2, on_leaves}.solve<3>(problem);
    };
    EXPECT_GT(order_between(with(4), with(8)), 3.5) << (on_leaves ? "on the leaves" : "");
  }
}

TEST_P(InABox, MeetsAToleranceUnderEachCoupling) {
  for (const char* method :
       {"null", "{coupling: cycles}", "{coupling: leaves, sweeper: imex_lu}",
        "{coupling: local_steps, sweeper: imex_lu}", "{coupling: local_steps, sweeper: explicit}"}) {
    const Result result = run({"tolerance=2e-3", "levels={elements: 1, degree: 3}", "time.end=0.02",
                               fmt::format("method={}", method)});
    EXPECT_LT(result.error, 6e-3) << method;
    EXPECT_GT(result.statistics.mean_active().size(), 1U) << method;
  }
}

INSTANTIATE_TEST_SUITE_P(, InABox, testing::ValuesIn(kBoxLaws),
                         [](const auto& law) { return std::string(law.param.name); });

}  // namespace
}  // namespace coppice::test
