#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>
#include <numeric>
#include <random>

#include "simulation/simulation.hpp"
#include "support/exact_solutions.hpp"
#include "support/runs.hpp"
#include "support/tube.hpp"

namespace coppice::test {
namespace {

using std::numbers::pi;

constexpr Tube kSod{{1, 0, 1}, {0.125, 0, 0.1}, 0.2};
constexpr Tube kRarefactions{{1, -2, 0.4}, {1, 2, 0.4}, 0.15};
constexpr Tube kStrongShock{{1, 0, 1000}, {1, 0, 0.01}, 0.012};

struct StandardProblem {
  std::string name;
  std::vector<double> exact;
  double bound;  ///< on the mean density error of the case as shipped
};

std::vector<StandardProblem> standard_problems() {
  return {{"sod", kSod.cells(), 6e-4},
          {"two_rarefactions", kRarefactions.cells(), 3e-3},
          {"strong_shock", kStrongShock.cells(), 1.5e-2},
          {"blast_waves", reference_cells("blast_waves"), 5e-2},
          {"shu_osher", reference_cells("shu_osher"), 3e-3}};
}

/// The mean density error of a run that must stay positive and conserve.
double checked_error(const Result& result, const std::vector<double>& exact) {
  for (const double minimum : result.statistics.minima) EXPECT_GT(minimum, 0);
  EXPECT_LE(result.imbalance(), 1e-12);
  return mean_difference(result.cells(), exact);
}

/// A jump that is smeared over a width w leaves a mean error of about w / 4 times its height. No variable may
/// be smeared over more than one element of the finest level.
void expect_sharp_in_every_variable(const Result& result, const Tube& tube) {
  const ElementSnapshot& finest = result.snapshot.elements.back();
  for (const int c : {0, 1, 2}) {
    const std::vector<double> exact = tube.cells(c);
    double variation = 0;
    for (std::size_t k = 1; k < exact.size(); ++k) variation += std::abs(exact[k] - exact[k - 1]);
    EXPECT_LE(4 * mean_difference(result.cells(c), exact) / variation, finest.box.length())
        << "component " << c;
  }
}

/// Ratios of up to 1e3 in density and 1e5 in pressure, no vacuum, and an end before any wave reaches a
/// boundary.
Tube random_tube(std::mt19937& random) {
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  GasState left{1, 0, 1};
  GasState right{std::pow(10, between(-3, 3)), 0, std::pow(10, between(-5, 5))};
  const double sound = std::sqrt(1.4) + std::sqrt(1.4 * right.pressure / right.density);
  left.velocity = sound * between(-1, 1);
  right.velocity = sound * between(-1, 1);
  const double jump = between(0.2, 0.8);
  return {left, right, 0.9 * std::min(jump, 1 - jump) / RiemannSolution(left, right).max_speed(), jump};
}

TEST(ExactRiemannSolver, GivesTorosStarStates) {
  const RiemannSolution sod(kSod.left, kSod.right);
  EXPECT_NEAR(sod.star_pressure(), 0.30313, 1e-5);
  EXPECT_NEAR(sod.star_velocity(), 0.92745, 1e-5);
  EXPECT_NEAR(sod.conserved(0.5)[0], 0.42632, 1e-5);
  EXPECT_NEAR(sod.conserved(1.5)[0], 0.26557, 1e-5);
  EXPECT_NEAR(RiemannSolution(kRarefactions.left, kRarefactions.right).conserved(0)[0], 0.02185, 1e-5);
  EXPECT_NEAR(RiemannSolution(kStrongShock.left, kStrongShock.right).star_pressure(), 460.894, 1e-3);
}

TEST(ExactRiemannSolver, ConservesMomentumAndEnergy) {
  for (const auto& [component, total] : {std::pair{1, 0.9 * kSod.end}, {2, 1.375}}) {
    const std::vector<double> cells = kSod.cells(component);
    EXPECT_NEAR(std::accumulate(cells.begin(), cells.end(), 0.0) / 2000, total, 2e-5);
  }
}

TEST(Shocks, StandardProblemsAreSharperThanWithThePapersViscosity) {
  for (const auto& [name, exact, bound] : standard_problems()) {
    const double error = checked_error(solve(name), exact);
    const double smeared = checked_error(solve(name, {"shock_capturing.method=viscosity"}), exact);
    EXPECT_LE(error, bound) << name;
    EXPECT_LT(error, smeared) << name;
    RecordProperty(name, fmt::format("{:.2e}, with the paper's viscosity {:.2e}", error, smeared));
  }
}

TEST(Shocks, MomentumAndEnergyAreAsAccurateAsTheDensity) {
  for (const auto& [name, tube] :
       {std::pair{"sod", kSod}, {"two_rarefactions", kRarefactions}, {"strong_shock", kStrongShock}}) {
    SCOPED_TRACE(name);
    expect_sharp_in_every_variable(solve(name), tube);
  }
}

TEST(Shocks, ShuOsherIsAsAccurateAsItsFinestLevel) {
  const std::vector<double> reference = reference_cells("shu_osher");
  const double adaptive = checked_error(solve("shu_osher"), reference);
  EXPECT_LE(adaptive, 1.1 * checked_error(solve("shu_osher", {"levels={elements: 400, degree: 8, nodes: 9}",
                                                              "method.sweeps=4"}),
                                          reference));
}

TEST(Shocks, EveryMethodAndSensorSolvesSod) {
  for (const Changes& changes :
       std::vector<Changes>{{"shock_capturing.method=viscosity"},
                            {"method.lax_wendroff=matrix"},
                            {"method.sweeper=si2"},
                            {"method.sweeper=linearized"},
                            {"method.coupling=leaves"},
                            {"method.coupling=local_steps", "time.steps=125"},
                            {"method.sweeper=imex_ab2"},
                            {"method.coupling=leaves", "method.sweeper=linearized"},
                            {"method.coupling=leaves", "shock_capturing.method=viscosity"},
                            {"method.linear_solver=iterative"},
                            {"adaptivity.sensor=momentum"},
                            {"adaptivity.sensor=energy"},
                            {"method.integrator=ars443", "time.steps=2000"},
                            {"method.integrator=tvd_rk3", "time.steps=4000"}}) {
    EXPECT_LE(checked_error(solve("sod", changes), kSod.cells()), 1e-3) << changes[0];
  }
  const Result by_pressure = solve("sod", {"adaptivity.sensor=pressure"});
  EXPECT_LT(by_pressure.statistics.active_sum[2], solve("sod").statistics.active_sum[2])
      << "pressure does not see the contact";
}

TEST(Shocks, TooLongStepsAreRepeatedInShorterOnes) {
  const Result result = solve("sod", {"time.steps=10"});
  EXPECT_GT(result.statistics.rejected_steps, 0);
  EXPECT_LE(checked_error(result, kSod.cells()), 2e-3);
}

TEST(Shocks, TheResultDoesNotDependOnTheUnits) {
  // Sod's problem with lengths times 2⁻¹⁰, densities times 2⁻²⁰ and speeds times 2¹⁰.
  const Result scaled =
      solve("sod", {"problem.domain=[0, 2^-10]", "time.end=0.2 * 2^-20", "adaptivity.refine=1e-4 * 2^-25",
                    "problem.initial.density='2^-20 * (x < 2^-11 ? 1 : 0.125)'",
                    "problem.initial.pressure='x < 2^-11 ? 1 : 0.1'"});
  std::vector<double> cells = scaled.cells();
  for (double& density : cells) density = std::ldexp(density, 20);
  EXPECT_LT(mean_difference(cells, solve("sod").cells()), 1e-7);
}

TEST(Shocks, CapturingLeavesSmoothSolutionsAlone) {
  const Changes smooth{"time={end: 0.1, steps: 100}", "levels={elements: 32, degree: 5, nodes: 3}",
                       "method.over_integration=always"};
  Changes without = smooth;
  without.emplace_back("shock_capturing.method=none");
  EXPECT_EQ(max_difference(solve("burgers_sine", smooth).snapshot, solve("burgers_sine", without).snapshot),
            0);
  const Changes wave{"tolerance=null", "time.steps=400", "levels={elements: 16, degree: 4, nodes: 3}"};
  Changes finer = wave;
  finer.emplace_back("levels.elements=32");
  EXPECT_GT(lowest_order(solve("density_wave", wave), solve("density_wave", finer)), 4.7);
}

TEST(Shocks, LeaveThroughOutflowBoundaries) {
  Tube late = kSod;
  late.end = 0.35;
  EXPECT_LE(
      checked_error(solve("sod", {"problem.boundary=outflow", "time={end: 0.35, steps: 875}"}), late.cells()),
      2e-3);
}

TEST(Conservation, HoldsAtOneCycleAndALooseThreshold) {
  for (const std::string boundary : {"periodic", "wall"}) {
    const Statistics statistics = solve("sod", {"problem.boundary=" + boundary, "method.cycles=1",
                                                "adaptivity.refine=1e-3", "time={end: 0.5, steps: 1250}"})
                                      .statistics;
    for (const int c : {0, 1, 2}) {
      if (c == 1 && boundary == "wall") continue;
      EXPECT_NEAR(statistics.totals_final[c], statistics.totals_initial[c], 1e-12 * statistics.magnitude[c])
          << boundary;
    }
  }
}

TEST(InitialData, AJumpOnAFaceStaysSharpWhateverTheRounding) {
  for (const char* condition : {"x < 0.3", "x <= 0.3", "x < 0.1 * 3", "x * 10 < 3"}) {
    const Simulation simulation(
        shipped("transonic_rarefaction", {fmt::format("problem.initial='{} ? -1 : 1'", condition)}).settings);
    const Snapshot snapshot = simulation.snapshot();
    for (const ElementSnapshot* leaf : snapshot.leaves()) {
      for (const double u : leaf->values) ASSERT_EQ(u, leaf->x(0) < 0.3 ? -1 : 1) << condition;
    }
  }
}

TEST(InitialData, AreRefusedWhereTheirSquaresWouldOverflow) {
  EXPECT_THROW(Simulation(shipped("transonic_rarefaction", {"problem.initial=1e200"}).settings), InvalidData);
}

TEST(InitialData, AJumpInsideAnElementIsConservativeAndMonotone) {
  const Simulation simulation(
      shipped("transonic_rarefaction", {"problem.initial='x < 1 / pi ? 2 : 1'"}).settings);
  EXPECT_NEAR(simulation.statistics().totals_initial[0], 1 + 1 / pi, 1e-13);
  EXPECT_LT(overshoot(simulation.snapshot(), 1, 2), 1e-13);
}

TEST(ScalarShocks, ASineWaveBreaks) {
  const auto exact = [](double x) {
    return lax_oleinik([](double y) { return y / 2 - std::cos(2 * pi * y) / (2 * pi); }, 1.5, x, 0.4);
  };
  const Result result = solve("burgers_sine");
  EXPECT_LE(checked_error(result, cells_of(exact)), 2e-3);
  const double high = exact(0.7 - 1e-6);
  const double low = exact(0.7 + 1e-6);
  EXPECT_LE(overshoot(result.snapshot, low, high), 0.01 * (high - low));
}

TEST(ScalarShocks, ATransonicJumpOpens) {
  const Result result = solve("transonic_rarefaction");
  EXPECT_LE(checked_error(result, cells_of([](double x) { return std::clamp((x - 0.5) / 0.3, -1.0, 1.0); })),
            3e-3);
  EXPECT_LE(overshoot(result.snapshot, -1, 1), 0.02);
}

TEST(ScalarShocks, TrafficFlow) {
  const auto flux = [](double u) { return u * (1 - u); };
  const auto exact = [&](double x) {
    return x < 0.22 ? scalar_riemann(flux, 0.3, 1, (x - 0.3) / 0.35)
                    : scalar_riemann(flux, 1, 0.1, (x - 0.6) / 0.35);
  };
  EXPECT_LE(checked_error(solve("traffic"), cells_of(exact)), 3e-3);
}

TEST(ScalarShocks, BuckleyLeverett) {
  const auto flux = [](double u) { return 4 * u * u / (4 * u * u + (1 - u) * (1 - u)); };
  const auto exact = cells_of(
      [&](double x) {
        return x < 0 ? scalar_riemann(flux, 0, 1, (x + 0.5) / 0.4) : scalar_riemann(flux, 1, 0, x / 0.4);
      },
      -1, 1);
  const double error = checked_error(solve("buckley_leverett"), exact);
  EXPECT_LE(error, 4e-3);
  EXPECT_LE(checked_error(solve("buckley_leverett", {"tolerance=2e-4"}), exact), 0.7 * error)
      << "a wrong weak solution would not converge";
}

/// COPPICE_RIEMANN_PROBLEMS=200 runs more of them.
void check_random_tubes(const Changes& method) {
  const char* wanted = std::getenv("COPPICE_RIEMANN_PROBLEMS");
  std::mt19937 random(7);
  double worst = 0;
  for (int k = wanted != nullptr ? std::stoi(wanted) : 20; k > 0; --k) {
    const Tube tube = random_tube(random);
    SCOPED_TRACE(tube.changes()[0] + " " + tube.changes()[1]);
    Changes changes = tube.changes();
    changes.insert(changes.end(), method.begin(), method.end());
    const std::vector<double> exact = tube.cells();
    const double error =
        checked_error(solve("sod", changes), exact) / *std::max_element(exact.begin(), exact.end());
    EXPECT_LE(error, 1e-2);
    worst = std::max(worst, error);
  }
  testing::Test::RecordProperty("worst_relative_error", std::to_string(worst));
}

TEST(RandomRiemannProblems, FinishPositiveAndNearTheExactSolution) { check_random_tubes({}); }

TEST(RandomRiemannProblems, DoSoWithLocalSteps) {
  check_random_tubes({"method.coupling=local_steps", "time.steps=125"});
}

TEST(RandomRiemannProblems, DoSoWithLocalExplicitSteps) {
  check_random_tubes({"method={coupling: local_steps, sweeper: imex_ab2, sweeps: 1}", "time.steps=null",
                      "time.cfl=1.3", "levels={elements: [40, 80, 160, 320], degree: 4, nodes: 4}"});
}

TEST(RandomRiemannProblems, AMirroredProblemGivesTheMirroredResult) {
  std::mt19937 random(8);
  for (const Tube& tube : {kSod, random_tube(random), random_tube(random)}) {
    std::vector<double> cells = solve("sod", tube.mirrored().changes()).cells();
    std::reverse(cells.begin(), cells.end());
    EXPECT_LT(mean_difference(solve("sod", tube.changes()).cells(), cells),
              1e-8 * *std::max_element(cells.begin(), cells.end()));
  }
}

Result with_tolerance(const std::string& tolerance, const Tube& tube, Changes changes = {}) {
  for (const std::string& change : tube.changes()) changes.push_back(change);
  changes.insert(changes.end(),
                 {"tolerance=" + tolerance, "levels=null", "adaptivity=null", "time.steps=null"});
  return solve("sod", changes);
}

TEST(ShocksWithATolerance, ALoneContactStaysSharp) {
  constexpr Tube kContact{{10, 1, 1}, {1, 1, 1}, 0.6, 0.3};
  const Result result = with_tolerance("3e-3", kContact);
  EXPECT_LE(checked_error(result, kContact.cells()), 2e-2);
  EXPECT_LE(overshoot(result.snapshot, 1, 10), 0.9);
}

TEST(ShocksWithATolerance, ColdStreamsCollide) {
  constexpr Tube kNoh{{1, 1, 1e-6}, {1, -1, 1e-6}, 0.6};
  EXPECT_LE(mean_difference(with_tolerance("1e-2", kNoh).cells(), kNoh.cells()), 0.2);
}

TEST(ShocksWithATolerance, AHypersonicShockEntersThroughABoundary) {
  constexpr Tube kJet{{5.968, 30, 1082}, {1, 0, 1}, 0.015, 0};
  const Result result = with_tolerance("1e-2", kJet,
                                       {"problem.boundary={left: {type: dirichlet, density: 5.968, velocity: "
                                        "30, pressure: 1082}, right: wall}"});
  EXPECT_LE(checked_error(result, kJet.cells()), 2e-2);
  EXPECT_LE(overshoot(result.snapshot, 0, 5.968), 0.05 * 5.968);
}

TEST(ShocksWithATolerance, AJumpInAViscousGasHasABoundedDepth) {
  const Result result =
      with_tolerance("1e-3", kSod, {"problem.equation=navier_stokes", "problem.viscosity=1e-3"});
  EXPECT_LE(checked_error(result, kSod.cells()), 2e-2);
  EXPECT_LE(result.statistics.steps, 1000);
}

TEST(ShocksWithATolerance, AViscousFlowAgainstAWallIsNoDiscontinuity) {
  const Result result =
      with_tolerance("1e-4", {{1, 0.5, 1}, {1, 0.5, 1}, 0.1},
                     {"problem.equation=navier_stokes", "problem.viscosity=0.01", "problem.boundary=wall"});
  EXPECT_TRUE(result.warnings.empty());
}

TEST(ShocksWithATolerance, ImproveAsItFalls) {
  for (const auto& [name, exact, bound] : standard_problems()) {
    double previous = HUGE_VAL;
    for (const std::string tolerance : {"1e-1", "1e-2", "1e-3"}) {
      const Result result = solve(name, {"tolerance=" + tolerance, "levels=null", "method=null",
                                         "adaptivity=null", "time.steps=null", "time.step=null"});
      const double error = checked_error(result, exact);
      EXPECT_LT(error, previous) << name << " at " << tolerance;
      EXPECT_FALSE(result.warnings.empty()) << name << " at " << tolerance;
      RecordProperty(fmt::format("{}_at_{}", name, tolerance), fmt::format("{:.2e}", error));
      previous = error;
    }
    EXPECT_TRUE(name != "shu_osher" || previous <= 6e-3) << previous;
  }
}

}  // namespace
}  // namespace coppice::test
