// Flows in three dimensions, against those in two and against published answers.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>
#include <numbers>
#include <numeric>

#include "results/sampler.hpp"
#include "simulation/simulation.hpp"
#include "support/runs.hpp"
#include "time/explicit_rule.hpp"

namespace coppice::test {
namespace {

std::vector<double> variables_at(const Snapshot& snapshot, const CheckedCase& input, const Point& point) {
  const LeafIndex index(snapshot);
  return Sampler(index, Variables(*input.settings.problem.equation)).at(point);
}

/// A blast with walls, a seam and an open side, along the axes `a` and `b`. Any axis `c` is one element deep.
CheckedCase blast_along(char a, char b, std::optional<char> c, const Changes& changes) {
  const auto sides = [](char axis, const char* lower, const char* upper) {
    return fmt::format("{}: {}, {}: {}", kSideNames[2 * (axis - 'x')], lower,
                       kSideNames[2 * (axis - 'x') + 1], upper);
  };
  std::vector<std::string> domain(c ? 3 : 2, "[0, 1]");
  if (c) domain[*c - 'x'] = "[0, 0.125]";
  return from_text(
      fmt::format(R"({{problem: {{domain: [{0}], boundary: {{{1}, {2}{3}}},
        initial: {{density: 1 + exp(-bump), velocity_{4}: 0.1, velocity_{5}: 0.3, pressure: 1 + 8 * exp(-bump){6}}},
        definitions: {{bump: 90 * (({4} - 0.2)^2 + ({5} - 0.6)^2)}}}},
        time: {{end: 0.06, steps: 60}}, method: {{over_integration: always}}, levels: {{elements: {7}, degree: 3, nodes: 3}}}})",
                  fmt::join(domain, ", "), sides(a, "wall", "outflow"), sides(b, "periodic", "periodic"),
                  c ? ", " + sides(*c, "periodic", "periodic") : "", a, b,
                  c ? fmt::format(", velocity_{}: 0", *c) : "", c == 'x' ? 1 : 8),
      changes);
}

/// Two parts of the method let the further axis act, by less than the error in space. At shocks, the bounds
/// limiter passes excess mass to all neighbours. In implicit steps, the symmetric term of the interior
/// penalty turns the jumps of the velocity into a normal stress along every axis.
TEST(DataWithoutOneAxis, GiveTheResultOfARectangle) {
  const std::string euler = "problem.equation=euler", viscous = "problem.equation=navier_stokes";
  const std::string viscosity = "problem.viscosity=2e-3", smooth = "shock_capturing.method=none";
  for (const auto& [agreement, changes] : std::vector<std::pair<double, Changes>>{
           {1e-10, {euler, smooth, "method.sweeper=explicit"}},
           {1e-10, {euler, smooth, "method.sweeps=6", "method.sweeper=imex_lu"}},
           {1e-10, {viscous, viscosity, "method.sweeper=explicit"}},
           {1e-4, {euler, "method.sweeper=explicit"}},
           {1e-4, {viscous, viscosity, "method.sweeps=6", "method.sweeper=imex_lu"}}}) {
    const CheckedCase flat = blast_along('x', 'y', {}, changes);
    const Snapshot expected = solve(flat).snapshot;
    for (const auto& [a, b, c] : {std::tuple('x', 'y', 'z'), {'z', 'x', 'y'}, {'y', 'z', 'x'}}) {
      const CheckedCase solid = blast_along(a, b, c, changes);
      const Snapshot found = solve(solid).snapshot;
      for (int k = 0; k < 40; ++k) {
        const Point point{std::fmod(k * 0.6180 + 0.01, 1), std::fmod(k * 0.7549 + 0.01, 1)};
        Point in_box({0.03, 0.03, 0.03}, 3);
        in_box[a - 'x'] = point.x, in_box[b - 'x'] = point.y;
        ASSERT_NEAR(variables_at(found, solid, in_box)[0], variables_at(expected, flat, point)[0], agreement)
            << changes[0] << ", " << changes.back() << ", without " << c;
      }
    }
  }
}

TEST(Pulse, MeetsItsToleranceWithATenthOfTheFinestLevel) {
  const Result result = solve("pulse_3d", {"time.end=0.15"});
  EXPECT_LT(result.error, 3e-6);
  EXPECT_LT(result.imbalance(), 1e-12);
  const std::vector<double> active = result.statistics.mean_active();
  EXPECT_LT(std::reduce(active.begin(), active.end()), 0.1 * active[0] * std::pow(8, active.size() - 1));
}

/// The values are those of Eagar and Tsai's integral.
TEST(Laser, GivesBothProbes) {
  const CheckedCase input = shipped("laser");
  const Snapshot end = solve(input).snapshot;
  EXPECT_NEAR(variables_at(end, input, input.output.probes[0])[0], 1.45620, 0.0146);
  EXPECT_NEAR(variables_at(end, input, input.output.probes[1])[0], 0.135326, 0.00135);
}

/// The run ends when the blast is half as large as at the end of the case. The shock is taken to be where the
/// density peaks.
TEST(SedovInABox, HasItsRadiusAlongAnAxisAndTheDiagonal) {
  const CheckedCase input = shipped("sedov_3d", {"time.end=0.1"});
  const Result result = solve(input);
  const LeafIndex index(result.snapshot);
  Sampler sampler(index, Variables(*input.settings.problem.equation));
  for (const double slant : {0, 1}) {
    std::pair<double, double> peak;
    for (int k = 0; k < 300; ++k) {
      const double radius = 0.002 * k, x = radius / std::sqrt(1 + 2 * slant);
      peak = std::max(peak, {sampler.at({{x, slant * x, slant * x}, 3})[0], radius});
    }
    EXPECT_NEAR(peak.second / (1.033 * std::pow(0.1, 0.4)), 1, 0.03) << slant;
  }
  EXPECT_NEAR(result.statistics.totals_final[4], 0.125, 1e-3);
  EXPECT_LT(result.imbalance(), 1e-12);
}

/// The initial density is flat, and the energy has a tiny L2 norm beside its peak.
TEST(SmoothBlast, IsNotLostAtALooseTolerance) {
  for (const auto& [domain, square, velocity, energy] :
       {std::tuple("[0, 1]", "x^2", "velocity: 0", 0.01 * std::sqrt(std::numbers::pi)),
        {"[[0, 1], [0, 1]]", "x^2 + y^2", "velocity_x: 0, velocity_y: 0", 1e-4 * std::numbers::pi}}) {
    const Result result = solve(from_text(
        fmt::format("{{problem: {{equation: euler, domain: {}, boundary: wall, initial: {{density: 1, {}, "
                    "pressure: 1e-9 + 0.4 * exp(-({}) / 0.02^2)}}}}, time: {{end: 0.3}}, tolerance: 0.1}}",
                    domain, velocity, square)));
    EXPECT_NEAR(result.statistics.totals_final.back() / energy, 1, 0.01) << domain;
    EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("discontinuity"))) << domain;
  }
}

double mean_kinetic_energy(const Snapshot& snapshot) {
  double sum = 0;
  for (const ElementSnapshot* leaf : snapshot.leaves()) {
    const int points = leaf->points();
    for_each_weight(leaf->box, lobatto(leaf->degree + 1), [&](std::size_t node, double weight) {
      for (int c = 1; c <= 3; ++c)
        sum += weight * std::pow(leaf->values[c * points + node], 2) / (2 * leaf->values[node]);
    });
  }
  return sum / snapshot.domain.volume();
}

TEST(TaylorGreen, FollowsTheKineticEnergyOfTheSpectralRun) {
  Simulation run(shipped("taylor_green").settings);
  std::ifstream reference(source("reference/taylor_green.csv"));
  std::string row;
  std::getline(reference, row);
  int compared = 0;
  for (; std::getline(reference, row) && std::stod(row) <= 10; ++compared) {
    const double time = std::stod(row);
    while (run.time() < time) run.advance();
    const double miss = mean_kinetic_energy(run.snapshot(time)) - std::stod(row.substr(row.find(',') + 1));
    RecordProperty(fmt::format("miss_{}", time), fmt::format("{:.2e}", miss));
    ASSERT_LT(std::abs(miss), time <= 3 ? 1e-4 : 1.2e-2) << time;
  }
  EXPECT_EQ(compared, 101);
  EXPECT_EQ(run.statistics().rejected_steps, 0);
}

/// The faces damp a pressure that alternates along all axes faster than any wave crosses an element.
TEST(SlowGas, KeepsItsNoiseFromGrowingUnderEachExplicitRule) {
  for (const auto& [domain, along_z, degree] : {std::tuple("[[0, 1], [0, 1]]", "", 3),
                                                {"[[0, 1], [0, 1]]", "", 11},
                                                {"[[0, 1], [0, 1], [0, 1]]", ", velocity_z: 0", 2},
                                                {"[[0, 1], [0, 1], [0, 1]]", ", velocity_z: 0", 7}}) {
    for (const ExplicitRule& rule : explicit_rules()) {
      const Result result =
          solve(from_text(fmt::format("{{problem: {{equation: euler, domain: {}, boundary: periodic, "
                                      "initial: {{density: 1.4, velocity_x: 0.01, "
                                      "velocity_y: 0{}, pressure: 1 + 1e-9 * sin(1e3 * x * y + 77 * {})}}}}, "
                                      "time: {{end: {}}}, tolerance: 1e-2, "
                                      "levels: {{elements: 2, degree: {}, nodes: {}, max: 1}}, method: "
                                      "{{sweeper: explicit, sweeps: {}}}}}",
                                      domain, along_z, *along_z == '\0' ? "y" : "z * x",
                                      150.0 / (degree * (degree + 1)), degree, rule.nodes, rule.sweeps)));
      double noise = 0;
      for (const ElementSnapshot& element : result.snapshot.elements) {
        for (int node = 0; node < element.points(); ++node)
          noise = std::max(noise, std::abs(element.values[node] - 1.4));
      }
      EXPECT_LT(noise, 1e-8) << domain << ", degree " << degree << ", " << rule.nodes << " nodes, "
                             << rule.sweeps << " sweeps";
    }
  }
}

}  // namespace
}  // namespace coppice::test
