// Calls of the library in two dimensions.
#include <coppice/equation.hpp>
#include <gmock/gmock.h>

#include "calls.hpp"

namespace coppice::test {
namespace {

/// Sound in a gas at rest, as a user would write it.
struct Acoustics {
  static constexpr std::array conserved{"p", "u", "v"};
  static constexpr std::array reflected{"u"};
  static constexpr std::array reflected_y{"v"};
  static constexpr bool linear = true;
  static State<3> flux(const State<3>& q) { return {q[1], q[0], Pack(0)}; }
  static State<3> flux_y(const State<3>& q) { return {q[2], Pack(0), q[0]}; }
  static Speeds speeds(const State<3>& /*q*/) { return {Pack(-1), Pack(1)}; }
  static Speeds speeds_y(const State<3>& q) { return speeds(q); }
};

struct AlongXAlone {
  static constexpr std::array conserved{"p"};
  static State<1> flux(const State<1>& q) { return q; }
  static Speeds speeds(const State<1>& /*q*/) { return {Pack(1), Pack(1)}; }
};

const char* const kBoxOfSound = R"yaml(
  problem:
    equation: own
    domain: [[0, pi], [0, pi / 2]]
    boundary: wall
    exact:
      p: cos(3 * x) * cos(4 * y) * cos(5 * t)
      u: 0.6 * sin(3 * x) * cos(4 * y) * sin(5 * t)
      v: 0.8 * cos(3 * x) * sin(4 * y) * sin(5 * t)
  time: {end: 1}
  output: {frames: 0}
  tolerance: 1e-6)yaml";

TEST_F(Calls, ALawOfOnesOwnSoundsInABox) {
  const Solution solution =
      coppice::solve(Case::from_text(kBoxOfSound),
                     {.equations = {{"own", [](const Constants&) { return make_equation(Acoustics{}); }}},
                      .output = folder / "out"});
  EXPECT_EQ(solution.dimension(), 2);
  EXPECT_LT(solution.summary().error_l2.value_or(1), 3e-6);
  EXPECT_NEAR(solution(0.3, 1.1).at("p"), std::cos(0.9) * std::cos(4.4) * std::cos(5), 1e-5);
  EXPECT_EQ(load(folder / "out")(0.3, 1.1), solution(0.3, 1.1));
  EXPECT_THROW((void)solution(0.3), std::invalid_argument);
  EXPECT_THROW((void)solution(0.3, 2), std::out_of_range);
}

TEST_F(Calls, ALawWithoutASecondFluxIsRefusedOnARectangle) {
  Case input = Case::from_text(kBoxOfSound);
  input.set("problem.exact", "{p: 1}");
  EXPECT_THAT(
      message_of<CaseError>(
          input, {.equations = {{"own", [](const Constants&) { return make_equation(AlongXAlone{}); }}}}),
      testing::HasSubstr("flux_y"));
}

}  // namespace
}  // namespace coppice::test
