// Formulas whose analysis would never end.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <numbers>

#include "support/program.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

class FormulaWork : public Program {
 protected:
  /// The definition dN of this case has 2^N kinks in x.
  [[nodiscard]] Exit on_kinks(const std::string& command, const Words& changes) const {
    Words words{command, source("test/data/findings/case-nested_kinks.yaml")};
    for (const std::string& change : changes) words.insert(words.end(), {"--set", change});
    return coppice(words);
  }

  static std::string repeated(const std::string& text, int times) {
    std::string result;
    for (int k = 0; k < times; ++k) result += text;
    return result;
  }
};

TEST_F(FormulaWork, TooManyKinksInSpaceAreSampledWithAWarning) {
  for (const Words& changes : {Words{}, Words{"problem.viscosity=0.01", "problem.source=d40"},
                               Words{"problem.viscosity=0.01", "problem.source=-u * d40"}}) {
    for (const char* command : {"check", "run"}) {
      const Exit exit = on_kinks(command, changes);
      EXPECT_EQ(exit.status, 0);
      EXPECT_THAT(exit.err,
                  HasSubstr("warning: A coefficient or a source has too many jumps, kinks or peaks in x"));
    }
  }
  EXPECT_EQ(on_kinks("check", {"problem.viscosity=0.01 + d8"}).err, "");
  EXPECT_EQ(coppice({"check", case_file("explosion"), "--set", "output.frames=0"}).err, "");
}

TEST_F(FormulaWork, ANarrowHeaterIsStillFoundBesideARippleThatIsGivenUp) {
  const Exit exit = on_kinks("run", {"problem.viscosity=0.01", "problem.initial=0",
                                     "problem.source=1e4 * exp(-((x - 0.3137) / 1e-4)^2) + 1e-9 * d40"});
  EXPECT_THAT(exit.err, HasSubstr("too many jumps"));
  EXPECT_NEAR(json("output/case-nested_kinks/summary.json")["totals_final"][0],
              0.01 * std::sqrt(std::numbers::pi), 1e-9);
}

TEST_F(FormulaWork, TooManyKinksInTimeGetAWarning) {
  for (const char* source : {"problem.source=d40", "problem.source=-u * d40"}) {
    const Exit exit = on_kinks("check", {"problem.definitions.d0=t", "problem.viscosity=0.01", source});
    EXPECT_EQ(exit.status, 0);
    EXPECT_THAT(exit.err, HasSubstr("warning: A formula has too many switches"));
  }
}

/// The heater is on for the first hundredth of each of its 3000 periods.
TEST_F(FormulaWork, ThousandsOfPulsesInTimeAreAllFound) {
  const Exit exit = on_kinks("run", {"problem.viscosity=0.01", "problem.initial=0", "time.end=1",
                                     "problem.source=3000 * t - floor(3000 * t) < 0.01"});
  EXPECT_EQ(exit.err, "");
  EXPECT_NEAR(json("output/case-nested_kinks/summary.json")["totals_final"][0], 0.01, 1e-9);
}

TEST_F(FormulaWork, CheckStopsBuildingTheMeshOfAnExpensiveFormula) {
  const Exit exit = on_kinks("check", {"problem.domain=[[0, 1], [0, 1]]", "problem.viscosity=0.01",
                                       "problem.initial=x" + repeated("^x", 490)});
  EXPECT_EQ(exit.status, 0);
  EXPECT_THAT(exit.err, HasSubstr("the check stopped there"));
  EXPECT_THAT(exit.out, HasSubstr("tolerance: 0.001"));
}

TEST_F(FormulaWork, ACaseThatIsTooExpensiveToReadIsRefused) {
  Words changes{"problem.viscosity=0.01 + d40 * x", "problem.definitions.d0=t",
                "problem.domain=[[0, 1], [0, 1]]"};
  for (int k = 1; k <= 40; ++k) {
    const int roots = k == 7 ? 1300 : 1200;
    changes.push_back(fmt::format("problem.definitions.d{}={}d{} + x{}", k, repeated("sqrt(", roots), k - 1,
                                  repeated(")", roots)));
  }
  const Exit exit = on_kinks("run", changes);
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.err, HasSubstr("problem.definitions.d7: is the longest of the formulas"));
}

}  // namespace
}  // namespace coppice::test
