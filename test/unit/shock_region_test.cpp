#include <gmock/gmock.h>

#include "space/line/line_space.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

/// The shock region of a point, in the initial state of a case on the unit interval.
struct PointShockRegion {
  PointShockRegion(const std::string& problem, double x)
      : input(from_text("{problem: {domain: [0, 1], " + problem + "}, time: {end: 1}, tolerance: 1}")),
        space(input.settings.problem, {10, 4}, {}, {}) {
    space.data(0).interpolate_initial(u, 0);
    space.shock_region().add({x});
  }

  std::vector<double> after(int steps) {
    for (int k = 0; k < steps; ++k)
      space.shock_region().move(std::array{ShockRegion::Solution{&space.grid(0), &u}}, 0.01, 0, 0.02);
    return space.shock_region().save();
  }
  double compression() { return lane(space.shock_region().compression({&space.grid(0), &u}, 0).steepest, 0); }
  double overall() { return lane(space.shock_region().compression({&space.grid(0), &u}, 0).overall, 0); }

  CheckedCase input;
  line::LineSpace space;
  Field u;
};

auto is(const std::vector<double>& ends) { return Pointwise(DoubleNear(1e-12), ends); }

TEST(ShockRegion, LeavesWithTheFlow) {
  PointShockRegion shock_region("equation: convection_diffusion, boundary: dirichlet, initial: 0", 0.5);
  EXPECT_THAT(shock_region.after(30), is({0.8, 0.8}));
  EXPECT_THAT(shock_region.after(23), is({}));
}

TEST(ShockRegion, SpreadsWithTheSoundAndWrapsAround) {
  PointShockRegion shock_region(
      "equation: euler, boundary: periodic, initial: {density: 1.4, velocity: 0.5, pressure: 1}", 0.9);
  EXPECT_THAT(shock_region.after(20), is({0, 0.2, 0.8, 1}));
  LaneSet elements;
  shock_region.space.shock_region().find(shock_region.space.grid(0), 0.05, elements);
  for (int slot = 0; slot < 10; ++slot)
    EXPECT_EQ(holds_in(elements[slot / kLanes], slot % kLanes), slot < 3 || slot > 6) << slot;
  EXPECT_THAT(shock_region.after(40), is({0, 1}));
}

TEST(ShockRegion, StaysWhereSoundRunsUpstream) {
  PointShockRegion shock_region(
      "equation: euler, boundary: outflow, initial: {density: 1.4, velocity: 0.5, pressure: 1}", 0.9);
  EXPECT_THAT(shock_region.after(100), is({0.4, 1}));
}

TEST(ShockRegion, TellsACompressionFromAnExpansionAndAContact) {
  EXPECT_NEAR(PointShockRegion("equation: burgers, boundary: dirichlet, initial: -3 * x", 0).compression(), 3,
              1e-9);
  EXPECT_EQ(PointShockRegion("equation: burgers, boundary: dirichlet, initial: 3 * x", 0).compression(), 0);
  EXPECT_NEAR(
      PointShockRegion(
          "equation: euler, boundary: outflow, initial: {density: 1 + 9 * x, velocity: 1, pressure: 1}", 0)
          .compression(),
      0, 1e-12);
}

TEST(ShockRegion, TakesRipplesForNoCompressionOverall) {
  EXPECT_NEAR(PointShockRegion("equation: burgers, boundary: dirichlet, initial: -3 * x", 0).overall(), 3,
              1e-9);
  PointShockRegion ripples("equation: burgers, boundary: dirichlet, initial: cos(20 * pi * x)", 0);
  EXPECT_LT(ripples.overall(), ripples.compression() / 3);
}

TEST(ShockRegion, RefusesNumbersThatDescribeNone) {
  PointShockRegion shock_region("equation: burgers, boundary: periodic, initial: 0", 0);
  for (const std::vector<double>& numbers : {std::vector{0.5}, {0.5, 0.2}, {0, HUGE_VAL}})
    EXPECT_FALSE(shock_region.space.shock_region().restore(numbers));
}

}  // namespace
}  // namespace coppice::test
