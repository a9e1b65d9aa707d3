#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

#include "results/exact_error.hpp"
#include "simulation/simulation.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

/// The lowest order of any variable between `key` = `count` and twice that.
double order(const std::function<CheckedCase(const Changes&)>& make, Changes changes, const std::string& key,
             int count) {
  changes.push_back(fmt::format("{}={}", key, count));
  const Result coarse = solve(make(changes));
  changes.back() = fmt::format("{}={}", key, 2 * count);
  return lowest_order(coarse, solve(make(changes)));
}

CheckedCase wave_packet(const Changes& changes) { return shipped("wave_packet", changes); }
CheckedCase gas(const Changes& changes) { return shipped("manufactured_gas", changes); }

CheckedCase forced_burgers(const Changes& changes) {
  return from_text(R"(
    problem:
      equation: burgers
      viscosity: 0.05
      domain: [0, 2 * pi]
      boundary: periodic
      exact: 1 + sin(x - 2 * t)
      source: (sin(x - 2 * t) - 1) * cos(x - 2 * t) + viscosity * sin(x - 2 * t)
    time: {end: 1, steps: 40}
    levels: {elements: 8, degree: 9, nodes: 4})",
                   changes);
}

double estimate_per_error(const Changes& changes) {
  const Result result = solve("wave_packet", changes);
  double estimate = 0;
  for (const ElementSnapshot* leaf : result.snapshot.leaves())
    estimate = std::hypot(estimate, leaf->estimate_space + leaf->estimate_time);
  return estimate / result.error;
}

TEST(WavePacket, ConvergesToRadauIia) {
  // From the stability function of Radau IIA, wave by wave.
  const std::vector expected{2.6350e-2, 1.0616e-3, 2.2560e-5, 2.8896e-7, 2.4612e-9};
  for (int nodes = 2; nodes <= 6; ++nodes) {
    for (const char* method : {"method={sweeps: 60}", "method={sweeps: 60, sweeper: linearized}",
                               "method={sweeps: 60, sweeper: linearized, coupling: leaves}"}) {
      EXPECT_NEAR(
          solve("wave_packet", {fmt::format("levels.nodes={}", nodes), method}).error / expected[nodes - 2],
          1, 1e-3)
          << method;
    }
  }
}

TEST(WavePacket, HasTheDesignOrderInSpace) {
  for (const int degree : {2, 3, 4, 5}) {
    EXPECT_NEAR(
        order(wave_packet, {fmt::format("levels.degree={}", degree), "time.steps=4"}, "levels.elements", 256),
        degree + 1, 0.2);
  }
}

TEST(WavePacket, HasTheDesignOrderInTime) {
  for (const int nodes : {2, 3, 4}) {
    EXPECT_NEAR(
        order(wave_packet, {fmt::format("levels.nodes={}", nodes), "method.sweeps=60"}, "time.steps", 8),
        2 * nodes - 1, 0.2);
  }
}

TEST(WavePacket, EstimatesBoundTheError) {
  std::vector<Changes> runs;
  for (int degree = 3; degree <= 13; ++degree)
    runs.push_back({fmt::format("levels.degree={}", degree), "time.end=1e-3"});
  for (int sweeps = 1; sweeps <= 16; ++sweeps) runs.push_back({fmt::format("method.sweeps={}", sweeps)});
  for (const Changes& changes : runs) {
    const double ratio = estimate_per_error(changes);
    EXPECT_GE(ratio, 1) << changes[0];
    EXPECT_LE(ratio, 20) << changes[0];
  }
}

TEST(WavePacket, TheEstimateFollowsTheModelOfTheDecay) {
  const double usual = estimate_per_error({"levels.degree=8"});
  EXPECT_GT(estimate_per_error({"levels.degree=8", "adaptivity.decay=algebraic"}), usual);
  EXPECT_NE(estimate_per_error({"levels.degree=8", "adaptivity.fit_modes=6"}), usual);
}

TEST(RungeKutta, HasThirdOrder) {
  for (const std::string integrator : {"method.integrator=ars443", "method.integrator=tvd_rk3"}) {
    EXPECT_NEAR(order(forced_burgers, {integrator}, "time.steps", 600), 3, 0.1) << integrator;
    EXPECT_NEAR(order(gas, {integrator, "levels.degree=12", "levels.elements=4", "problem.viscosity=5e-4"},
                      "time.steps", 400),
                3, 0.1)
        << integrator;
    EXPECT_LT(solve(forced_burgers({integrator, "time.steps=600", "problem.boundary=dirichlet"})).imbalance(),
              1e-13);
  }
}

TEST(NavierStokes, HasTheDesignOrderOnAManufacturedSolution) {
  for (const std::string boundary : {"problem.boundary=periodic", "problem.boundary=dirichlet"}) {
    for (const int degree : {3, 4}) {
      EXPECT_GT(
          order(gas,
                {boundary, fmt::format("levels.degree={}", degree), "time.steps=100", "method.sweeps=30"},
                "levels.elements", 16),
          degree + 0.7)
          << boundary;
    }
  }
  EXPECT_NEAR(order(gas, {"levels.degree=10", "levels.nodes=3", "method.sweeps=30"}, "time.steps", 20), 5,
              0.3);
}

TEST(NavierStokes, EverySolverAndSweeperGivesTheSameSolution) {
  const Snapshot direct = solve("manufactured_gas", {"method.sweeps=20"}).snapshot;
  for (const char* change :
       {"method.linear_solver=iterative", "method.lax_wendroff=matrix", "method.sweeper=si2",
        "method.sweeper=linearized", "method.predictor=linearized"}) {
    EXPECT_LT(max_difference(solve("manufactured_gas", {"method.sweeps=20", change}).snapshot, direct), 1e-9)
        << change;
  }
}

TEST(NavierStokes, AnUnstableRunThatTheLimiterKeepsFiniteSaysSo) {
  EXPECT_TRUE(solve("manufactured_gas").warnings.empty());
  EXPECT_EQ(solve("manufactured_gas", {"method.integrator=tvd_rk3", "time.steps=200"}).warnings.size(), 1);
}

// Level 1 alone is wrong by about 0.1, so it gives no start for the others.
TEST(Adaptivity, SeesDataThatAreSymmetricInEachElement) {
  const Changes sine{"problem.exact.u=exp(-viscosity * 4 * pi^2 * t) * sin(2 * pi * (x - t))",
                     "time={end: 0.5, steps: 200}"};
  for (const char* levels : {"levels={elements: [2, 4, 8, 16], degree: 3, nodes: 3}",
                             "levels={elements: 1, degree: [4, 24], nodes: 5}"}) {
    EXPECT_LT(solve("wave_packet", {sine[0], sine[1], levels, "method.start=predictor"}).error, 1e-5)
        << levels;
  }
}

TEST(NavierStokes, AWallIsAMirror) {
  const auto run = [](const Changes& changes) {
    return solve(from_text(R"(
      problem:
        equation: navier_stokes
        viscosity: 0.01
        domain: [0, 1]
        boundary: wall
        initial: {density: 1 + 0.2 * cos(pi * x), velocity: 0.2 * sin(pi * x), pressure: 1}
      time: {end: 0.3, steps: 40}
      levels: {elements: 8, degree: 8, nodes: 4})",
                           changes))
        .snapshot;
  };
  EXPECT_LT(max_difference(run({}),
                           run({"problem.domain=[0, 2]", "problem.boundary=periodic", "levels.elements=16"})),
            1e-8);
}

TEST(Boundaries, WavesEnterStablyThroughANeumannEnd) {
  const auto run = [](const char* problem, int elements) {
    return solve(from_text(R"(
      time: {end: 2, cfl: 0.5}
      levels: {degree: 5, nodes: 4}
      method: {sweeps: 20})",
                           {fmt::format("problem={{domain: [0, 1], boundary: neumann, {}}}", problem),
                            fmt::format("levels.elements={}", elements)}));
  };
  for (const char* problem :
       {"equation: convection_diffusion, velocity: 1, viscosity: 0, exact: sin(3 * (x - t))",
        "equation: convection_diffusion, velocity: -1, viscosity: 0, exact: sin(3 * (x + t))",
        "equation: euler, exact: {density: 2 + sin(3 * x - t), velocity: 1 / 3, pressure: 1}"}) {
    EXPECT_LT(run(problem, 16).error, 1e-8) << problem;
    EXPECT_GT(lowest_order(run(problem, 8), run(problem, 16)), 5.5) << problem;
  }
}

TEST(Boundaries, KeepTheDesignOrder) {
  for (const char* boundary :
       {"dirichlet", "neumann",
        "{left: {type: dirichlet, u: 1 - sin(2 * t)}, right: {type: neumann, u: cos(2 * t)}}"}) {
    const Changes changes{fmt::format("problem.boundary={}", boundary), "levels.degree=4", "time.steps=100",
                          "method.sweeps=30"};
    EXPECT_GT(order(forced_burgers, changes, "levels.elements", 32), 4.7) << boundary;
    EXPECT_LT(solve(forced_burgers(changes)).imbalance(), 1e-13) << boundary;
  }
  EXPECT_GT(order(gas,
                  {"problem.boundary={left: dirichlet, right: neumann}", "levels.degree=4", "time.steps=100",
                   "method.sweeps=30"},
                  "levels.elements", 16),
            4.5);
}

TEST(Boundaries, DataThatDependOnTimeReachRefinedElements) {
  const Changes front_enters{"problem.domain=[-0.3, 0.2]", "levels.elements=[10, 20, 40]", "time.end=0.25",
                             "time.steps=62"};
  const Result result = solve("burgers_front", front_enters);
  EXPECT_EQ(result.snapshot.leaves().front()->level, 2);
  EXPECT_LT(result.error, 1e-7);
  EXPECT_LT(result.imbalance(), 1e-13);
}

TEST(Frames, ComeFromTheCollocationPolynomialAndChangeNothing) {
  for (const Changes& method :
       {Changes{"levels.nodes=6"},
        Changes{"levels={elements: [4, 8], degree: 9, nodes: 6}", "adaptivity.refine=1e-9",
                "method={coupling: leaves, sweeper: linearized}"},
        Changes{"method.integrator=ars443", "time.steps=1000"}}) {
    const CheckedCase input = forced_burgers(method);
    Simulation simulation(input.settings);
    while (!simulation.finished()) {
      const StepRecord& step = simulation.advance();
      ASSERT_LT(error_l2(simulation.snapshot(step.time - 0.37 * step.size), input.settings.problem), 2e-8);
    }
    const Result unwatched = solve(input);
    EXPECT_EQ(max_difference(simulation.snapshot(), unwatched.snapshot), 0);
    EXPECT_EQ(simulation.statistics().element_solves, unwatched.statistics.element_solves);
  }
}

}  // namespace
}  // namespace coppice::test
