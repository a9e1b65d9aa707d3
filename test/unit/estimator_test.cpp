#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "estimators/decay_fit.hpp"
#include "estimators/marking.hpp"
#include "physics/equations.hpp"
#include "support/line.hpp"

namespace coppice::test {
namespace {

constexpr int kDegree = 10;

double tail_of(const std::array<double, 4>& modes, Decay decay) {
  const std::array packs{Pack(modes[0]), Pack(modes[1]), Pack(modes[2]), Pack(modes[3])};
  return squared_tail({packs.data(), 4, kDegree, Pack(1e-15)}, kDegree + 1, decay).get(0);
}

/// ∫ 2 û(s)² / (2s + 1) ds from P + 1 on, by the midpoint rule
template <class Mode>
double integral_of(Mode mode) {
  constexpr double kStep = 1e-3;
  double sum = 0;
  for (int k = 0; k < 200000; ++k) {
    const double s = kDegree + 1 + (k + 0.5) * kStep;
    sum += kStep * 2 * mode(s) * mode(s) / (2 * s + 1);
  }
  return sum;
}

TEST(DecayFit, IntegratesAnExponentialTail) {
  const auto mode = [](double s) { return 3 * std::exp(-0.8 * s); };
  EXPECT_NEAR(tail_of({mode(7), mode(8), mode(9), mode(10)}, Decay::exponential) / integral_of(mode), 1,
              1e-4);
  EXPECT_NEAR(tail_of({1e-9, mode(8), 0, mode(10)}, Decay::exponential) / integral_of(mode), 1, 1e-4)
      << "an even function must not disturb the fit";
}

TEST(DecayFit, IntegratesAnAlgebraicTail) {
  const auto mode = [](double s) { return 3 * std::pow(s, -4); };
  EXPECT_NEAR(tail_of({mode(7), mode(8), mode(9), mode(10)}, Decay::algebraic) / integral_of(mode), 1, 1e-3);
}

TEST(DecayFit, FallsBackToTheLastModes) {
  EXPECT_DOUBLE_EQ(tail_of({0.5, 0.5, 0.5, 0.49}, Decay::exponential), 2 * 0.25 / 21);
  EXPECT_DOUBLE_EQ(tail_of({0.1, 0.2, 0.3, 0.4}, Decay::exponential), 2 * 0.16 / 21);
  EXPECT_EQ(tail_of({0, 0, 0, 0}, Decay::exponential), 0);
}

TEST(Marking, BuffersAcrossTheSeamAndKeepsWhatEitherChildNeeds) {
  const Problem problem{.equation = make_burgers(0)};
  Line line(problem, {{10, 2, 2}, {20, 2, 2}});
  const Forest& forest = line.space.forest();
  Field indicator;
  indicator.resize(20, 1);
  indicator.at(0, 0) = 2;
  std::vector<RangeSet> twigs(2);
  RangeSet marked;
  mark_for_refinement(line.space.grid(0), indicator, 1, 0, marked);
  forest.insert_with_neighbours(0, marked, 2, twigs[0]);
  EXPECT_EQ(twigs[0].ranges(), (std::vector<Range>{{0, 3}, {8, 10}}));

  line.space.set_twigs(twigs);
  indicator.fill(0);
  indicator.at(3, 0) = 2;
  RangeSet kept;
  mark_for_keeping(forest.level(0), forest.level(1), indicator, indicator, HUGE_VAL, 1, kept);
  EXPECT_EQ(kept.ranges(), (std::vector<Range>{{1, 2}}));
}

}  // namespace
}  // namespace coppice::test
