#include <gmock/gmock.h>

#include <functional>
#include <numbers>

#include "multilevel/local_stepper.hpp"
#include "physics/equations.hpp"
#include "support/fields.hpp"
#include "support/line.hpp"
#include "support/random_forest.hpp"

namespace coppice::test {
namespace {

/// Local steps on a periodic line, with fixed iterations, on a forest that may be drawn anew before each step
/// of each level.
class SubcycledRun final : public Supervisor, public SubcyclingControl {
 public:
  SubcycledRun(const std::shared_ptr<const Equation>& equation, const StateFunction& initial,
               const std::vector<LevelShape>& shapes, SweeperKind sweeper)
      : problem_{.equation = equation,
                 .boundaries = on_sides({{BoundaryKind::periodic}, {BoundaryKind::periodic}}),
                 .initial = initial},
        line_(problem_, shapes),
        stepper_(make_local_stepper(line_.hierarchy, sweeper, sweeper, {}, *this, nullptr)) {
    for (std::size_t l = 1; l < shapes.size(); ++l) {
      if (shapes[l].elements > shapes[l - 1].elements) subcycling.halve(static_cast<int>(l));
    }
    set_twigs({});
  }

  void set_twigs(std::vector<RangeSet> twigs) {
    line_.hierarchy.set_mesh(twigs);
    for (Level* level : line_.hierarchy.in_use()) level->data.interpolate_initial(level->state, 0);
    line_.hierarchy.project_state();
  }

  void advance(double end, int count) {
    for (int k = 0; k < count; ++k) {
      adapt(0);
      step_ = end / count;
      stepper_->advance(k * step_, (k + 1) * step_, *this);
    }
  }

  [[nodiscard]] Snapshot snapshot() const {
    Snapshot result;
    for (const Level* level : line_.hierarchy.in_use()) {
      for (int slot = 0; slot < level->grid.size(); ++slot)
        result.elements.push_back(level->grid.snapshot(level->state, slot));
    }
    result.domain = hull_of(result.leaves());
    return result;
  }
  [[nodiscard]] double total(int component) const { return cell_means(snapshot(), 1)[component][0]; }

  Subcycling subcycling;
  int iterations = 1;
  bool shuffles = false;
  std::function<bool(const LevelGroup&)> fails = [](const LevelGroup&) { return false; };
  std::array<int, 4> attempts{};  ///< the attempts of each level group, by its coarsest level

  Start begin(const LevelGroup& group) override { return ++attempts[group.bottom()], Start::predictor; }
  bool keep_iterating(const LevelGroup& /*tier*/, int done) override { return done < iterations; }
  void inspect(const LevelGroup& group) override {
    if (fails(group)) throw Breakdown(Breakdown::Cause::no_convergence, "it fails", {});
  }
  void estimate(const LevelGroup& /*tier*/) override {}
  void record_step(const LevelGroup& /*tier*/, Stepper& /*stepper*/) override {}

  [[nodiscard]] LevelSpan group_from(int bottom) const override {
    return line_.hierarchy.group_from(bottom, subcycling);
  }
  int steps_for(const LevelGroup& parents_step) override {
    return std::max(static_cast<int>(
                        std::lround(parents_step.step() / (step_ * subcycling.fraction(parents_step.top())))),
                    1);
  }
  void adapt(int bottom) override {
    if (!shuffles) return;
    std::vector<RangeSet> twigs = random_twigs(line_.space.forest(), random_);
    line_.space.forest().nest_within(bottom, twigs);
    line_.hierarchy.set_twigs(twigs);
  }
  bool is_too_coarse(const LevelGroup& /*tier*/) override { return false; }
  void refine(const LevelGroup& /*tier*/) override {}
  bool repeats(int halvings) override { return halvings < 3; }
  void save_state(int /*bottom*/) override {}
  void restore_state(int /*bottom*/) override {}

 private:
  std::mt19937 random_{5};
  Problem problem_;
  Line line_;
  std::unique_ptr<Stepper> stepper_;
  double step_ = 0;
};

const std::vector<LevelShape> kMixedLevels{{10, 3, 2}, {20, 3, 3}, {20, 4, 3}, {40, 4, 4}};
const std::vector<LevelShape> kHalvingLevels{{8, 4, 3}, {16, 4, 3}, {32, 4, 3}};
const StateFunction kTwoTubes{[](double x, double) { return std::abs(x - 0.1) < 0.23 ? 1 : 0.2; },
                              [](double x, double) { return 0.3 * std::sin(2 * std::numbers::pi * x); },
                              [](double x, double) { return std::abs(x - 0.1) < 0.23 ? 1 : 0.1; }};
const StateFunction kSine{[](double x, double) { return std::sin(2 * std::numbers::pi * x); }};

std::vector<RangeSet> nested_patches() {
  std::vector<RangeSet> twigs(2);
  twigs[0].insert({2, 6});
  twigs[1].insert({6, 10});
  return twigs;
}

TEST(LocalSteps, AConstantStateStaysConstantUnderRandomAdaptation) {
  const StateFunction still(3, [](double, double) { return 0.7; });
  SubcycledRun run(make_navier_stokes(1.4, 1e-3, 0.75), still, kMixedLevels, SweeperKind::si1);
  const Snapshot before = run.snapshot();
  run.shuffles = true;
  run.advance(0.05, 10);
  for (const int c : {0, 1, 2}) EXPECT_LT(difference_l2(run.snapshot(), before, c), 1e-13);
}

TEST(LocalSteps, ConserveUnderRandomAdaptationAndRandomFailures) {
  for (const SweeperKind sweeper : {SweeperKind::si1, SweeperKind::imex_ab2, SweeperKind::linearized}) {
    for (const auto& equation : {make_euler(1.4), make_navier_stokes(1.4, 1e-3, 0.75)}) {
      SubcycledRun run(equation, kTwoTubes, kMixedLevels, sweeper);
      const Snapshot before = run.snapshot();
      const std::array totals{run.total(0), run.total(1), run.total(2)};
      run.shuffles = true;
      run.fails = [random = std::mt19937(6)](const LevelGroup&) mutable { return random() % 20 == 0; };
      run.advance(0.15, 30);
      EXPECT_GT(difference_l2(run.snapshot(), before), 0.1);
      EXPECT_GT(run.attempts[3], 20);
      for (const int c : {0, 1, 2}) EXPECT_NEAR(run.total(c), totals[c], 1e-13) << static_cast<int>(sweeper);
    }
  }
}

/// The degree is high, because the levels see each other only to the accuracy of the twigs.
TEST(LocalSteps, KeepTheOrderInTimeAcrossAChangeOfStep) {
  for (const int nodes : {2, 3}) {
    const auto with = [&](int steps) {
      SubcycledRun run(make_convection_diffusion(1, 0), kSine,
                       {{8, 9, nodes}, {16, 9, nodes}, {32, 9, nodes}}, SweeperKind::linearized);
      run.set_twigs(nested_patches());
      run.iterations = 10;
      run.advance(0.25, steps);
      EXPECT_THAT(run.attempts, testing::ElementsAre(steps, 2 * steps, 4 * steps, 0));
      SubcycledRun exact(make_convection_diffusion(1, 0),
                         {[](double x, double) { return -std::cos(2 * std::numbers::pi * x); }}, {{32, 9, 1}},
                         SweeperKind::si1);
      return difference_l2(run.snapshot(), exact.snapshot());
    };
    const double order = std::log2(with(16) / with(32));
    RecordProperty("order_" + std::to_string(nodes), std::to_string(order));
    EXPECT_GT(order, 2 * nodes - 1.3) << nodes;
  }
}

TEST(LocalSteps, AFailedStepIsRepeatedOnAsFewLevelsAsWillDo) {
  const auto attempts_if = [](const std::function<bool(const LevelGroup&, const SubcycledRun&)>& fails) {
    SubcycledRun run(make_convection_diffusion(1, 0), kSine, kHalvingLevels, SweeperKind::si1);
    run.set_twigs(nested_patches());
    run.fails = [&](const LevelGroup& group) { return fails(group, run); };
    run.advance(0.01, 1);
    EXPECT_NEAR(run.total(0), 0, 1e-15);
    return run.attempts;
  };
  using testing::ElementsAre;
  for (const auto& [level, expected] :
       {std::pair{0, std::array{3, 2, 4, 0}}, {1, {1, 4, 4, 0}}, {2, {1, 2, 6, 0}}}) {
    EXPECT_EQ(attempts_if([at = level](const LevelGroup& group, const SubcycledRun& run) {
                return group.bottom() == at && run.attempts[at] == 1;
              }),
              expected);
  }
  // No halving helps the finest level until its parent has repeated its step.
  EXPECT_THAT(attempts_if([](const LevelGroup& group, const SubcycledRun& run) {
                return group.bottom() == 2 && run.attempts[1] == 1;
              }),
              ElementsAre(1, 4, 8, 0));
  EXPECT_THROW(attempts_if([](const LevelGroup& group, const SubcycledRun& run) {
                 EXPECT_LT(run.attempts[2], 20);
                 return group.bottom() == 2;
               }),
               Breakdown);
}

}  // namespace

}  // namespace coppice::test
