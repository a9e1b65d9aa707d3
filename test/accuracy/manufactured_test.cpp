#include "support/manufactured.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

namespace coppice::test {
namespace {

struct Feature {
  const char* name;
  std::string problem;
  int coarse_elements = 2;  ///< for the order in time
};

const std::string kUnit = "domain: [0, 1], ";
const std::string kWave = kUnit + "boundary: dirichlet, exact: 2 + sin(4 * x - 2 * t), ";
const std::string kRing = kUnit + "boundary: periodic, exact: 2 + sin(2 * pi * x - 2 * t), ";
const std::string kBall =
    kUnit + "boundary: {left: wall, right: dirichlet}, exact: 2 + cos(4 * x) * sin(2 * t + 1) + x^2, ";
const std::string kPair =
    "equation: system, variables: [a, b], exact: {a: 2 + sin(2 * pi * x - 2 * t), b: 2 + cos(2 * pi * x + "
    "t)}, " +
    kUnit;
const std::string kHeat = "equation: convection_diffusion, velocity: 0, ";

const std::vector<Feature> kFeatures{
    {"Reaction", kRing + kHeat + "viscosity: 0.02, source: u * (1 - u) * (1 + x * (1 - x) * t)"},
    {"Velocity", kWave + "equation: convection_diffusion, velocity: 1 + x * cos(t) / 2"},
    {"Flux", kWave + "equation: scalar, flux: (1 + x^2 + t) * u^2 / 8"},
    {"Viscosity", kWave + kHeat + "viscosity: 0.02 * (1 + x + t)"},
    {"NonlinearViscosity", kRing + kHeat + "viscosity: 0.01 * u^2"},
    {"Capacity", kWave + "equation: scalar, flux: u, viscosity: 0.02, capacity: exp(x)"},
    {"Materials",
     kUnit + kHeat +
         R"(boundary: dirichlet, viscosity: 'x < 0.37 ? 0.02 : 0.06', capacity: 'x < 0.37 ? 3 : 1',
       exact: '2 + sin(4 * (x < 0.37 ? x : 0.37 + (x - 0.37) / 3) - 2 * t)')"},
    {"CylindricalHeat", kBall + kHeat + "viscosity: 0.05, geometry: cylindrical"},
    {"SphericalHeat", kBall + kHeat + "viscosity: 0.05, geometry: spherical"},
    {"SphericalFlux", kBall + "equation: scalar, flux: -x * u^2 / 4, viscosity: 0.01, geometry: spherical"},
    {"CylindricalDrift",
     kBall + "equation: convection_diffusion, velocity: -0.5, viscosity: 0.02, geometry: cylindrical"},
    {"SphericalWaves",
     kUnit +
         R"(equation: system, variables: [p, v], flux: {p: v, v: p}, source: {v: 2 * p / x}, geometry: spherical,
       boundary: {left: wall, right: dirichlet}, exact: {p: cos(4 * x) * cos(t), v: sin(3 * x) * sin(2 * t + 1)})"},
    {"Area", kWave + "equation: scalar, flux: u^2 / 4, viscosity: 0.02, area: 2 + sin(3 * x)"},
    {"Robin",
     kUnit + kHeat +
         R"(viscosity: 0.05, definitions: {w: 2 + sin(4 * x - 2 * t), slope: 4 * cos(4 * x - 2 * t)}, exact: w,
       boundary: {left: {type: neumann, u: slope + 3 * (u - w)}, right: {type: neumann, u: slope - (u^4 - w^4) / 8}})"},
    {"CrossDiffusion",
     kPair + "boundary: periodic, viscosity: {a: {a: 0.03, b: 0.005 * a}, b: {a: -0.01, b: 0.01 * b}}"},
    {"AVariableAtRest",
     kPair + "boundary: periodic, viscosity: {a: 0.03}, source: {a: b - a^2, b: a * b / 4}"},
    {"HyperbolicSystem",
     kPair + "boundary: periodic, flux: {a: a * b / 4, b: 4 * a + b^2 / 8}, capacity: {b: 2}", 4},
    {"KindsByVariable",
     kPair + R"(viscosity: {a: {a: 0.03, b: 0.01}, b: {a: 0.01, b: 0.04}}, flux: {a: a / 4},
       boundary: {left: {type: {a: dirichlet, b: neumann}}, right: {type: {a: neumann, b: dirichlet}}})"},
    {"AllAtOnce", kUnit + R"(equation: system, variables: [a, b, c], geometry: spherical, positive: [a, b],
       definitions: {k: pi / 0.62, wa: 2 + cos(k * x) * sin(2 * t + 1), slope: -k * sin(k * x) * sin(2 * t + 1),
                     outer: "x < 0.62 ? 0 : 1"},
       exact: {a: wa, b: 2 + cos(k * x) * cos(t) / 2, c: 1 + x^2 * exp(-t)},
       capacity: {a: 1 + outer, b: 1 + x^2}, flux: {a: x * a * b * cos(t) / 8},
       viscosity: {a: {a: 0.01 * (1 + a) * (1 + outer), b: 0.004 * b}, b: 0.03 * (1 + t * x^2)},
       source: {a: outer * c - a * b, b: a^2 / 4, c: sqrt(a) - c * b},
       boundary: {left: wall, right: {type: {a: neumann, b: dirichlet, c: outflow}, a: slope - (a^4 - wa^4) / 8}})"},
};

class Manufactured : public testing::TestWithParam<Feature> {
 protected:
  static Result run(const Changes& changes) {
    Result result = solve(manufactured(GetParam().problem, changes));
    EXPECT_LT(result.imbalance(), 1e-13);
    return result;
  }
};

TEST_P(Manufactured, HasTheDesignOrderInSpace) {
  for (const int degree : {3, 4}) {
    const auto with = [&](int elements) {
      return run({"time={end: 0.25, steps: 50}",
                  fmt::format("levels={{elements: {}, degree: {}, nodes: 6}}", elements, degree),
                  "method.sweeper=linearized"});
    };
    EXPECT_GT(lowest_order(with(24), with(48)), degree + 0.75) << degree;
  }
}

/// The mesh is coarse, because stiff boundary data lower the order of any collocation method. Its error drops
/// out of the differences.
TEST_P(Manufactured, HasTheDesignOrderInTime) {
  for (const int nodes : {2, 3}) {
    const auto with = [&](int steps) {
      CheckedCase input = manufactured(
          GetParam().problem,
          {fmt::format("time.steps={}", steps),
           fmt::format("levels={{elements: {}, degree: 3, nodes: {}}}", GetParam().coarse_elements, nodes),
           "method={sweeper: linearized, sweeps: 12}", "shock_capturing.method=none"});
      sample_source_at_nodes(input);
      return solve(input).snapshot;
    };
    const Snapshot middle = with(64);
    const double order = std::log2(max_difference(with(32), middle) / max_difference(middle, with(128)));
    EXPECT_GT(order, 2 * nodes - 1.3) << nodes;
  }
}

TEST_P(Manufactured, IsTheSameByEveryMethod) {
  const auto by = [](const std::string& method) {
    return run(
        {"time={end: 0.02, steps: 200}", "levels={elements: 6, degree: 5, nodes: 3}", "method=" + method});
  };
  const Result linearized = by("{sweeper: linearized}");
  for (const char* method :
       {"{sweeper: si1}", "{sweeper: imex_ab2}", "{sweeper: si2, linear_solver: iterative}",
        "{integrator: ars443}", "{integrator: tvd_rk3}"})
    EXPECT_LT(max_difference(by(method).snapshot, linearized.snapshot), 0.01 * linearized.error) << method;
}

TEST_P(Manufactured, MeetsAToleranceUnderEveryCoupling) {
  for (const char* coupling : {"leaves", "cycles", "local_steps"}) {
    const Result result = run({"tolerance=1e-7", "levels={elements: 3, degree: 6}",
                               fmt::format("method.coupling={}", coupling), "time.end=0.25"});
    EXPECT_LT(result.error, 3e-7) << coupling;
    EXPECT_GT(result.statistics.mean_active().size(), 1U) << coupling;
  }
}

/// Without a last sweep, the finest level takes its balance from the coarser one.
TEST_P(Manufactured, KeepsTheBalanceThroughVCycles) {
  const Result both =
      run({"time={end: 0.1, steps: 20}", "levels={elements: [5, 10], degree: [3, 4], nodes: [2, 3]}",
           "adaptivity.criterion=none", "method.cycles=6"});
  const Result finest = run({"time={end: 0.1, steps: 20}", "levels={elements: 10, degree: 4, nodes: 3}"});
  EXPECT_LT(both.error, 3 * finest.error);
}

INSTANTIATE_TEST_SUITE_P(Each, Manufactured, testing::ValuesIn(kFeatures),
                         [](const auto& info) { return info.param.name; });

/// Sound in a closed ball or cylinder, so weak that it is linear to 1e-14.
CheckedCase radial_sound(const std::string& geometry, const Changes& changes) {
  CheckedCase input = from_text(
      R"({problem: {equation: euler, domain: [0, 1], boundary: wall, exact: {density: 1, velocity: 0, pressure: 1}},
                             time: {end: 0.5, steps: 20}})",
      changes);
  constexpr double kAmplitude = 1e-7;
  const bool ball = geometry == "spherical";
  const double k = ball ? 7.725251836937707 : 7.015586669815619;  // the second zero of the velocity
  const auto bessel = [=](unsigned order, double x) {
    return ball ? std::sph_bessel(order, k * x) : std::cyl_bessel_j(order, k * x);
  };
  const auto density = [=](double x, double t) { return kAmplitude * bessel(0, x) * std::cos(k * t); };
  Problem& problem = input.settings.problem;
  problem.initial =
      problem.exact = {[=](double x, double t) { return 1 + density(x, t); },
                       [=](double x, double t) { return kAmplitude * bessel(1, x) * std::sin(k * t); },
                       [=](double x, double t) { return 1 / 1.4 + density(x, t); }};
  return input;
}

TEST(RadialGas, HasTheDesignOrderUpToTheAxis) {
  for (const std::string geometry : {"cylindrical", "spherical"}) {
    const auto with = [&](int elements) {
      return solve(
          radial_sound(geometry, {"problem.geometry=" + geometry, "method.sweeper=linearized",
                                  fmt::format("levels={{elements: {}, degree: 3, nodes: 4}}", elements)}));
    };
    EXPECT_GT(lowest_order(with(8), with(16)), 3.75) << geometry;
  }
}

TEST(RadialGas, MeetsAToleranceWithoutRefiningTheAxis) {
  for (const std::string geometry : {"cylindrical", "spherical"}) {
    const Result result =
        solve(radial_sound(geometry, {"problem.geometry=" + geometry, "time={end: 3}", "tolerance=1e-12"}));
    EXPECT_LT(result.error, 3e-12) << geometry;
    EXPECT_LT(result.statistics.steps, 200) << geometry;
  }
}

TEST(RadialGas, IsAsStableUnderSi1AsInThePlane) {
  for (const std::string geometry : {"cylindrical", "spherical"}) {
    const Result result =
        solve(radial_sound(geometry, {"problem.geometry=" + geometry, "time={end: 10, steps: 650}",
                                      "method.sweeper=si1", "levels={elements: 8, degree: 8, nodes: 4}"}));
    EXPECT_LT(result.error, 1e-9) << geometry;  // a hundredth of the wave
  }
}

/// A ball that swells evenly has no viscous stress. In a cylinder the stress is even, and only heats the
/// gas.
TEST(RadialGas, HasTheViscousStressesOfItsGeometry) {
  const auto error = [](const std::string& geometry, const std::string& exact) {
    return solve(
               from_text(
                   R"({problem: {equation: navier_stokes, viscosity: 0.1, domain: [0, 1], boundary: {left: wall, right: dirichlet}},
                               time: {end: 1}, tolerance: 1e-9})",
                   {"problem.geometry=" + geometry, "problem.exact=" + exact}))
        .error;
  };
  EXPECT_LT(error("spherical", "{density: (1 + t)^-3, velocity: x / (1 + t), pressure: (1 + t)^-4.2}"), 3e-9);
  EXPECT_LT(error("cylindrical",
                  "{density: (1 + t)^-2, velocity: x / (1 + t), pressure: (1 + t)^-2.8 * (1 + 0.4 * 4 / "
                  "3 * viscosity * ((1 + t)^1.8 - 1) / 1.8)}"),
            3e-9);
}

TEST(RadialGas, StaysAtRestToRoundOff) {
  for (const char* shape : {"geometry=cylindrical", "geometry=spherical", "area=2 + sin(9 * x) + (x > 0.37)",
                            "area=sin(pi * x)"}) {
    for (const char* method :
         {"{sweeper: si1}", "{sweeper: linearized}", "{integrator: tvd_rk3, over_integration: never}"}) {
      const Result result = solve(from_text(
          R"({problem: {equation: euler, domain: [0, 1], boundary: wall, exact: {density: 1.3, velocity: 0, pressure: 0.7}},
          time: {end: 0.2, steps: 100}, levels: {elements: [5, 10], degree: 4, nodes: 2}, adaptivity: {criterion: none}})",
          {fmt::format("problem.{}", shape), fmt::format("method={}", method)}));
      EXPECT_LT(result.error, 1e-13) << shape << method;
    }
  }
}

}  // namespace

}  // namespace coppice::test
