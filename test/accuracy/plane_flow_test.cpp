// Whole runs in two dimensions: against one dimension, symmetry, exact solutions and bounds.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <regex>

#include "support/runs.hpp"
#include "support/tube.hpp"

namespace coppice::test {
namespace {

/// A problem along the coordinate `@`, with the velocity `velocity#` and the two ends LOW and HIGH.
struct AlongOneAxis {
  const char* name;
  std::string keys;
  std::string ends;
  double within = 1e-9;
};

const std::string kBreath =
    "initial: {density: 1 + cos(pi * @) / 5, velocity#: sin(pi * @) / 5, ACROSS "
    "pressure: 1 + cos(2 * pi * @) / 5}";

const std::vector<AlongOneAxis> kAlongOneAxis{
    {"Burgers", "equation: burgers, viscosity: 0.05, exact: 1 - tanh((@ - 0.3 - t) / 0.1)",
     "LOW: dirichlet, HIGH: neumann"},
    {"Inviscid", "equation: burgers, initial: 1 + sin(2 * pi * @) / 4", "LOW: periodic, HIGH: periodic"},
    {"Outflow", "equation: convection_diffusion, viscosity: 0.01 * (1 + @), exact: sin(5 * (@ - t))",
     "LOW: dirichlet, HIGH: outflow"},
    {"Robin",
     "equation: convection_diffusion, velocity: 0, viscosity: 0.1, source: u * (1 - u), initial: @^2",
     "LOW: wall, HIGH: {type: neumann, u: 3 - u}"},
    {"Euler", "equation: euler, " + kBreath, "LOW: wall, HIGH: wall"},
    {"EulerWithData", "equation: euler, " + kBreath, "LOW: dirichlet, HIGH: outflow"},
    // A rectangle has another face penalty than a line, so the runs differ by a part of their error.
    {"NavierStokes", "equation: navier_stokes, viscosity: 0.01, " + kBreath, "LOW: wall, HIGH: wall", 1e-7},
};

class VariesAlongOneAxis : public testing::TestWithParam<AlongOneAxis> {
 protected:
  using Words = std::vector<std::pair<const char*, const char*>>;

  static Snapshot run(const std::string& domain, const std::string& sides, int columns, const Words& words) {
    std::string text = fmt::format(
        "{{problem: {{{}, domain: {}, boundary: {{{}{}}}}}, time: {{end: 0.1, steps: 25}}, "
        "levels: {{elements: {}, degree: 5, nodes: 4}}, method: {{sweeper: imex_lu, sweeps: 10}}, "
        "shock_capturing: {{method: none}}}}",
        GetParam().keys, domain, GetParam().ends, sides, columns);
    for (const auto& [word, meaning] : words) text = std::regex_replace(text, std::regex(word), meaning);
    return solve(from_text(text)).snapshot;
  }
};

TEST_P(VariesAlongOneAxis, GivesTheResultOfALine) {
  const Snapshot line =
      run("[0, 1]", "", 8, {{"@", "x"}, {"#", ""}, {"ACROSS", ""}, {"LOW", "left"}, {"HIGH", "right"}});
  const Snapshot along_x =
      run("[[0, 1], [0, 0.25]]", ", bottom: periodic, top: periodic", 8,
          {{"@", "x"}, {"#", "_x"}, {"ACROSS", "velocity_y: 0,"}, {"LOW", "left"}, {"HIGH", "right"}});
  const Snapshot along_y =
      run("[[0, 0.25], [0, 1]]", ", left: periodic, right: periodic", 2,
          {{"@", "y"}, {"#", "_y"}, {"ACROSS", "velocity_x: 0,"}, {"LOW", "bottom"}, {"HIGH", "top"}});
  const std::vector<double> expected = cell_means(line, 40)[0];
  const std::vector<double> rows = cell_means(along_x, 40)[0];
  const std::vector<double> columns = cell_means(along_y, 10)[0];
  for (int k = 0; k < 400; ++k) {
    ASSERT_NEAR(rows[k], expected[k % 40], GetParam().within) << k;
    ASSERT_NEAR(columns[k], expected[k / 10], GetParam().within) << k;
  }
}

INSTANTIATE_TEST_SUITE_P(, VariesAlongOneAxis, testing::ValuesIn(kAlongOneAxis),
                         [](const auto& problem) { return std::string(problem.param.name); });

/// The largest change of the first variable under a map of 60 by 60 cells.
double asymmetry(const Snapshot& snapshot, const std::function<int(int, int)>& image) {
  const std::vector<double> cells = cell_means(snapshot, 60)[0];
  double maximum = 0;
  for (int k = 0; k < 3600; ++k)
    maximum = std::max(maximum, std::abs(cells[k] - cells[image(k % 60, k / 60)]));
  return maximum;
}

int transposed_cell(int column, int row) { return 60 * column + row; }
int mirrored_cell(int column, int row) { return 60 * row + 59 - column; }

TEST(Plane, SymmetricDataStaySymmetric) {
  const Result explosion = solve("explosion", {"time.end=0.02", "tolerance=4e-2"});
  EXPECT_GT(explosion.statistics.mean_active().size(), 1U);
  EXPECT_LT(asymmetry(explosion.snapshot, transposed_cell), 1e-11);
  EXPECT_LT(asymmetry(explosion.snapshot, mirrored_cell), 1e-11);
  EXPECT_LT(explosion.imbalance(), 1e-13);
  EXPECT_LT(asymmetry(solve("four_quadrants", {"time.end=0.02"}).snapshot, transposed_cell), 1e-11);
  EXPECT_LT(asymmetry(solve("oblique_front", {"time.end=0.01", "problem.viscosity=0.02"}).snapshot,
                      transposed_cell),
            1e-11);
}

TEST(Plane, AFrontAndAVortexMeetTheirTolerances) {
  for (const double tolerance : {1e-3, 1e-5}) {
    const std::string given = fmt::format("tolerance={}", tolerance);
    const Result front = solve("oblique_front", {given, "problem.viscosity=0.02", "time.end=0.2"});
    const Result vortex = solve("vortex", {given, "time.end=0.5"});
    EXPECT_LT(front.error, 3 * tolerance);
    EXPECT_LT(vortex.errors[0], 3 * tolerance);
    EXPECT_LT(std::max(front.imbalance(), vortex.imbalance()), 1e-13);
    EXPECT_THAT(front.warnings, testing::IsEmpty());
    EXPECT_THAT(vortex.warnings, testing::IsEmpty());
  }
}

/// Each step carries the feature several times its own width.
TEST(Plane, AReactionFrontMeetsItsTolerance) {
  const Result result =
      solve(from_text(R"({problem: {equation: convection_diffusion, velocity: 0, viscosity: 0.01,
    source: 100 * u^2 * (1 - u), domain: [[0, 1], [0, 1]], boundary: dirichlet,
    exact: 1 / (1 + exp((0.96 * x + 0.28 * y - 0.15 - t / sqrt(2)) / (0.01 * sqrt(2))))},
    time: {end: 0.6}, tolerance: 1e-6})"));
  EXPECT_LT(result.error, 1e-6);
}

/// Solves that left too much would look like errors in time, and take several times the steps.
TEST(Plane, AHotSpotCoolsInFewSteps) {
  const Result result =
      solve(from_text(R"({problem: {equation: convection_diffusion, velocity: 0, viscosity: 0.05,
    domain: [[-1, 1], [-1, 1]], boundary: dirichlet, definitions: {spread: 2e-4 + 0.2 * t},
    exact: 6e-3 / spread * exp(-((x - 0.13)^2 + (y + 0.07)^2) / spread)}, time: {end: 0.3}, tolerance: 1e-6})"));
  EXPECT_LT(result.error, 1e-6);
  EXPECT_LT(result.statistics.steps, 25);
}

/// The mean error of the density in a shock tube along y.
double error_of_tube(const Tube& tube, const Changes& changes) {
  const Result result =
      solve(from_text(fmt::format(R"({{problem: {{equation: euler, domain: [[0, 0.04], [0, 1]],
        boundary: {{left: wall, right: wall, bottom: outflow, top: outflow}},
        initial: {{density: 'y < 0.5 ? {} : {}', velocity_x: 0, velocity_y: 'y < 0.5 ? {} : {}',
                  pressure: 'y < 0.5 ? {} : {}'}}}}, time: {{end: {}}}, tolerance: 1e-3,
        levels: {{elements: 1, max: 3}}}})",
                                  tube.left.density, tube.right.density, tube.left.velocity,
                                  tube.right.velocity, tube.left.pressure, tube.right.pressure, tube.end),
                      changes));
  for (const int c : {0, 3}) EXPECT_LT(result.statistics.relative_imbalance()[c], 1e-13);
  const std::vector<double> cells = cell_means(result.snapshot, 80)[0];
  const std::vector<double> exact = tube.cells();
  EXPECT_GT(*std::ranges::min_element(cells), 0);
  double sum = 0;
  for (std::size_t k = 0; k < cells.size(); ++k) sum += std::abs(cells[k] - exact[k / 80]);
  return sum / static_cast<double>(cells.size());
}

TEST(Plane, ShockTubesMatchTheirExactSolutions) {
  const Tube sod{{1, 0, 1}, {0.125, 0, 0.1}, 0.15};
  EXPECT_LT(error_of_tube(sod, {}), 2e-3);
  EXPECT_LT(error_of_tube(sod, {"method.coupling=cycles", "levels.max=2"}), 4e-3);
  EXPECT_LT(error_of_tube({{1, -2, 0.4}, {1, 2, 0.4}, 0.1}, {}), 1e-2) << "near a vacuum";
  EXPECT_LT(error_of_tube({{1, 0, 1000}, {1, 0, 0.01}, 0.008}, {}), 5e-2) << "a strong blast";
}

TEST(Plane, AnObliqueShockKeepsItsBoundsAndItsSpeed) {
  const Result result = solve(from_text(R"({problem: {equation: burgers, domain: [[0, 1], [0, 1]],
    boundary: dirichlet, exact: 'x + 2 * y < 0.7 + 1.5 * t ? 1 : 0'}, time: {end: 0.3}, tolerance: 3e-2})"));
  // A jump of 1 that is spread over 0.01 along this line has the error 0.04.
  EXPECT_LT(result.error, 4e-2);
  EXPECT_THAT(cell_means(result.snapshot, 200)[0],
              testing::Each(testing::AllOf(testing::Gt(-0.02), testing::Lt(1.02))));
}

/// The total after the time 0.2, of a square at rest that is fed through its left side.
double total_fed_by(const std::string& side, const std::string& keys) {
  return solve(from_text(fmt::format(
                   "{{problem: {{equation: convection_diffusion, domain: [[0, 1], [0, 1]], initial: 0, {}, "
                   "boundary: {{left: {}, right: wall, bottom: wall, top: wall}}}}, time: {{end: 0.2}}, "
                   "tolerance: 1e-3}}",
                   keys, side)))
      .statistics.totals_final[0];
}

TEST(Plane, ANarrowPartOfASideDeliversItsHeat) {
  const std::string still = "velocity: 0, viscosity: 0.1";
  EXPECT_NEAR(total_fed_by("[{type: neumann, u: -100, where: abs(y - 0.43) < 0.004}, wall]", still), 0.016,
              1e-3);
  EXPECT_NEAR(total_fed_by("[{type: neumann, u: -30, where: y < 1 / 3}, wall]", still), 0.2, 1e-3);
  EXPECT_NEAR(total_fed_by("{type: neumann, u: -200 * exp(-((y - 0.43) / 0.002)^2)}", still), 0.01418, 1e-3);
}

TEST(Plane, ANarrowInflowIsFound) {
  EXPECT_NEAR(total_fed_by("{type: dirichlet, u: 'abs(y - 0.42) < 0.01 ? 1 : 0'}",
                           "velocity: [1, 0], viscosity: 1e-3"),
              0.004, 1e-4);
}

TEST(Plane, AJumpThatDiffusesNeedsNoDeepMesh) {
  const Result result =
      solve(from_text(R"({problem: {equation: convection_diffusion, velocity: 0, viscosity: 1,
    domain: [[-1, 1], [-0.1, 0.1]], boundary: wall, initial: 'x < 0.03 ? 1 : 0',
    exact: erfc((x - 0.03) / sqrt(4 * t + 1e-30)) / 2}, time: {end: 0.01}, tolerance: 1e-4})"));
  EXPECT_LT(result.error, 3e-4);
}

}  // namespace
}  // namespace coppice::test
