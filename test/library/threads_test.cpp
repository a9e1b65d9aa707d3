// These also run under the thread sanitizer, each in a new process, so that all caches are filled by threads
// at once.

#include <Teuchos_ParameterList.hpp>
#include <gmock/gmock.h>

#include <future>
#include <latch>

#include "calls.hpp"

namespace coppice::test {
namespace {

class Threads : public Calls {
 protected:
  /// The results of `work(thread)`, which all threads begin together.
  template <class Work>
  static auto at_once(int threads, const Work& work) {
    std::latch start(threads);
    std::vector<std::future<decltype(work(0))>> futures(threads);
    for (int k = 0; k < threads; ++k)
      futures[k] = std::async(std::launch::async, [&, k] { return start.arrive_and_wait(), work(k); });
    std::vector<decltype(work(0))> results;
    results.reserve(threads);
    for (auto& future : futures) results.push_back(future.get());
    return results;
  }
};

TEST_F(Threads, RunsSideBySideGiveTheBitsOfRunsInTurn) {
  const auto begun = [](const char* name, double end) {
    return Case::from_file(case_file(name)).set("time.end", end);
  };
  const std::vector<Case> cases{begun("front", 0.05).set("verify", "true"),
                                begun("burgers_front", 0.04).set("time.steps", 5),
                                begun("sod", 0.004).set("time", "{end: 0.004, steps: 8}"),
                                begun("brusselator", 0.05).set("tolerance", 1e-4),
                                begun("traffic", 0.02),
                                begun("cooling_sphere", 0.01),
                                begun("dam_break", 0.005),
                                heat().set("problem.source", "push(t)").set_table("push", {0, 1}, {0, 1})};
  const int count = static_cast<int>(cases.size());
  const auto results = at_once(2 * count, [&](int k) { return coppice::solve(cases[k % count]).nodes(); });
  for (int k = 0; k < count; ++k) {
    EXPECT_EQ(results[k], coppice::solve(cases[k]).nodes()) << k;
    EXPECT_EQ(results[k], results[k + count]) << k;
  }
}

TEST_F(Threads, EachMayWriteAndLoadItsOwnFolder) {
  const auto results = at_once(4, [&](int k) {
    coppice::solve(heat().set("output", "{frames: 5, space_time: true}"),
                   {.output = folder / std::to_string(k)});
    return load(folder / std::to_string(k)).nodes();
  });
  EXPECT_THAT(results, testing::Each(coppice::solve(heat()).nodes()));
  for (const char* other : {"1/frames", "2/frames", "3/frames"}) EXPECT_EQ(files(other), files("0/frames"));
}

TEST_F(Threads, OnlyOneWritesToAFolder) {
  const auto second = [&](Progress& now) {
    const auto messages =
        at_once(2, [&](int) { return message_of<OutputError>(heat(), {.output = folder}); });
    EXPECT_THAT(messages, testing::Each(testing::HasSubstr("in use by another run")));
    now.stop();
  };
  coppice::solve(heat(), {.output = folder, .observer = second});
}

TEST_F(Threads, TheyMayShareAListAndASolutionThatOutlivesItsThread) {
  Teuchos::ParameterList list;
  list.sublist("problem").set("equation", "euler").set("domain", "[0, 1]").set("boundary", "periodic");
  list.sublist("problem")
      .sublist("initial")
      .set("density", "2 + sin(2 * pi * x)")
      .set("velocity", 1)
      .set("pressure", 3);
  list.set("tolerance", 1e-6).sublist("time").set("end", 0.01);
  const auto solutions = at_once(3, [&](int) { return coppice::solve(Case::from_list(list)); });
  EXPECT_THAT(at_once(3, [&](int) { return solutions[0](0.3).at("pressure"); }),
              testing::Each(testing::DoubleNear(3, 1e-6)));
}

TEST_F(Threads, AnErrorStaysInItsThread) {
  const auto messages = at_once(6, [&](int k) {
    return message_of<Error>(
        k % 3 == 0 ? heat()
                   : heat().set("problem.source", k % 3 == 1 ? "v" : "1e3 * u^3").set("tolerance", 1e-2));
  });
  for (int k = 0; k < 6; ++k)
    EXPECT_THAT(messages[k], testing::HasSubstr(std::array{"no error", "'v'", "blows up"}[k % 3]));
}

}  // namespace
}  // namespace coppice::test
