#include <fmt/format.h>
#include <gmock/gmock.h>

#include <set>

#include "io/text/text.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

/// The problems of studies/suite that no constant was fitted to, at the two looser tolerances of the study.
TEST(Suite, KeepsTheToleranceOrSaysWhyNot) {
  const std::filesystem::directory_iterator folder(source("studies/suite/held_out"));
  int runs = 0;
  int near = 0;
  for (const std::filesystem::path& file : std::set<std::filesystem::path>(begin(folder), end(folder))) {
    const std::string text = read_file(file, 1 << 20);
    const bool jumps = text.starts_with("# Discontinuous");
    for (const double relative : {1e-3, 1e-6}) {
      if (jumps && relative < 1e-3) continue;
      SCOPED_TRACE(fmt::format("{} at {}", file.stem().string(), relative));
      const CheckedCase input = from_text(text, {fmt::format("problem.constants.relative={}", relative)});
      const Result result = solve(input);
      const double ratio = result.errors[0] / input.settings.tolerance.value_or(0);
      if (jumps && !result.warnings.empty()) {
        EXPECT_THAT(result.warnings, testing::ElementsAre(testing::HasSubstr("discontinuity")));
        EXPECT_GE(ratio, 0.1);
      } else {
        EXPECT_THAT(result.warnings, testing::IsEmpty());
        EXPECT_LE(ratio, 3);
      }
      ++runs;
      near += 1 <= 30 * ratio && ratio <= 3 ? 1 : 0;
    }
  }
  EXPECT_GE(runs, 60);
  EXPECT_GE(near, 0.7 * runs);
}

}  // namespace
}  // namespace coppice::test
