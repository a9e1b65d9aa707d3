#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <fstream>

#include "support/dahlquist.hpp"
#include "support/runs.hpp"
#include "time/local_error.hpp"
#include "time/runge_kutta.hpp"
#include "time/sweeper.hpp"

namespace coppice::test {
namespace {

constexpr std::array kSweepers{SweeperKind::si1, SweeperKind::si2, SweeperKind::imex_euler};

nlohmann::json read_reference(const std::string& name) {
  return nlohmann::json::parse(std::ifstream(source("reference/" + name + ".json")));
}

/// The end of a step of length 1 from u = 1, after the predictor and each of `sweeps` corrections. It follows
/// the formulas for the values themselves, where the sweepers solve for their changes.
std::vector<Complex> by_the_formulas(SweeperKind kind, Complex convective, double diffusive, int nodes,
                                     int sweeps) {
  const Collocation& rule = radau_collocation(nodes);
  std::vector<Complex> old(nodes + 1);  // with zeros, a sweep is the predictor
  std::vector<Complex> ends;
  for (int k = 0; k <= sweeps; ++k) {
    std::vector<Complex> u{1};
    for (int m = 1; m <= nodes; ++m) {
      const double h = rule.gap(m);
      const Complex implicit =
          diffusive + (kind == SweeperKind::imex_euler ? 0 : h / 2) * convective * convective;
      Complex known = u[m - 1] - h * implicit * old[m];
      for (int j = 1; j <= nodes; ++j)
        known += rule.node_to_node(m - 1, j - 1) * (convective + diffusive) * old[j];
      u.push_back((known + h * convective * (u[m - 1] - old[m - 1])) / (1.0 - h * implicit));
      if (kind == SweeperKind::si2) u[m] = (known + h * convective * (u[m] - old[m])) / (1.0 - h * implicit);
    }
    ends.push_back(u.back());
    old = u;
  }
  return ends;
}

TEST(Collocation, MatchesPySdc) {
  const auto rules = read_reference("radau_collocation")["rules"];
  ASSERT_GE(rules.size(), 5);
  for (const auto& expected : rules) {
    const Collocation& rule = radau_collocation(expected["M"]);
    for (int m = 0; m < rule.count; ++m) {
      EXPECT_NEAR(rule.nodes[m], expected["nodes"][m], 4e-15);
      EXPECT_NEAR(rule.weights[m], expected["weights"][m], 4e-15);
      for (int j = 0; j < rule.count; ++j) EXPECT_NEAR(rule.node_to_node(m, j), expected["S"][m][j], 4e-15);
    }
  }
}

TEST(Sweeper, ImexEulerMatchesPySdcSweepBySweep) {
  const auto cases = read_reference("imex_sdc_dahlquist")["cases"];
  ASSERT_FALSE(cases.empty());
  for (const auto& expected : cases) {
    Dahlquist problem({expected["lambda_explicit"][0], expected["lambda_explicit"][1]},
                      expected["lambda_implicit"]);
    Slab slab(problem, expected["M"]);
    slab.begin(problem.one, 1);
    for (Field& u : slab.u) u.assign(problem.one);
    const auto sweeper = make_sweeper(SweeperKind::imex_euler);
    for (const auto& end : expected["u_end"]) {
      sweeper->correct(slab);
      EXPECT_LE(Dahlquist::error(slab.u.back(), {end[0], end[1]}), 1e-13) << expected.dump();
    }
  }
}

TEST(Sweeper, EveryKindFollowsItsFormulasSweepBySweep) {
  const Complex convective(0, 2.5);
  for (const SweeperKind kind : kSweepers) {
    for (const int nodes : {1, 3, 5}) {
      Dahlquist problem(convective, -0.4);
      Slab slab(problem, nodes);
      slab.begin(problem.one, 1);
      const auto sweeper = make_sweeper(kind);
      sweeper->predict(slab);
      for (const Complex end : by_the_formulas(kind, convective, -0.4, nodes, 4)) {
        EXPECT_LE(Dahlquist::error(slab.u.back(), end), 1e-13 * (1 + std::abs(end)))
            << static_cast<int>(kind);
        sweeper->correct(slab);
      }
    }
  }
}

TEST(Sweeper, TheLaxWendroffTermDampsAWaveThatImexEulerAmplifies) {
  const Complex z(0, 10);
  for (const auto& [kind, factor] :
       {std::pair{SweeperKind::imex_euler, 1.0 + z}, {SweeperKind::si1, (1.0 + z) / (1.0 - z * z / 2.0)}}) {
    Dahlquist problem(z, 0);
    Slab slab(problem, 1);
    slab.begin(problem.one, 1);
    make_sweeper(kind)->predict(slab);
    EXPECT_LE(Dahlquist::error(slab.u.back(), factor), 1e-14);
    EXPECT_EQ(Dahlquist::error(slab.u.back(), 0) < 1, kind == SweeperKind::si1);
  }
}

TEST(Sweeper, ImexAb2IsOfSecondOrderForWavesAndGainsOneWithASweep) {
  const auto error = [](double size, int sweeps) {
    const Complex z(0, size);
    Dahlquist problem(z, 0);
    Slab slab(problem, 12);  // the first substep is Euler's, and very short
    slab.begin(problem.one, 1);
    const auto sweeper = make_sweeper(SweeperKind::imex_ab2);
    sweeper->predict(slab);
    if (sweeps > 0) sweeper->correct(slab);
    return Dahlquist::error(slab.u.back(), std::exp(z));
  };
  EXPECT_NEAR(std::log2(error(0.8, 0) / error(0.4, 0)), 3, 0.1);
  EXPECT_NEAR(std::log2(error(0.8, 1) / error(0.4, 1)), 4, 0.1);
}

TEST(Sweeper, ImexLuPredictsToTheThirdOrderAndDampsStiffModes) {
  const auto error = [](Complex z) {
    Dahlquist problem({0, z.imag()}, z.real());
    Slab slab(problem, 12);  // the first two substeps are of lower orders, and very short
    slab.begin(problem.one, 1);
    make_sweeper(SweeperKind::imex_lu)->predict(slab);
    return Dahlquist::error(slab.u.back(), std::exp(z));
  };
  EXPECT_NEAR(std::log2(error({-0.2, 3}) / error({-0.1, 1.5})), 4, 0.3);
  EXPECT_LT(error({-1e4, 0}), 1e-6);
}

TEST(Sweeper, EveryKindConvergesToRadauIia) {
  const Complex z(-2, 0.7);
  const Complex pade =
      (1.0 + 2.0 * z / 5.0 + z * z / 20.0) / (1.0 - 3.0 * z / 5.0 + 3.0 * z * z / 20.0 - z * z * z / 60.0);
  for (const SweeperKind kind :
       {SweeperKind::si1, SweeperKind::si2, SweeperKind::imex_euler, SweeperKind::imex_lu}) {
    Dahlquist problem({0, z.imag()}, z.real());
    Slab slab(problem, 3);
    slab.begin(problem.one, 1);
    const auto sweeper = make_sweeper(kind);
    sweeper->predict(slab);
    for (int k = 0; k < 40; ++k) sweeper->correct(slab);
    EXPECT_LE(Dahlquist::error(slab.u.back(), pade), 1e-14);
  }
}

/// What Radau IIA makes of e^z: its Padé approximant of the degrees M - 1 and M.
Complex radau_iia(int nodes, Complex z) {
  const auto series = [&](int degree, Complex x) {
    Complex term = 1;
    Complex sum = 1;
    for (int j = 1; j <= degree; ++j) sum += term *= x * ((degree - j + 1.0) / (j * (2 * nodes - j)));
    return sum;
  };
  return series(nodes - 1, z) / series(nodes, -z);
}

/// A step of length 1 from u = 1.
void sweep_linearized(Dahlquist& problem, Slab& slab, int sweeps) {
  slab.begin(problem.one, 1);
  const auto sweeper = make_sweeper(SweeperKind::linearized);
  sweeper->predict(slab);
  for (int k = 0; k < sweeps; ++k) sweeper->correct(slab);
}

TEST(LinearizedSweeper, ConvergesToRadauIiaForAnyStiffness) {
  for (int nodes = 1; nodes <= 8; ++nodes) {
    for (const Complex z : {Complex(-2, 0.7), {0, 8}, {0, 1e4}, {-30, 30}, {-1e8, 0}}) {
      Dahlquist problem({0, z.imag()}, z.real());
      Slab slab(problem, nodes);
      sweep_linearized(problem, slab, 250);
      EXPECT_LE(Dahlquist::error(slab.u.back(), radau_iia(nodes, z)), 1e-13) << nodes << " nodes, z = " << z;
    }
  }
}

// Only Weiser's choice of D makes the iteration nilpotent there.
TEST(LinearizedSweeper, RemovesAnInfinitelyStiffErrorInMSweeps) {
  for (int nodes = 2; nodes <= 7; ++nodes) {
    Dahlquist problem(0, -1e14);
    Slab slab(problem, nodes);
    sweep_linearized(problem, slab, nodes - 1);
    for (int m = 1; m <= nodes; ++m) EXPECT_LE(Dahlquist::error(slab.u[m], 0), 1e-10) << nodes;
  }
}

TEST(LinearizedSweeper, AmplifiesNoWaveWithItsDefaultSweeps) {
  const auto amplification = [](int nodes, int sweeps) {
    double maximum = 0;
    for (double y = 0.5; y < 100; y *= 1.05) {
      Dahlquist problem({0, y}, 0);
      Slab slab(problem, nodes);
      sweep_linearized(problem, slab, sweeps);
      maximum = std::max(maximum, Dahlquist::error(slab.u.back(), 0));
    }
    return maximum - 1;
  };
  for (int nodes = 1; nodes <= 9; ++nodes)
    EXPECT_LE(amplification(nodes, default_sweeps(nodes, SweeperKind::linearized)), 1e-13) << nodes;
  EXPECT_GT(amplification(5, default_sweeps(5, SweeperKind::si1)), 1e-4);
}

TEST(LocalError, IsThatOfRadauIia) {
  for (int nodes = 2; nodes <= 7; ++nodes) {
    for (const Complex direction : {Complex(0, 1), {-0.6, 0.8}, {-1, 0}}) {
      const Complex z = 0.2 * nodes * direction;
      Dahlquist problem({0, z.imag()}, z.real());
      Slab slab(problem, nodes);
      sweep_linearized(problem, slab, 60);
      LocalError error;
      error.estimate(slab);
      const double ratio = Dahlquist::error(error.total, 0) / std::abs(radau_iia(nodes, z) - std::exp(z));
      EXPECT_NEAR(std::log(ratio), 0, std::log(2.5)) << nodes << " nodes, z = " << z;
    }
  }
}

TEST(LocalError, SeesAWaveThatTheStepWipesOutButExpectsItToFade) {
  Dahlquist problem({0, 1e3}, 0);
  Slab slab(problem, 4);
  sweep_linearized(problem, slab, 20);
  LocalError error;
  error.estimate(slab);
  EXPECT_NEAR(Dahlquist::error(error.total, 0), 0.5, 0.01);
  EXPECT_LT(Dahlquist::error(error.undamped, 0), 0.01);
}

TEST(RungeKutta, HasALocalErrorOfFourthOrderWithAnyMass) {
  const Complex z(-2, 0.7);
  for (const IntegratorKind kind : {IntegratorKind::ars443, IntegratorKind::tvd_rk3}) {
    Dahlquist problem({0, z.imag()}, z.real());
    const auto error = [&](double step) {
      Field u;
      RungeKutta(problem, kind).advance(problem.one, step, u);
      return Dahlquist::error(u, std::exp(step * z));
    };
    EXPECT_NEAR(std::log2(error(0.02) / error(0.01)), 4, 0.1);
  }
}

}  // namespace
}  // namespace coppice::test
