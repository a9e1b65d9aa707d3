#include "formula/bounds.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "formula/pieces.hpp"
#include "io/case/formula.hpp"
#include "physics/function.hpp"
#include "space/line/line_space.hpp"
#include "space/line/terms/function_projector.hpp"
#include "space/shared/find_timeline.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using formula::Interval;
using testing::DoubleNear;
using testing::ElementsAre;

formula::Expression in_x_and_t(const std::string& text) { return read_formula(text, {"x", "t"}, {}); }

TEST(Bounds, HoldEveryValueOfEveryOperation) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> fraction(0, 1);
  for (const char* text : {"-x * t",
                           "x^2 - t",
                           "abs(x) + sign(t)",
                           "floor(x) - ceil(t)",
                           "sqrt(x) + log(t)",
                           "log2(x) * log10(t)",
                           "exp(x * t)",
                           "sin(x) * cos(t)",
                           "tan(x)",
                           "asin(x) + acos(t)",
                           "atan(x) + asinh(t)",
                           "sinh(x) / cosh(t)",
                           "tanh(9 * x) + erf(t) * erfc(x)",
                           "acosh(x) + atanh(t)",
                           "x / t",
                           "x^t",
                           "x^5 + t^-2",
                           "x^-3 + t^6",
                           "x^1.5",
                           "atan2(x, t)",
                           "min(x, t) * max(x, 1)",
                           "x < t ? x : t^2",
                           "(x <= t) + (x == t) + (x != 1)",
                           "(x > 0 && t > 0) - (x > 1 || t > 1)",
                           "mod(x, 0.7)"}) {
    const formula::Expression expression = in_x_and_t(text);
    const formula::Bounds bounds(expression);
    const Function function(expression);
    for (int trial = 0; trial < 200; ++trial) {
      std::array<Interval, 2> box;
      for (Interval& side : box) {
        side.low = 8 * fraction(random) - 4;
        side.high = side.low + 5 * std::pow(fraction(random), 3);
      }
      const Interval range = bounds.over(box).value;
      for (int sample = 0; sample < 10; ++sample) {
        const double value = function(std::lerp(box[0].low, box[0].high, fraction(random)),
                                      std::lerp(box[1].low, box[1].high, fraction(random)));
        const double slack = 1e-13 * (1 + std::abs(value));
        ASSERT_TRUE(!std::isfinite(value) || (range.low - slack <= value && value <= range.high + slack))
            << text;
      }
    }
  }
}

TEST(Bounds, TellInWhichVariableAFormulaIsRough) {
  const auto rough = [](const char* text, Interval x, Interval t) {
    const formula::Roughness roughness = Function(in_x_and_t(text)).roughness(x, t);
    return std::string(roughness.in(Function::kX) ? "x" : "") + (roughness.in(Function::kTime) ? "t" : "");
  };
  EXPECT_EQ(rough("sin(x - t) * exp(-t)", {0, 1}, {0, 1}), "");
  EXPECT_EQ(rough("t > 0.5 ? x : 0", {0, 1}, {0, 1}), "t");
  EXPECT_EQ(rough("t > 0.5 ? abs(x - 0.5) : 0", {0, 1}, {0, 0.4}), "");
  EXPECT_EQ(rough("t > 0.5 ? abs(x - 0.5) : 0", {0, 1}, {0.6, 1}), "x");
  EXPECT_EQ(rough("exp(-1e6 * (x - t)^2)", {0, 1}, {0, 1}), "xt");
  EXPECT_EQ(rough("exp(-1e6 * (x - t)^2)", {0, 0.4}, {0.6, 1}), "");
}

TEST(Pieces, CloseInOnASwitchButNotOnRoughnessEverywhere) {
  std::vector<double> switches;
  for (const formula::Piece& piece :
       formula::split({0, 1}, {.min_width = 1e-12, .max_rough = 4},
                      [](Interval span) { return span.low < 0.3 && 0.3 < span.high; })) {
    if (piece.is_switch) switches.push_back(piece.span.middle());
  }
  EXPECT_THAT(switches, ElementsAre(DoubleNear(0.3, 1e-12)));
  EXPECT_EQ(
      formula::split({0, 1}, {.min_width = 1e-12, .max_rough = 4}, [](Interval) { return true; }).size(), 16);
}

TEST(FunctionProjector, KeepsTheIntegralAndMeasuresTheRest) {
  const CheckedCase input = shipped("pulse", {"problem.domain=[0, 1]"});
  const line::LineSpace space(input.settings.problem, {1, 6}, {}, {});
  const line::LineGrid& grid = space.grid(0);
  line::FunctionProjector projector(grid);
  Field values;
  values.resize(1, grid.points);
  const double root_pi = std::sqrt(std::numbers::pi);
  for (const auto& [text, integral, squared_norm] :
       {std::tuple{"x > 0.3", 0.7, 0.7},
        {"abs(x - 0.5)", 0.25, 1.0 / 12},
        {"sqrt(x)", 2.0 / 3, 0.5},
        {"exp(-((x - 0.37) / 1e-6)^2)", 1e-6 * root_pi, 1e-6 * root_pi / std::numbers::sqrt2}}) {
    const double rest = projector.project(Function(in_x_and_t(text)), 0, 0, values);
    std::array<Pack, 7> modes;
    grid.last_modes(values[0], grid.points, modes.data());
    double squares = rest * rest;
    for (int k = 0; k < grid.points; ++k) squares += std::pow(lane(modes[k], 0), 2) / (2 * k + 1);
    EXPECT_NEAR(lane(modes[0], 0), integral, 1e-10 * integral) << text;
    EXPECT_NEAR(squares, squared_norm, 1e-9 * squared_norm) << text;
  }
}

TEST(Timeline, HasTheSwitchesAndTheJumpsThatEnter) {
  const CheckedCase input = from_text(R"(
    problem:
      equation: convection_diffusion
      domain: [0, 1]
      initial: 0
      source: abs(t - 0.25) * sin(x)
      boundary: {left: {type: dirichlet, u: "t > 0.5 ? 3 : 0"}, right: {type: dirichlet, u: "t > 0.75"}}
    time: {end: 1.1}
    tolerance: 1e-3)");
  const Timeline timeline = find_timeline({input.settings.problem, {}}, 1.1);
  EXPECT_THAT(timeline.switches,
              ElementsAre(DoubleNear(0.25, 1e-15), DoubleNear(0.5, 1e-15), DoubleNear(0.75, 1e-15)));
  ASSERT_FALSE(timeline.jumps.empty());
  for (const Timeline::Jump& jump : timeline.jumps) {
    EXPECT_EQ(jump.time, timeline.switches[1]) << "no wave enters on the right";
    EXPECT_DOUBLE_EQ(jump.size, 3);
  }
  EXPECT_EQ(timeline.boundary_scale, 3);
}

}  // namespace
}  // namespace coppice::test
