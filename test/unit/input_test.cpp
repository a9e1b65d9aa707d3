#include <gmock/gmock.h>

#include "io/case/keys.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

using testing::HasSubstr;

const std::string kPlain = R"(problem:
  equation: burgers
  viscosity: 1e-10
  domain: [0, 6.283185307179586]
  boundary: periodic
  initial:
    u: sin(x)
time:
  end: 1
  steps: 1000
levels:
  elements: [10, 20]
  degree: 4
  nodes: 3
method:
  sweeper: imex_euler
)";

std::string edited(const std::string& from, const std::string& to, std::string text = kPlain) {
  EXPECT_THAT(text, HasSubstr(from));
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string effective(const std::string& bytes, const Changes& changes = {}) {
  return from_text(bytes, changes).effective.to_yaml();
}

std::string complaint(const std::string& bytes, const Changes& changes = {}) {
  try {
    start(from_text(bytes, changes));
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string utf16(const std::string& text, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : text) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST(Input, TakesFilesAsPeopleSaveAndTypeThem) {
  const std::string indented = "  " + edited("\n", "\n  ");
  for (const std::string& bytes : {"\xEF\xBB\xBF" + kPlain,
                                   utf16(kPlain, false),
                                   utf16(kPlain, true),
                                   "# J\xF6rg\n" + kPlain,
                                   edited("\n", "\r\n"),
                                   edited("\n", "\r"),
                                   kPlain.substr(0, kPlain.size() - 1),
                                   "%YAML 1.1\n---\nANONYMOUS:\n" + indented + "\n...\n",
                                   "My Case:\n" + indented,
                                   edited("sweeper: imex_euler", "Sweeper: IMEX-Euler"),
                                   edited("time:", "TIME:"),
                                   edited("periodic", "Periodic"),
                                   edited("1000", "1e3"),
                                   edited("1e-10", "1.0d-10"),
                                   edited("end: 1", "end: '1.0'"),
                                   edited("6.283185307179586", "2*pi"),
                                   edited("method:\n  sweeper", "method.sweeper"),
                                   edited("1e-10", "1e−10"),
                                   edited("sin(x)", "“sin(x)”"),
                                   edited(" ", "\u00A0"),
                                   edited("imex_euler", "imex–euler"),
                                   edited("  end: 1", "  <<: {End: 2, steps: 5}\n  end: 1"),
                                   edited("degree: 4", "degree:\t4  # tabs are fine here")}) {
    EXPECT_EQ(effective(bytes), effective(kPlain)) << bytes;
  }
}

TEST(Input, XmlAndYamlAreTheSame) {
  EXPECT_EQ(load_case(source("cases/sod.xml")).effective.to_yaml(), shipped("sod").effective.to_yaml());
}

TEST(Input, TheEffectiveValuesOfEveryShippedCaseReadBack) {
  for (const auto& file : std::filesystem::directory_iterator(source("cases"))) {
    if (file.is_directory()) continue;
    const CheckedCase input = load_case(file.path());
    EXPECT_THAT(input.notes, testing::IsEmpty()) << file;
    const CheckedCase again = from_text(input.effective.to_yaml());
    EXPECT_EQ(again.effective.to_yaml(), input.effective.to_yaml()) << file;
    EXPECT_THAT(again.notes, testing::IsEmpty()) << file;
  }
}

TEST(Input, RefusesWithTheFileTheLineTheKeyAndTheMend) {
  const std::vector<std::array<std::string, 3>> faults{
      {edited("viscosity", "viscocity"), "case.yaml:3: problem.viscocity", "'problem.viscosity'"},
      {edited("steps: 1000", "steps: 1000\n  steps: 10"), "case.yaml:11: time.steps", "Remove one"},
      {edited("steps: 1000", "steps: 1000\n  step: 0.1"), "case.yaml:11: time.step", "Remove one"},
      {edited("end: 1", "end: 1,5"), "case.yaml:9: time.end", "point"},
      {edited("sin(x)", "0,5 * sin(x)"), "case.yaml:7: problem.initial.u", "point"},
      {edited("sin(x)", "sin(0,5 * x)"), "case.yaml:7: problem.initial.u", "point"},
      {edited("sin(x)", "x < 1 ? 1 : 0"), "case.yaml:7: problem.initial.u", "quotes"},
      {edited("sin(x)", "sine(x)"), "case.yaml:7: problem.initial.u", "'sin"},
      {edited("sin(x)", "sin(x"), "case.yaml:7: problem.initial.u", "parentheses"},
      {edited("sin(x)", "sqrt(3 - x)"), "case.yaml:7: problem.initial.u", "at x = 3.0"},
      {edited("  end", "\tend"), "case.yaml:9: time.end", "spaces"},
      {edited("nodes: 3", "nodes: [2, 3, 4]"), "case.yaml:14: levels.nodes", "one entry for each level"},
      {edited("[10, 20]", "[10, 30]"), "case.yaml:12: levels.elements", "twice as many"},
      {edited("[10, 20]", "[10, 20"), "case.yaml:12: levels.elements", "closing"},
      {edited("periodic", "{left: periodic, right: wall}"), "case.yaml:5: problem.boundary.left", "both"},
      {edited("imex_euler", "si3"), "case.yaml:16: method.sweeper", "si1, si2, imex_euler"},
      {edited("1000", "10.5"), "case.yaml:10: time.steps", "whole"},
      {edited("end: 1", "end: -1"), "case.yaml:9: time.end", "above 0"},
      {edited("end: 1", "end: .nan"), "case.yaml:9: time.end", "finite"},
      {edited("  steps: 1000\n", ""), "case.yaml:8: time.steps", "tolerance"},
      {"<ParameterList>\n<Parameter name='tolerance' value='1'>\n</ParameterList>", "case.yaml:3",
       "Close every tag"},
      {"```yaml\n" + kPlain + "```\n", "case.yaml:1", "Remove this line"},
      {"", "case.yaml", "problem:"}};
  for (const auto& [bytes, location, mend] : faults)
    EXPECT_THAT(complaint(bytes), AllOf(testing::StartsWith(location), HasSubstr(mend)));
}

TEST(Input, SaysWhereDataAreNotPhysical) {
  EXPECT_THAT(complaint(shipped("sod").effective.to_yaml(), {"problem.initial.pressure=0.75 - x"}),
              AllOf(HasSubstr("problem.initial.pressure"), HasSubstr("x = 0.75"), HasSubstr("positive")));
}

TEST(Input, RefusesWhatExceedsALimit) {
  std::string aliases = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
  for (int k = 1; k < 12; ++k) {
    aliases += "a" + std::to_string(k) + ": &a" + std::to_string(k) + " [" +
               join(std::vector(8, "*a" + std::to_string(k - 1))) + "]\n";
  }
  EXPECT_THAT(complaint(aliases), HasSubstr("limit"));
  EXPECT_THAT(complaint("problem: " + std::string(400, '[') + std::string(400, ']')), HasSubstr("limit"));
  EXPECT_THAT(complaint(edited("sin(x)", "x" + join(std::vector<std::string>(6000, "+x"), ""))),
              HasSubstr("limit"));
  EXPECT_THAT(complaint(kPlain, {"levels.degree=33"}), HasSubstr("1 to 32"));
  EXPECT_THAT(complaint(kPlain, {"levels.nodes=17"}), HasSubstr("1 to 16"));
  EXPECT_THAT(complaint(kPlain, {"levels.elements=[" + join(std::vector<std::string>(37, "4")) + "]"}),
              HasSubstr("36 levels"));
  EXPECT_THAT(complaint(kPlain, {"levels.elements=1e9"}), HasSubstr("GB of memory"));
  EXPECT_THROW(read_file("/dev/zero", kMaxInputBytes), InputError);
}

TEST(Input, SetReplacesAndRemoves) {
  const CheckedCase input =
      from_text(kPlain, {"time={end: 2, cfl: 0.5}", "method=null", "levels.nodes=[3,5]"});
  EXPECT_FALSE(input.settings.time.steps);
  EXPECT_EQ(input.settings.time.cfl, 0.5);
  EXPECT_EQ(input.settings.method.sweeper, SweeperKind::si1);
  EXPECT_EQ(input.settings.levels.nodes, (std::vector{3, 5}));
  EXPECT_THAT(complaint(kPlain, {"time.ned=2"}), AllOf(HasSubstr("--set"), HasSubstr("'time.end'")));
}

TEST(Input, NotesAKeyThatHasNoEffect) {
  EXPECT_THAT(from_text(kPlain, {"method.integrator=ars443"}).notes,
              testing::Contains(HasSubstr("method.sweeper")));
}

TEST(Keys, TheReferenceInTheDocsIsCurrent) {
  EXPECT_EQ(read_file(source("docs/keys.md"), kMaxInputBytes), key_reference(true))
      << "Run: build/coppice keys --markdown > docs/keys.md";
}

}  // namespace
}  // namespace coppice::test
