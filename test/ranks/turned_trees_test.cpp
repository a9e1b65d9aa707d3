// A curved mesh whose elements are numbered, turned and mirrored at random gives what aligned elements give.
#include "ranks/shared_run.hpp"

namespace coppice::test {
namespace {

class TurnedTrees : public SharedRun {
 protected:
  /// `agreement` bounds the L2 difference of each variable.
  void compare(const std::string& name, double agreement, const Words& changes = {}) const {
    for (const int ranks : {1, 3}) {
      Words words = ranks > 1 ? mpirun(ranks) : Words{};
      words.insert(words.end(), {COPPICE_TURNED_RUN, source(name + ".yaml").string()});
      words.insert(words.end(), changes.begin(), changes.end());
      const Exit exit = execute(words);
      ASSERT_EQ(exit.status, 0) << exit.err;
      const auto report = nlohmann::json::parse(exit.out);
      EXPECT_EQ(report["ranks"], ranks);
      EXPECT_GT(report["active"][0].size(), 1U) << "the run does not adapt";
      EXPECT_EQ(report["active"][0], report["active"][1]) << ranks;
      for (const double difference : report["differences"]) EXPECT_LT(difference, agreement) << ranks;
      for (const double imbalance : report["imbalance"]) EXPECT_LT(imbalance, 1e-12) << ranks;
    }
  }
};

TEST_F(TurnedTrees, AcrossPeriodicSeams) { compare("test/data/ranks/seam", 1e-12); }

TEST_F(TurnedTrees, WithLocalStepsAndBoundaryData) { compare("test/data/ranks/front", 1e-12); }

TEST_F(TurnedTrees, AtShocksBetweenWalls) { compare("test/data/ranks/burst", 1e-10); }

TEST_F(TurnedTrees, AcrossThePeriodicCornerOfABox) { compare("test/data/ranks/corner", 1e-12); }

TEST_F(TurnedTrees, AtTheShocksOfABall) { compare("test/data/ranks/ball", 1e-10); }

TEST_F(TurnedTrees, WithReactions) { compare("test/data/ranks/speck", 1e-12); }

TEST_F(TurnedTrees, WithTheStressesOfAGas) {
  compare("test/data/ranks/burst", 1e-10,
          {"problem.equation=navier_stokes", "problem.viscosity=0.002", "time={end: 0.01, steps: 5}"});
}

TEST_F(TurnedTrees, WithImplicitSweepsAcrossMortars) {
  compare("test/data/ranks/seam", 1e-12, {"method.coupling=leaves"});
}

TEST_F(TurnedTrees, WithExplicitSweepsAtShocksAcrossMortars) {
  compare("test/data/ranks/burst", 1e-10, {"method.sweeper=explicit", "levels.nodes=5"});
}

TEST_F(TurnedTrees, WithATolerance) {
  compare("cases/vortex", 1e-10, {"time.end=0.1", "tolerance=1e-4", "levels={elements: 8, degree: 5}"});
}

}  // namespace
}  // namespace coppice::test
