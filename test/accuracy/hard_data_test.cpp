// Data and problems that samples and local estimates misjudge. The cases are in test/data/tolerance.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "io/text/text.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

CheckedCase hard(const std::string& name, const Changes& changes = {}) {
  return from_text(read_file(source("test/data/tolerance/" + name + ".yaml"), 1 << 20), changes);
}

Result expect_met(const CheckedCase& input) {
  Result result = solve(input);
  EXPECT_LE(result.error, 3 * input.settings.tolerance.value_or(0));
  EXPECT_LE(result.imbalance(), 1e-12);
  EXPECT_THAT(result.warnings, IsEmpty());
  return result;
}

/// For a solution that no formula gives.
CheckedCase with_exact(CheckedCase input, const std::function<double(double, double)>& exact) {
  input.settings.problem.exact = {Function(exact)};
  return input;
}

std::string at(double tolerance) { return fmt::format("tolerance={}", tolerance); }

TEST(Sources, ABoxDeliversItsHeatWhereverItsEdgesLie) {
  for (const double tolerance : {1e-8, 1e-10}) {
    EXPECT_NEAR(expect_met(hard("box_source", {at(tolerance)})).statistics.produced[0], 0.75, 1e-13);
    const Result between_faces = expect_met(
        hard("box_source", {at(tolerance), "problem.source='x > 0.2137 && x < 0.5731'",
                            "problem.exact=0.2 * x - max(x - 0.2137, 0)^2 / 2 + max(x - 0.5731, 0)^2 / 2"}));
    EXPECT_NEAR(between_faces.statistics.produced[0], 3 * (0.5731 - 0.2137), 1e-13);
  }
}

TEST(Sources, AreIntegratedWithoutAToleranceToo) {
  const Result result = solve(
      hard("narrow_source", {"tolerance=null", "levels={elements: 3, degree: 4, nodes: 2}", "time.steps=4"}));
  EXPECT_NEAR(result.statistics.totals_final[0], 1, 1e-12);
}

TEST(Sources, ANarrowOneHeatsABar) {
  const auto series = [](double x, double t) {
    double u = t;
    for (int n = 1; n <= 2000; ++n) {
      const double k = n * std::numbers::pi;
      u -= 2 * std::exp(-std::pow(0.001 * k, 2)) * std::cos(0.37 * k) * std::cos(k * x) *
           std::expm1(-k * k * t) / (k * k);
    }
    return u;
  };
  for (const double tolerance : {1e-3, 1e-8})
    EXPECT_NEAR(
        expect_met(with_exact(hard("narrow_source", {at(tolerance)}), series)).statistics.totals_final[0], 1,
        1e-9);
}

TEST(Sources, OneThatIsNarrowInSpaceAndTimeDeliversItsHeat) {
  for (const char* flash : {"exp(-((x - 0.37) / 1e-5)^2 - ((t - 0.63) / 1e-6)^2) / (pi * 1e-11)",
                            "(abs(x - 0.37) < 1e-5) * (abs(t - 0.63) < 1e-6) / 4e-11",
                            "sech((x - 0.37) / 1e-4)^2 * sech((t - 0.63) / 1e-5)^2 / 4e-9",
                            "max(0, 1 - ((x - 0.37) / 1e-4)^2 - ((t - 0.63) / 1e-4)^2) / (pi * 0.5e-8)"}) {
    const Result result = solve(hard("narrow_source", {"problem.source=" + std::string(flash), at(1e-4)}));
    EXPECT_NEAR(result.statistics.totals_final[0], 1, 1e-4) << flash;
    EXPECT_THAT(result.warnings, IsEmpty()) << flash;
  }
}

TEST(Transport, CarriesAKink) {
  for (const double tolerance : {1e-4, 1e-6, 1e-7}) expect_met(hard("kink_cos2", {at(tolerance)}));
}

TEST(Transport, CarriesAPulseRoundAHundredTimes) {
  for (const double tolerance : {1e-3, 1e-6}) expect_met(hard("transport_pulse_100", {at(tolerance)}));
}

TEST(Transport, AMeshThatFollowsAPulseLeavesLittleInIt) {
  expect_met(hard("transport_pulse_100",
                  {"problem.exact=exp(-3000 * sin(pi * (x - t - 0.5))^2)", "time.end=10", at(1e-7)}));
}

TEST(Transport, TakesInAnOscillationThatStartsFromNoise) {
  for (const double tolerance : {2e-6, 2e-9}) expect_met(hard("oscillating_inflow", {at(tolerance)}));
}

TEST(Transport, RainRunsOffAPlane) { expect_met(hard("rain_on_plane")); }

TEST(Diffusion, FollowsABoundaryThatKeepsDrivingIt) {
  for (const char* method : {"method=null", "method.coupling=cycles", "method.sweeper=si1"}) {
    for (const char* boundary : {"problem.boundary=dirichlet", "problem.boundary=neumann"}) {
      for (const double tolerance : {2e-6, 2e-9}) {
        SCOPED_TRACE(fmt::format("{} {} {}", method, boundary, tolerance));
        expect_met(hard("stokes_layer", {at(tolerance), method, boundary}));
      }
    }
  }
}

TEST(Diffusion, RemovesEarlyMissesAndTheirWarnings) {
  for (const double tolerance : {1e-3, 1e-6, 1e-9}) expect_met(hard("false_warning", {at(tolerance)}));
  expect_met(hard("false_warning", {"method.coupling=cycles", at(1e-4)}));
}

TEST(Breaking, AWaveThatHasNotBrokenIsNotCaptured) {
  const auto by_characteristics = [](double x, double t) {
    double low = -1;
    double high = 1;
    for (int k = 0; k < 60; ++k) {
      const double u = (low + high) / 2;
      (u > std::sin(std::numbers::pi * (x - u * u * t)) ? high : low) = u;
    }
    return low;
  };
  for (const double tolerance : {2.8e-3, 2.8e-6, 2.8e-9})
    expect_met(with_exact(hard("cubic_before_breaking", {at(tolerance)}), by_characteristics));
  expect_met(
      with_exact(hard("cubic_before_breaking", {at(2.8e-9), "problem.viscosity=1e-14"}), by_characteristics));
  EXPECT_THAT(solve(hard("cubic_before_breaking", {"time.end=1.5 / pi", at(2.8e-3)})).warnings,
              ElementsAre(HasSubstr("discontinuity")));
}

TEST(Breaking, AKinkThatEndsInAShockTakesNoMoreLevelsThanThat) {
  const Result result = solve(hard(
      "cubic_before_breaking", {"problem.flux=u^2 / 2", "problem.exact=null", "time.end=0.3", at(1e-8),
                                "problem.initial=max(0, 1 - abs(x - 0.5) / 0.2)", "problem.domain=[0, 1]"}));
  EXPECT_LE(result.statistics.steps, 20000);
  EXPECT_NEAR(result.statistics.totals_final[0], 0.2, 1e-6);
}

TEST(FarDomain, RunsOrNamesTheRounding) {
  expect_met(hard("far_domain"));
  EXPECT_THAT(solve(hard("far_domain", {at(1e-9)})).warnings, ElementsAre(HasSubstr("rounding of x")));
  expect_met(hard("far_domain", {"problem.viscosity=0", "problem.exact=(x - 1e9) / (1 + t)"}));
}

/// Transport at the speed 1 through the unit interval.
CheckedCase carried(const std::string& exact, double end, double tolerance, const Changes& more = {}) {
  Changes changes{"problem.exact='" + exact + "'", fmt::format("time.end={}", end), at(tolerance)};
  changes.insert(changes.end(), more.begin(), more.end());
  return hard("inflow_switch", changes);
}

/// The L2 error on the leaves between two points.
double error_between(const Result& result, const CheckedCase& input, double left, double right) {
  double squares = 0;
  for (const ElementSnapshot* leaf : result.snapshot.leaves()) {
    if (leaf->box.low.x < left || leaf->box.high.x > right) continue;
    for (int i = 0; i <= leaf->degree; ++i) {
      const double exact =
          input.settings.problem.exact[0](leaf->x(leaf->reference_nodes()[i]), result.snapshot.time);
      squares += std::pow(leaf->values[i] - exact, 2) * leaf->box.length() / (leaf->degree + 1);
    }
  }
  EXPECT_GT(squares, 0) << "no leaf lies there";
  return std::sqrt(squares);
}

TEST(Jumps, OneThatEntersLaterIsCaptured) {
  const Result result = solve(hard("inflow_switch"));
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("discontinuity")));
  EXPECT_NEAR(result.statistics.totals_final[0], 0.5, 1e-3);
  EXPECT_LE(result.statistics.steps, 600);
  for (const ElementSnapshot* leaf : result.snapshot.leaves())
    EXPECT_THAT(leaf->values, testing::Each(testing::DoubleNear(0.5, 0.501))) << leaf->box.low.x;
}

TEST(Jumps, OneThatTheToleranceCanBearIsNoDiscontinuity) {
  expect_met(carried("sin(6 * (x - t)) + 1e-5 * (x - t > -0.37)", 1, 1e-4));
  expect_met(carried("1e-13 * (x > 0.5) + exp(-((t - x - 0.6) / 0.1)^2)", 1, 1e-8));
}

TEST(Jumps, OneThatHasLeftDrawsNoWarning) {
  expect_met(carried("sin(6 * (x - t)) + (x - t > 0.9)", 1, 1e-5));
  expect_met(carried("sin(6 * (x - t)) + (t - x > 0.2)", 1.5, 1e-4));
}

TEST(Jumps, LeaveTheRestOfTheDomainUnderControl) {
  for (const char* method : {"method=null", "method.coupling=cycles"}) {
    const CheckedCase input =
        carried("sin(60 * (x - t)) + (x - t > 0.6)", 0.2, 1e-7, {method, "levels.max=4"});
    EXPECT_LE(error_between(solve(input), input, 0, 0.6), 3e-7) << method;
  }
  // A source that swings far faster than the waves move.
  const CheckedCase driven = carried("sin(3000 * t) + (x - t > 0.6)", 0.02, 1e-5,
                                     {"problem.source=3000 * cos(3000 * t)", "levels.max=2"});
  EXPECT_LE(error_between(solve(driven), driven, 0, 0.4), 3e-5);
}

}  // namespace
}  // namespace coppice::test
