// What a jump must not leave behind: ripples, new extrema and reflections.
#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "support/tube.hpp"

namespace coppice::test {
namespace {

constexpr double kAirGamma = 1.4;

Changes operator+(Changes first, const Changes& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Changes that replace the levels and the steps of cases/sod.yaml by a tolerance.
Changes by_tolerance(const std::string& tolerance) {
  return {"tolerance=" + tolerance, "levels=null", "adaptivity=null", "time.steps=null"};
}

double pressure_of(const double* u) { return (kAirGamma - 1) * (u[2] - u[1] * u[1] / (2 * u[0])); }

/// The maximum of `measure(x, state)` over many points of each leaf.
template <class Measure>
double max_over(const Snapshot& snapshot, Measure measure) {
  double worst = 0;
  for (const ElementSnapshot* leaf : snapshot.leaves()) {
    for (int k = -10; k <= 10; ++k) {
      std::vector<double> u;
      leaf->evaluate(k / 10.0, u);
      worst = std::max(worst, measure(leaf->x(k / 10.0), u.data()));
    }
  }
  return worst;
}

/// A shock that runs to the right into air of density and pressure 1, after Rankine and Hugoniot.
struct PlaneShock {
  double mach;
  double velocity_ahead = 0;

  [[nodiscard]] double speed() const { return velocity_ahead + mach * std::sqrt(kAirGamma); }
  [[nodiscard]] GasState behind() const {
    const double density = (kAirGamma + 1) * mach * mach / ((kAirGamma - 1) * mach * mach + 2);
    return {density, speed() - (speed() - velocity_ahead) / density,
            1 + 2 * kAirGamma / (kAirGamma + 1) * (mach * mach - 1)};
  }
  [[nodiscard]] Tube tube(double end, double jump) const {
    return {behind(), {1, velocity_ahead, 1}, end, jump};
  }
};

TEST(Plateaus, NohsIsFlat) {
  const std::string noh = R"(
problem:
  equation: euler
  gamma: 5 / 3
  domain: [-0.5, 0.5]
  boundary: dirichlet
  initial: {density: 1, velocity: "x < 0 ? 1 : -1", pressure: 1e-6}
time: {end: 0.6}
tolerance: 1e-3
)";
  // The density behind the shocks is (γ + 1) / (γ - 1), and they run at (γ - 1) / 2.
  for (const auto& [changes, density] : std::vector<std::pair<Changes, double>>{
           {{}, 4},
           {{"tolerance=1e-2"}, 4},
           {{"levels.degree=3"}, 4},
           {{"levels.degree=9"}, 4},
           {{"problem.gamma=1.4", "time.end=1"}, 6},
           {{"tolerance=null", "levels={elements: [50, 100], degree: 6, nodes: [2, 3]}",
             "adaptivity.refine=1e-4", "time.steps=800"},
            4}}) {
    SCOPED_TRACE(testing::PrintToString(changes));
    const Result result = solve(from_text(noh, changes));
    EXPECT_LE(result.imbalance(), 1e-12);
    EXPECT_LE(max_over(result.snapshot,
                       [exact = density](double x, const double* u) {
                         return std::abs(x) > 0.05 && std::abs(x) < 0.15 ? std::abs(u[0] / exact - 1) : 0;
                       }),
              0.02);
  }
}

TEST(Plateaus, GasThatAShockStopsIsFlat) {
  for (const double mach : {2, 4, 7, 20}) {
    const PlaneShock shock{mach, -PlaneShock{mach}.behind().velocity};
    const Result result = solve("sod", shock.tube(0.5 / shock.speed(), 0.2).changes() + by_tolerance("1e-2"));
    EXPECT_LE(max_over(result.snapshot,
                       [&](double x, const double* u) {
                         return x > 0.3 && x < 0.6 ? std::abs(u[0] / shock.behind().density - 1) : 0;
                       }),
              0.02)
        << "Mach " << mach;
  }
}

/// Within 10 % of the low side and 3 % of the high one, and with the pressure still uniform.
void expect_clean_contact(const Result& result, double high) {
  EXPECT_LE(result.imbalance(), 1e-12);
  EXPECT_GE(result.statistics.minima[0], 0.9);
  EXPECT_EQ(overshoot(result.snapshot, 0.9, 1.03 * high), 0);
  EXPECT_LE(
      max_over(result.snapshot, [](double /*x*/, const double* u) { return std::abs(pressure_of(u) - 1); }),
      1e-8);
}

TEST(Contacts, ADenseSlabStaysWithinItsBounds) {
  const Changes slab{"problem.boundary=periodic", "time.end=1",
                     "problem.initial={density: 'x > 0.3 && x < 0.6 ? 100 : 1', velocity: 1, pressure: 1}"};
  for (const char* tolerance : {"1e-2", "1e-3"}) {
    SCOPED_TRACE(tolerance);
    const Result result = solve("sod", slab + by_tolerance(tolerance));
    expect_clean_contact(result, 100);
    EXPECT_LE(
        mean_difference(result.cells(), cells_of([](double x) { return x > 0.3 && x < 0.6 ? 100 : 1; })),
        0.3);
  }
}

TEST(Contacts, StayWithinTheirBoundsWithEveryMethod) {
  for (const Changes& method : std::vector<Changes>{{},
                                                    by_tolerance("1e-1"),
                                                    {"levels.degree=3"},
                                                    {"levels.degree=9", "time.steps=1000"},
                                                    {"method.coupling=leaves"},
                                                    {"method.integrator=tvd_rk3", "time.steps=4000"}}) {
    for (const Tube& tube :
         {Tube{{1000, 1, 1}, {1, 1, 1}, 0.2, 0.303}, Tube{{10, -1, 1}, {1, -1, 1}, 0.2, 0.7}}) {
      SCOPED_TRACE(testing::PrintToString(tube.changes() + method));
      expect_clean_contact(solve("sod", tube.changes() + method), tube.left.density);
    }
  }
}

TEST(Contacts, ASourceMayCarryAJumpBeyondItsFirstBounds) {
  // u = t + (x < 0.3 + t + t² / 2 ? 2 : 0)
  const Result result = solve(
      "transonic_rarefaction",
      {"problem.initial='x < 0.3 ? 2 : 0'", "problem.source=1", "problem.boundary=outflow", "time.end=0.3"});
  const auto exact = [](double x) { return x < 0.645 ? 2.3 : 0.3; };
  EXPECT_LE(mean_difference(result.cells(), cells_of(exact)), 1e-2);
  EXPECT_LE(overshoot(result.snapshot, 0.3, 2.3), 2e-3);
}

TEST(Contacts, ScalarLawsKeepTheirMaximumPrinciple) {
  EXPECT_LE(overshoot(solve("buckley_leverett").snapshot, 0, 1), 2e-3);
  EXPECT_LE(overshoot(solve("traffic").snapshot, 0.1, 1), 2e-3);
}

TEST(Outflow, ReflectsLessThanAHundredthOfAShock) {
  const std::vector<Changes> methods{by_tolerance("1e-2"),
                                     by_tolerance("1e-2") + Changes{"levels.degree=9"},
                                     by_tolerance("1e-2") + Changes{"shock_capturing.method=viscosity"},
                                     {"time.steps=null", "time.cfl=1"}};
  for (const PlaneShock shock : {PlaneShock{1.1}, {1.5}, {2}, {3, -2}, {3, -3}, {10, -8}}) {
    // A reflection has run 0.1 into the domain by the end. Beyond it lie the ripples of the shock itself.
    const GasState behind = shock.behind();
    const double sound = std::sqrt(kAirGamma * behind.pressure / behind.density);
    const Tube tube = shock.tube(0.3 / shock.speed() + std::min(0.1 / (sound - behind.velocity), 0.3), 0.7);
    for (bool left = false; const Changes& method : methods) {
      left = !left;
      const Changes changes = (left ? tube.mirrored() : tube).changes() + method +
                              Changes{left ? "problem.boundary={left: outflow, right: dirichlet}"
                                           : "problem.boundary={left: dirichlet, right: outflow}"};
      SCOPED_TRACE(testing::PrintToString(changes));
      const Result result = solve("sod", changes);
      EXPECT_LE(result.imbalance(), 1e-12);
      EXPECT_LE(max_over(result.snapshot,
                         [&](double x, const double* u) {
                           return (left ? x < 0.1 : x > 0.9) ? std::abs(pressure_of(u) - behind.pressure) : 0;
                         }),
                0.01 * (behind.pressure - 1));
    }
  }
}

TEST(Outflow, LetsSodsShockAndContactLeave) {
  constexpr Tube kLate{{1, 0, 1}, {0.125, 0, 0.1}, 0.35, 0.8};
  const Result result = solve("sod", kLate.changes() + Changes{"problem.boundary=outflow", "time.steps=875"});
  const double star = RiemannSolution(kLate.left, kLate.right).star_pressure();
  EXPECT_LE(
      max_over(result.snapshot,
               [&](double x, const double* u) { return x > 0.85 ? std::abs(pressure_of(u) - star) : 0; }),
      0.01 * (star - kLate.right.pressure));
}

}  // namespace
}  // namespace coppice::test
