#include "control/verify_policy.hpp"

#include <gmock/gmock.h>

#include "settings/validation.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::ElementsAre;

/// The aims of all runs, over a tolerance of 1, if `error(aim)` is the error of a run.
template <class Error>
std::vector<double> aims_of_repeats(Error error) {
  std::vector<double> aims;
  for (std::optional state = RepeatState{}; state; state = review_error(*state, error(aims.back()), 1, {}))
    aims.push_back(state->tightening);
  return aims;
}

TEST(VerifyPolicy, OneRepeatMendsAnErrorThatFollowsTheAim) {
  EXPECT_THAT(aims_of_repeats([](double aim) { return 0.9 * aim; }), ElementsAre(1));
  EXPECT_THAT(aims_of_repeats([](double aim) { return 50 * aim; }), ElementsAre(1, testing::Lt(1.0 / 50)));
}

TEST(VerifyPolicy, RepeatsEndWhereTheyGainNothing) {
  EXPECT_THAT(aims_of_repeats([](double) { return 5.0; }), testing::SizeIs(3));
  EXPECT_THAT(aims_of_repeats([](double aim) { return 1e30 * aim; }), testing::SizeIs(5));
  EXPECT_FALSE(review_error({}, 5, 1, std::array{Warning::too_few_levels}));
}

TEST(VerifyPolicy, GoesBackOnceFromARepeatThatIsWorseOrFails) {
  const std::vector<double> aims = aims_of_repeats([](double aim) { return 5 / aim; });
  EXPECT_EQ(aims.back(), aims[aims.size() - 3]);
  EXPECT_FALSE(go_back({}));
  const RepeatState back = go_back(review_error({}, 5, 1, {}).value()).value();
  EXPECT_EQ(back.tightening, 1);
  EXPECT_FALSE(go_back(back));
}

TEST(VerifyPolicy, FinerListsOfLevelsStayValid) {
  const CheckedCase input =
      shipped("front", {"levels={elements: [5, 5, 10], degree: [3, 4, 5], max: 5}", "time.steps=10"});
  const Settings finer =
      finer_settings(input.settings, {.elements = 5, .degree = 3, .level_limit = 4, .discontinuous = true});
  EXPECT_NO_THROW(validate(finer));
  EXPECT_THAT(finer.levels.elements, ElementsAre(9, 9, 18, 36));
  EXPECT_EQ(finer.time.steps, 17);
}

}  // namespace
}  // namespace coppice::test
