#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "coppice/equation.hpp"
#include "io/case/advice.hpp"
#include "io/case/case_tree.hpp"
#include "io/text/text.hpp"
#include "physics/point_state.hpp"
#include "results/exact_error.hpp"
#include "simulation/job.hpp"
#include "support/exact_solutions.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

CheckedCase own(const std::string& problem, double end, double tolerance, const Changes& changes = {}) {
  return from_text(
      fmt::format("{{problem: {{{}}}, time: {{end: {}}}, tolerance: {}}}", problem, end, tolerance), changes);
}

std::vector<double> state_at(const Snapshot& snapshot, double x) {
  std::vector<double> u;
  for (const ElementSnapshot* leaf : snapshot.leaves()) {
    if (leaf->box.low.x <= x) leaf->evaluate(leaf->xi(x), u);
  }
  return u;
}

/// Where a variable last passes a value, from left to right.
double last_crossing(const Result& result, double value, double length) {
  const std::vector<double> cells = result.cells();
  std::size_t k = cells.size() - 1;
  while ((cells[k - 1] > value) == (cells.back() > value)) --k;
  return length * static_cast<double>(k) / static_cast<double>(cells.size());
}

const std::string kStill = "equation: convection_diffusion, velocity: 0, ";

TEST(OwnEquations, MeetTheirToleranceUnderBothCouplings) {
  for (const std::string name :
       {"nagumo", "cooling_sphere", "stiff_exchange", "layered_wall", "porous_medium"}) {
    for (const char* coupling : {"leaves", "cycles"}) {
      const CheckedCase input = shipped(name, {fmt::format("method.coupling={}", coupling)});
      const Result result = solve(input);
      SCOPED_TRACE(name + " " + coupling);
      EXPECT_LT(result.error, 3 * *input.settings.tolerance);
      EXPECT_LT(result.imbalance(), 1e-12);
      EXPECT_THAT(result.warnings, testing::IsEmpty());
      EXPECT_LE(result.statistics.steps, name == "porous_medium" ? 2000 : 300);
    }
  }
}

TEST(OwnEquations, MeetATolerance) {
  struct Trial {
    std::string problem;
    double end;
    double tolerance;
  };
  const std::string pulse = "exp(-100 * ((x < 0.3 ? x : 0.3 + 4 * (x - 0.3)) + 0.3 - t)^2)";
  const std::string echo =
      "definitions: {in: exp(-50 * (x + 1 - t)^2), back: exp(-50 * (1 - x - t)^2) / 3, on: exp(-50 * (x / 2 "
      "+ 1 - t)^2) / 3}, domain: [-2, 3], boundary: wall, equation: system, ";
  for (
      const auto& [problem, end, tolerance] : std::vector<Trial>{
          // The tip of Fisher's front decides where the front will be.
          {kStill + "viscosity: 1, domain: [-20, 60], boundary: dirichlet, source: u * (1 - u), exact: (1 + "
                    "exp((x - 5 / sqrt(6) * t) / sqrt(6)))^-2",
           15, 1e-8},
          // A millionfold growth.
          {kStill + "viscosity: 0.1, domain: [0, 1], boundary: dirichlet, source: 15 * u, exact: exp((15 - "
                    "0.1 * pi^2) * t) * sin(pi * x) / 1000",
           1, 1e-6},
          // A barrier that no node of a coarse mesh meets, and a reaction that no node of a long step does.
          {kStill +
               R"(viscosity: 1 / (1 + 1000 * exp(-((x - 0.4321) / 1e-4)^2)), domain: [0, 1], boundary: dirichlet, initial: x,
              exact: (x + 0.05 * sqrt(pi) * (1 + erf((x - 0.4321) / 1e-4))) / (1 + 0.1 * sqrt(pi)))",
           10, 1e-6},
          {kStill +
               R"(viscosity: 0.01, domain: [0, 1], boundary: periodic, source: -1000 * exp(-((t - 0.613) / 1e-3)^2) * u,
              exact: exp(-sqrt(pi) / 2 * (1 + erf((t - 0.613) / 1e-3))) * (2 + exp(-0.04 * pi^2 * t) * sin(2 * pi * x)))",
           1, 1e-7},
          // Into a dry medium, and up to a dead core.
          {kStill +
               R"x(viscosity: u, positive: u, domain: [0, 1], boundary: {left: {type: dirichlet, u: t}, right: wall}, exact: "max(t - x, 0)")x",
           0.6, 1e-4},
          {kStill +
               R"(viscosity: 1, positive: u, domain: [0, 1], boundary: {left: {type: dirichlet, u: 1}, right: wall}, source: -48 * sqrt(u),
              initial: 1, exact: "max(1 - 2 * x, 0)^4")",
           3, 1e-5},
          // Waves across a material interface.
          {"equation: convection_diffusion, velocity: 'x < 0.3 ? 1 : 0.25', domain: [-1, 1], boundary: "
           "dirichlet, exact: '" +
               pulse + "'",
           0.7, 1e-6},
          {"equation: scalar, flux: '(x < 0.3 ? 1 : 0.25) * u', domain: [-1, 1], boundary: dirichlet, exact: "
           "'(x < 0.3 ? 1 : 4) * " +
               pulse + "'",
           0.7, 1e-6},
          {echo + "variables: [p, v], flux: {p: v, v: p}, capacity: {p: 'x < 0 ? 1 : 0.25'}, exact: {p: 'x < "
                  "0 ? in + back : 4 * on', v: 'x < 0 ? in - back : 2 * on'}",
           1.3, 1e-6},
          {echo + "variables: [e, v], flux: {e: v, v: '(x < 0 ? 1 : 4) * e'}, exact: {e: 'x < 0 ? in + back "
                  ": on', v: 'x < 0 ? in - back : 2 * on'}",
           1.3, 1e-6},
          // Waves that relax to a slower one at once, and a flow that starts from rest.
          {R"(equation: system, variables: [u, v], flux: {u: v, v: u}, source: {v: (u / 2 - v) * 1e8}, domain: [0, 1], boundary: periodic,
              exact: {u: sin(2 * pi * (x - t / 2)), v: sin(2 * pi * (x - t / 2)) / 2})",
           1, 1e-5},
          {"equation: convection_diffusion, velocity: 2 * sin(3 * t), domain: [0, 1], boundary: periodic, "
           "exact: exp(sin(2 * pi * (x - 2 * (1 - cos(3 * t)) / 3)))",
           2, 1e-7}}) {
    const Result result = solve(own(problem, end, tolerance));
    EXPECT_LT(result.error, 3 * tolerance) << problem;
    EXPECT_LT(result.imbalance(), 1e-12) << problem;
    EXPECT_THAT(result.warnings, testing::IsEmpty()) << problem;
  }
}

TEST(Gallery, ReactionsAgreeWithChebyshevCollocation) {
  for (const std::string name : {"allen_cahn", "brusselator", "catalytic_reactor", "two_equations"}) {
    const CheckedCase input = shipped(name);
    const Result result = solve(input);
    const std::vector<std::string> lines =
        split(trim(read_file(source("reference/" + name + ".csv"), 100000)), '\n');
    ASSERT_EQ(lines.size(), 101U);
    PointState squares{};
    for (const std::string& line : std::span(lines).subspan(1)) {
      const std::vector<std::string> cells = split(line, ',');
      const std::vector<double> u = state_at(result.snapshot, std::stod(cells[0]));
      for (std::size_t c = 1; c < cells.size(); ++c)
        squares[c] +=
            std::pow(u[c - 1] - std::stod(cells[c]), 2) * input.settings.problem.domain.length() / 100;
    }
    const double error = std::sqrt(std::ranges::max(squares));
    RecordProperty(name, fmt::to_string(error));
    EXPECT_LT(error, *input.settings.tolerance) << name;
  }
}

/// Stoker's solution: a rarefaction, a plateau and a bore.
TEST(Gallery, TheDamBreakIsStokers) {
  constexpr double kGravity = 9.81;
  constexpr double kEnd = 1.5;
  const double upstream = std::sqrt(2 * kGravity);
  double depth = 1;
  double velocity = 0;
  for (int k = 0; k < 200; ++k) {
    velocity = 2 * (upstream - std::sqrt(kGravity * depth));
    depth += 0.1 * (velocity - (depth - 0.5) * std::sqrt(kGravity / 2 * (1 / depth + 2)));
  }
  const double bore = depth * velocity / (depth - 0.5);
  const auto exact = [&](double x) {
    return x > bore * kEnd ? 0.5
                           : std::clamp(std::pow(2 * upstream - x / kEnd, 2) / (9 * kGravity), depth, 2.0);
  };
  const Result result = solve("dam_break");
  const double error = mean_difference(result.cells(), cells_of(exact, -10, 10));
  RecordProperty("error", fmt::to_string(error));
  EXPECT_LT(error, 2e-3);
  EXPECT_NEAR(last_crossing(result, (depth + 0.5) / 2, 20) - 10, bore * kEnd, 0.02);
  EXPECT_LT(result.imbalance(), 1e-13);
}

TEST(Gallery, SedovsShockHasItsRadius) {
  const Result result = solve("sedov");
  const double radius = last_crossing(result, 3.5, 1.2);
  RecordProperty("radius", fmt::to_string(radius));
  EXPECT_NEAR(radius, 1, 0.01);
  // Near the centre, the velocity of Sedov's solution is 2 x / (5 γ t).
  const std::vector<double> core = state_at(result.snapshot, 0.05);
  EXPECT_NEAR(core[1] / core[0], 0.05 * 0.4 / 1.4, 2e-3);
  EXPECT_NEAR(result.statistics.totals_final[2], 0.851072 / (4 * std::numbers::pi), 1e-4);
  EXPECT_LT(result.imbalance(), 1e-12);
}

/// By the relations of isentropic flow and of the normal shock, for γ = 1.4.
TEST(Gallery, TheNozzlesShockStandsWhereItShould) {
  const auto area = [](double mach) { return std::pow((1 + 0.2 * mach * mach) / 1.2, 3) / mach; };
  const auto root = [](double low, double high, auto is_above) {
    for (int k = 0; k < 60; ++k) (is_above((low + high) / 2) ? high : low) = (low + high) / 2;
    return low;
  };
  const double mach = root(1, 3, [&](double m) {
    const double kept =
        std::pow(6 * m * m / (m * m + 5), 3.5) * std::pow(6 / (7 * m * m - 1), 2.5);  // total pressure ratio
    const double leaving = root(0, 1, [&](double e) { return area(e) < area(0.3) * kept; });
    return kept * std::pow(1 + 0.2 * leaving * leaving, -3.5) < 0.75;
  });
  const double location = 1.5 * (1 + std::sqrt((area(mach) - 1) / (area(0.3) - 1)));
  const double ahead = std::pow(1 + 0.2 * mach * mach, -2.5);
  const Result result = solve("nozzle");
  const double found = last_crossing(result, ahead * (1 + 6 * mach * mach / (mach * mach + 5)) / 2, 3);
  RecordProperty("place", fmt::format("{} {}", found, location));
  EXPECT_NEAR(found, location, 0.015);
  EXPECT_NEAR(state_at(result.snapshot, 1.5)[0], std::pow(1.2, -2.5), 1e-3);
  EXPECT_LT(result.imbalance(), 1e-12);
}

TEST(Gallery, TheAtmosphereStaysAtRest) {
  const Result result = solve("atmosphere");
  EXPECT_LT(result.errors[0], 1e-7);
  EXPECT_LT(result.errors[1], 1e-5);
  EXPECT_LT(result.statistics.steps, 50);
}

TEST(Systems, AGasByFormulasSolvesSodsTubeAndReflectsAtWalls) {
  const std::string tube =
      R"(equation: system, variables: [r, m, e], positive: [r], definitions: {p: 0.4 * (e - m^2 / (2 * r))},
      flux: {r: m, m: m^2 / r + p, e: (e + p) * m / r}, domain: [0, 1], boundary: wall,
      initial: {r: "x < 0.5 ? 1 : 0.125", m: 0, e: "x < 0.5 ? 2.5 : 0.25"})";
  const RiemannSolution exact({1, 0, 1}, {0.125, 0, 0.1});
  EXPECT_LT(mean_difference(solve(own(tube, 0.2, 1e-3)).cells(),
                            cells_of([&](double x) { return exact.conserved((x - 0.5) / 0.2)[0]; })),
            1.5e-3);
  const Result gas = solve(own(R"(equation: euler, domain: [0, 1], boundary: wall,
      initial: {density: "x < 0.5 ? 1 : 0.125", velocity: 0, pressure: "x < 0.5 ? 1 : 0.1"})",
                               0.4, 3e-3));
  EXPECT_LT(mean_difference(solve(own(tube, 0.4, 3e-3)).cells(), gas.cells()), 3e-3);
}

/// The road beyond x = 0 takes half as much. A queue forms, whose flux is all that it takes.
TEST(MaterialInterfaces, TrafficQueuesBeforeABottleneck) {
  const Result result =
      solve(own("equation: scalar, flux: '(x < 0 ? 1 : 0.5) * u * (1 - u)', domain: [-1, 1], boundary: "
                "outflow, initial: 0.4",
                1, 1e-4));
  EXPECT_NEAR(state_at(result.snapshot, -0.1)[0], (1 + std::sqrt(0.5)) / 2, 2e-3);
  EXPECT_NEAR(state_at(result.snapshot, 0.05)[0], 0.45, 3e-3);
  EXPECT_LT(result.statistics.steps, 5000);
}

TEST(MaterialInterfaces, AHundredLayersConductAsTheyShould) {
  const Result result = solve(
      own(kStill +
              "viscosity: 'mod(50 * x, 1) < 0.3 ? 1 : 0.01', domain: [0, 1], boundary: dirichlet, initial: x",
          1e4, 1e-5));
  EXPECT_NEAR(state_at(result.snapshot, 0.506)[0], 0.5 + 0.02 * 0.3 / 70.3, 1e-8);
}

TEST(Totals, AreThoseOfCapacityAndArea) {
  const Result result = solve(own(kStill + "viscosity: 1, capacity: 'x < 0.3 ? 5 : exp(x)', geometry: "
                                           "cylindrical, domain: [0, 1], boundary: wall, initial: 2 + x^2",
                                  50, 1e-8));
  const auto outside = [](double x) { return std::exp(x) * (x * x * x - 3 * x * x + 8 * x - 8); };
  const double total = 5 * (0.09 + 0.0081 / 4) + outside(1) - outside(0.3);
  EXPECT_NEAR(result.statistics.totals_final[0], total, 1e-10);
  EXPECT_NEAR(state_at(result.snapshot, 0.7)[0], total / (5 * 0.045 + 0.7 * std::exp(0.3)), 1e-8);
}

TEST(Positive, VariablesKeepTheirSignAndTheirTotal) {
  const Result result = solve("porous_medium", {"tolerance=1e-3"});
  EXPECT_GE(result.statistics.minima.at(0), 0);
  EXPECT_NEAR(result.statistics.totals_final[0], result.statistics.totals_initial[0], 1e-13);
}

TEST(Tolerances, HoldForEachVariableThatTheyName) {
  const std::string pair =
      R"(equation: system, variables: [a, b], viscosity: 1e-3, flux: {a: a, b: b}, domain: [0, 1], boundary: periodic,
      exact: {a: 1, b: exp(-0.036 * pi^2 * t) * sin(6 * pi * (x - t))})";
  EXPECT_LT(solve(own(pair, 1, 1e-8)).errors[1], 3e-8);
  const Result tight = solve(own(pair, 1, 1, {"tolerance={a: 1e-2, b: 1e-9}"}));
  const Result loose = solve(own(pair, 1, 1, {"tolerance={a: 1e-9, b: 1e-2}"}));
  EXPECT_LT(tight.errors[1], 3e-9);
  EXPECT_LT(loose.errors[1], 3e-2);
  EXPECT_GT(loose.errors[1], 1e-7);

  Job job(start(own(pair, 1, 1, {"tolerance={a: 1e-2, b: 1e-6}", "verify=true"})));
  while (!job.finished()) job.advance();
  const double error = error_l2(job.run().snapshot(), job.settings().problem, 1);
  EXPECT_NEAR(job.verification()->of_watched[1] / error, 1, 0.5);
  EXPECT_NEAR(job.verification()->error->l2 / error, 1e4, 5e3);
}

std::string failure_of(const CheckedCase& input) {
  try {
    solve(input);
  } catch (const SolutionFailure& failure) {
    return explain_failure(failure, input);
  }
  return "finished";
}

/// u = 1 / (1 / u₀ - t) ends first where u₀ is largest.
TEST(BlowUp, EndsWithItsTimeAndPlace) {
  const std::string square =
      kStill +
      "domain: [0, 1], boundary: periodic, source: u^2, initial: 1 + 0.6 * cos(2 * pi * (x - 0.3004))";
  EXPECT_THAT(failure_of(own(square, 1, 1e-7)),
              testing::ContainsRegex("blows up near x = 0.300.* at t = 0.62(5|4999)"));
  EXPECT_THAT(
      failure_of(own(square, 1, 1,
                     {"tolerance=null", "time.steps=50", "levels={elements: 40, degree: 6, nodes: 3}"})),
      testing::ContainsRegex("blows up near x = 0.(2[89]|3[01]).* at t = 0.62"));
}

TEST(BlowUp, IsNotClaimedOfGrowth) {
  const std::string growth = kStill +
                             "viscosity: 0.1, domain: [0, 1], boundary: periodic, source: 60 * u, exact: "
                             "exp(60 * t) * (1 + exp(-0.4 * pi^2 * t) * sin(2 * pi * x))";
  EXPECT_LT(solve(own(growth, 1, 1e-3)).error, 1e-11 * std::exp(60));
  EXPECT_LT(solve(own(growth, 1, 1,
                      {"tolerance=null", "time.steps=100", "levels={elements: 4, degree: 8, nodes: 4}"}))
                .error,
            1e-5 * std::exp(60));
}

TEST(Viscosity, ThatTurnsNegativeEndsTheRunWithItsKey) {
  EXPECT_THAT(failure_of(own(kStill + "viscosity: 0.5 - u, source: 1, domain: [0, 1], boundary: periodic, "
                                      "initial: sin(2 * pi * x) / 10",
                             1, 1e-5)),
              testing::AllOf(HasSubstr("negative"), HasSubstr("problem.viscosity")));
}

/// A wave that the flow x stretches, with a source that may also hold it to its exact form.
struct Stretching {
  static constexpr std::array conserved{"u"};

  double stiffness;

  static State<1> flux(const State<1>& u, const Where& at) { return {at.x * u[0]}; }
  static Speeds speeds(const State<1>& /*u*/, const Where& at) { return {at.x, at.x}; }
  static StateMatrix<1> diffusion(const State<1>& /*u*/, const Where& at) {
    return {{{0.1 * exp(2.0 * at.t)}}};
  }
  [[nodiscard]] State<1> source(const State<1>& u, const Where& at) const {
    const Pack exact = 2.0 + exp(-0.9 * at.t) * xsimd::sin(3.0 * at.x * exp(-at.t));
    return {u[0] * (1.0 - stiffness * (u[0] - exact))};
  }
};

TEST(Laws, MayUseThePlaceTheTimeAndAStiffSource) {
  const Node tree =
      normalise_case(parse_document(R"({problem: {equation: stretching, domain: [-1, 1], boundary: dirichlet,
      exact: 2 + exp(-0.9 * t) * sin(3 * x * exp(-t))}, time: {end: 1}, tolerance: 1e-8})",
                                    "case.yaml"));
  for (const double stiffness : {0.0, 1e6}) {
    const Result result = solve(make_case(tree, "case.yaml", {{"stretching", [=](const Constants&) {
                                                                 return make_equation(Stretching{stiffness});
                                                               }}}));
    EXPECT_LT(result.error, 3e-8);
    EXPECT_LT(result.statistics.steps, 100);
    EXPECT_LT(result.imbalance(), 1e-12);
  }
}

}  // namespace

}  // namespace coppice::test
