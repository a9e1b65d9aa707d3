// The leaves as one mesh, with mortars between ranks.
#include "ranks/shared_run.hpp"

namespace coppice::test {
namespace {

using SharedLeaves = SharedRun;

TEST_F(SharedLeaves, KeepTheirTotalsUnderRandomAdaptation) {
  std::vector<nlohmann::json> reports;
  for (const int ranks : {1, 3}) {
    Words words = ranks > 1 ? mpirun(ranks) : Words{};
    words.emplace_back(COPPICE_RANDOM_RUN);
    const Exit exit = execute(words);
    ASSERT_EQ(exit.status, 0) << exit.err;
    const nlohmann::json& report = reports.emplace_back(nlohmann::json::parse(exit.out));
    EXPECT_EQ(report["ranks"], ranks);
    for (int c = 0; c < 4; ++c) EXPECT_NEAR(report["after"][c], report["before"][c], 1e-13) << ranks;
  }
  EXPECT_GT(std::ranges::max(reports[0]["leaves"].get<std::vector<int>>()), 200);
  EXPECT_EQ(reports[0]["leaves"], reports[1]["leaves"]);
  EXPECT_GT(reports[0]["change"], 1e-3);
  EXPECT_NEAR(reports[0]["change"], reports[1]["change"], 1e-11);
}

}  // namespace
}  // namespace coppice::test
