// Several ranks give what one gives.
#include <regex>

#include "ranks/shared_run.hpp"
#include "support/grid_mesh.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

class Agreement : public SharedRun {
 protected:
  /// Leaves each run in a folder that is named after its ranks.
  void compare(const std::string& name, const std::vector<int>& counts, const Words& changes = {}) const {
    const Exit alone = on(1, run_of(name, "1", changes));
    ASSERT_EQ(alone.status, 0) << alone.err;
    for (const int ranks : counts) {
      const std::string output = std::to_string(ranks);
      const Exit exit = on(ranks, run_of(name, output, changes));
      ASSERT_EQ(exit.status, 0) << exit.err;
      EXPECT_EQ(count_of("coppice:", exit.err), count_of("coppice:", alone.err)) << exit.err;
      EXPECT_EQ(count_of("finished", exit.out), 1);
      EXPECT_EQ(json(output + "/summary.json")["ranks"], ranks);
      expect_same_run("1", output);
    }
  }

  [[nodiscard]] std::vector<std::string> pictures_in(const std::string& file) const {
    const std::string text = read(file);
    std::vector<std::string> pictures;
    for (std::size_t at = 0; (at = text.find("data:image/png", at + 1)) != std::string::npos;)
      pictures.push_back(text.substr(at, text.find('"', at) - at));
    return pictures;
  }
};

TEST_F(Agreement, AcrossPeriodicSeams) {
  compare("seam", {2, 3, 7});
  const auto summary = json("7/summary.json");
  EXPECT_NEAR(summary["totals_final"][0], summary["totals_initial"][0], 1e-14);
  EXPECT_GT(summary["sharing"]["levels"][2]["partitions"], 1);
}

TEST_F(Agreement, AcrossThePeriodicCornerOfABox) { compare("corner", {2, 7}); }

TEST_F(Agreement, InABoxWithExplicitSweepsOnTheLeaves) {
  compare("corner", {2, 7}, {"method.sweeper=explicit", "levels.nodes=3"});
}

TEST_F(Agreement, OnACurvedMeshOfTrianglesAndQuadrilaterals) {
  const GridMesh mesh{
      .box = {{0, 0}, {1.5, 1}}, .cells = 6, .order = 3, .kind = ElementKind::triangle, .is_mixed = true};
  compare("seam", {3},
          mesh.in_case({"levels.elements=[1, 2, 4]", "output.cells=0",
                        "output.probes=[[0.75, 0.5], [0.2, 0.9]]", "time={end: 0.12, steps: 6}"}));
  EXPECT_EQ(pictures_in("3/report.html").size(), pictures_in("1/report.html").size());
  EXPECT_TRUE(pictures_in("3/report.html")[2] == pictures_in("1/report.html")[2]);
}

TEST_F(Agreement, AtShocksOnACurvedMeshOfTetrahedra) {
  const GridMesh mesh{
      .box = {{{-1, -1, -1}, 3}, {{1, 1, 1}, 3}}, .cells = 2, .kind = ElementKind::tetrahedron};
  compare("ball", {3}, mesh.in_case({"levels.elements=[1, 2]", "time={end: 0.008, steps: 8}"}));
}

TEST_F(Agreement, AcrossFacesThatArePeriodicByRotation) {
  for (const char* method :
       {"{sweeper: explicit}", "{sweeper: imex_lu}", "{coupling: local_steps, sweeper: imex_lu}"}) {
    compare("swirl", {3}, {std::string("method=") + method});
  }
}

TEST_F(Agreement, InABoxWithLocalSteps) {
  compare("corner", {7}, {"method.coupling=local_steps", "time.steps=2"});
}

TEST_F(Agreement, AtTheShocksOfABall) { compare("ball", {2, 7}); }

TEST_F(Agreement, WithLocalSteps) {
  compare("front", {2, 3, 7});
  const auto summary = json("7/summary.json");
  EXPECT_EQ(summary["level_steps"], nlohmann::json({12, 24, 48}));
  EXPECT_NEAR(summary["error_l2"], json("1/summary.json")["error_l2"], 1e-12);
  EXPECT_LT(summary["error_l2"], 2e-3);
}

TEST_F(Agreement, AtShocks) { compare("burst", {2, 3, 7}); }

TEST_F(Agreement, OnTheLeavesWithImplicitSweeps) {
  compare("seam", {2, 7}, {"method.coupling=leaves"});
  const auto leaves = json("2/summary.json")["sharing"]["other"];
  EXPECT_EQ(leaves["steps"], 12);
  EXPECT_LT(leaves["balance"], 1.5);
}

TEST_F(Agreement, OnTheLeavesWithExplicitSweepsAtShocks) {
  compare("burst", {2, 7}, {"method.sweeper=explicit", "levels.nodes=5"});
}

TEST_F(Agreement, WithExplicitLocalSteps) {
  compare(
      "front", {3},
      {"method.sweeper=explicit", "levels.nodes=4", "problem.viscosity=0.01", "time={end: 0.1, steps: 20}"});
}

/// Without diffusion, each batch is updated in place while other batches still wait for their ghosts.
TEST_F(Agreement, WithExplicitLocalStepsOfAnInviscidLaw) {
  compare("seam", {2, 3, 7},
          {"method={sweeper: explicit, coupling: local_steps}", "levels.nodes=3", "problem.viscosity=0",
           "time={end: 0.24, steps: 30}"});
}

TEST_F(Agreement, WhenRanksHaveNoLeaves) { compare("speck", {7}, {"method.coupling=leaves"}); }

TEST_F(Agreement, WhenRanksHaveNoElements) {
  compare("speck", {2, 3, 7});
  EXPECT_NEAR(json("7/summary.json")["sharing"]["levels"][0]["balance"], 7, 1e-9);
}

TEST_F(Agreement, WithAToleranceThatIsVerified) {
  compare(case_file("vortex"), {3}, {"time.end=0.2", "tolerance=1e-4", "verify=true", "output.frames=0"});
  const auto summary = json("3/summary.json");
  EXPECT_LT(summary["error_l2"], 1e-4);
  EXPECT_NEAR(summary["error_estimate"], json("1/summary.json")["error_estimate"], 1e-12);
}

TEST_F(Agreement, WithAToleranceAtShocks) {
  compare(case_file("double_mach"), {3}, {"time.end=0.01", "output.frames=1"});
}

TEST_F(Agreement, OnTheStepsThatBreakDown) {
  compare("burst", {3}, {"time={end: 0.3, cfl: 20}"});
  EXPECT_GT(json("3/summary.json")["rejected_steps"], 0);
}

TEST_F(Agreement, InTablesThatTakeSeveralRounds) {
  compare("seam", {3},
          {"time={end: 0.02, steps: 1}", "levels.degree=5", "output={times: [0.01], cells: 330}",
           "adaptivity.criterion=none"});
  EXPECT_GT(read("3/solution.csv").size(), 2U << 20U);
}

/// The earlier run has more leaves than a rank keeps of it, and each node of this one is a node of theirs.
TEST_F(Agreement, FromAnEarlierRun) {
  const Words uniform{"levels={elements: 48, degree: 2, nodes: 2}", "adaptivity=null", "output={frames: 0}",
                      "time={end: 1e-9, steps: 1}"};
  ASSERT_EQ(on(2, run_of("seam", "earlier", uniform)).status, 0);
  Words changes = uniform;
  changes.push_back("problem.initial={from: " + (folder / "earlier").string() + "}");
  compare("seam", {3}, changes);
  const std::vector<std::string> before = table("earlier/solution.csv")["u"];
  const std::vector<std::string> after = table("3/solution.csv")["u"];
  ASSERT_EQ(after.size(), before.size());
  for (std::size_t k = 0; k < after.size(); ++k)
    ASSERT_NEAR(std::stod(after[k]), std::stod(before[k]), 1e-7) << k;
}

TEST_F(Agreement, InThePicturesAndThePiecesOfFrames) {
  compare("speck", {7});
  // The map of the levels is the one that rounding cannot change.
  const std::vector<std::string> pictures = pictures_in("7/report.html");
  ASSERT_EQ(pictures.size(), 8U);
  EXPECT_TRUE(pictures[4] == pictures_in("1/report.html")[4]);
  EXPECT_THAT(read("7/report.html"),
              testing::AllOf(HasSubstr("<th>Balance</th>"), HasSubstr("<th>Waiting, s</th>")));

  const auto cells_in = [&](const std::string& file) {
    const std::string text = read(file);
    return std::stoi(text.substr(text.find("NumberOfCells=") + 15));
  };
  const std::regex piece("Source=\"([^\"]*)\"");
  for (const std::string series : {"solution", "hierarchy"}) {
    EXPECT_THAT(read("7/" + series + ".pvd"), HasSubstr("frames/" + series + "_0001.pvtu"));
    const std::string list = read("7/frames/" + series + "_0001.pvtu");
    int cells = 0;
    for (std::sregex_iterator at(list.begin(), list.end(), piece), end; at != end; ++at)
      cells += cells_in("7/frames/" + at->str(1));
    EXPECT_EQ(cells, cells_in("1/frames/" + series + "_0001.vtu"));
  }
}

TEST_F(SharedRun, SixteenRanksShareEachLargeLevelEvenly) {
  const Exit exit =
      on(16, run_of("front", "out",
                    {"levels.elements=[40, 80, 160]", "time={end: 0.016, steps: 4}",
                     "adaptivity={refine: 1e-8, coarsen: 1e-9}", "output=null", "output.frames=0"}));
  ASSERT_EQ(exit.status, 0) << exit.err;
  const auto levels = json("out/summary.json")["sharing"]["levels"];
  ASSERT_EQ(levels.size(), 3U);
  for (const auto& level : levels) {
    EXPECT_GT(level["elements"], 1000);
    EXPECT_LT(level["balance"], 1.2);
  }
}

}  // namespace
}  // namespace coppice::test
