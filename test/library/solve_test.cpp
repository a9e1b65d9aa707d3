// solve() and load() against the program, and against exact solutions.

#include "coppice/solve.hpp"

#include <Teuchos_Array.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <numbers>

#include "calls.hpp"
#include "coppice/equation.hpp"

namespace coppice::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

class SameBits : public Calls, public testing::WithParamInterface<std::vector<std::string>> {};

nlohmann::json without_times(nlohmann::json summary) {
  summary.erase("solve_seconds");
  summary.erase("phase_seconds");
  if (summary.contains("verify")) summary["verify"].erase("run_seconds");
  return summary;
}

TEST_P(SameBits, AsTheProgram) {
  Words words{"run", case_file(GetParam()[0]), "--output", "program"};
  Case input = Case::from_file(case_file(GetParam()[0]));
  for (std::size_t k = 1; k < GetParam().size(); k += 2) {
    words.insert(words.end(), {"--set", GetParam()[k] + "=" + GetParam()[k + 1]});
    input.set(GetParam()[k], GetParam()[k + 1]);
  }
  ASSERT_EQ(coppice(words).status, 0);
  const Solution called = coppice::solve(input, {.output = folder / "call", .observer = [](Progress&) {}});
  auto by_call = files("call");
  auto by_program = files("program");
  for (const char* timed_or_placed : {"summary.json", "report.html", "checkpoint", "view.py"})
    EXPECT_EQ(by_call.erase(timed_or_placed), by_program.erase(timed_or_placed));
  EXPECT_TRUE(by_call == by_program);

  for (const Solution& solution : {called, coppice::solve(input), load(folder / "program")}) {
    EXPECT_EQ(solution.nodes(), numbers("program/solution.csv"));
    EXPECT_EQ(without_times(nlohmann::json::parse(solution.summary().json)),
              without_times(json("program/summary.json")));
    EXPECT_EQ(columns_of(solution.steps()), numbers("program/steps.csv"));
    Columns elements = numbers("program/elements.csv");
    elements.erase("error");
    EXPECT_EQ(columns_of(solution.elements()), elements);
    if (exists("program/probes.csv")) {
      EXPECT_EQ(solution.probes(), numbers("program/probes.csv"));
      EXPECT_EQ(profiles_of(solution), numbers("program/profiles.csv"));
      const double x = solution.probes().at("x").back();
      EXPECT_EQ(solution(x), called(x));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(
    Cases, SameBits,
    testing::ValuesIn(std::vector<std::vector<std::string>>{
        {"front"},
        {"burgers_front", "output", "{times: [0, 0.25, 0.6], probes: [0.1, 0.5], frames: 2}"},
        {"sod", "output", "{times: [0.05], probes: [0.7], frames: 0}"},
        {"brusselator", "time.end", "1"},
        {"layered_wall", "output", "{times: [100, 5000], probes: [0.01], frames: 0}"},
        {"density_wave", "problem.exact",
         "{density: 1 + 0.5 * exp(2 * sin(2 * pi * (x - t / 100)) - 2), velocity: 0.01, pressure: 1e-4}",
         "time.end", "100", "adaptivity.sensor", "momentum", "method.sweeper", "si1", "levels.nodes", "2",
         "verify", "true", "tolerance", "1e-4", "output", "{times: [50], probes: [0.5], frames: 0}"}}));

TEST_F(Calls, TextFileAndParameterListAgree) {
  const Columns expected = coppice::solve(Case::from_file(case_file("sod"))).nodes();
  EXPECT_EQ(coppice::solve(Case::from_text(read(case_file("sod")))).nodes(), expected);
  const std::string xml = read(std::filesystem::path(case_file("sod")).replace_extension("xml"));
  EXPECT_EQ(coppice::solve(Case::from_text(xml)).nodes(), expected);
  EXPECT_EQ(coppice::solve(Case::from_list(*Teuchos::getParametersFromXmlString(xml))).nodes(), expected);
}

TEST_F(Calls, AParameterListKeepsEveryDigit) {
  Teuchos::ParameterList list;
  Teuchos::ParameterList& problem = list.sublist("Problem");
  problem.set("Equation", "burgers").set("Viscosity", 0.1 / 3).set("Boundary", "periodic");
  problem.set("Domain", Teuchos::Array<double>(Teuchos::tuple(0.0, 2 * std::numbers::pi)))
      .set("Initial", "sin(x)");
  list.sublist("time").set("end", 0.5F).set("steps", 20LL);
  list.sublist("levels")
      .set("elements", Teuchos::Array<int>(Teuchos::tuple(8, 16)))
      .set("degree", 4)
      .set("nodes", "{2, 3}");
  list.set("verify", false);
  Case text = Case::from_text(R"yaml(
    problem: {equation: burgers, boundary: periodic, initial: sin(x)}
    time: {end: 0.5, steps: 20}
    levels: {degree: 4, nodes: [2, 3]})yaml");
  text.set("problem.viscosity", 0.1 / 3)
      .set("problem.domain", {0, 2 * std::numbers::pi})
      .set("levels.elements", {8, 16});
  EXPECT_EQ(coppice::solve(Case::from_list(list)).nodes(), coppice::solve(text).nodes());

  problem.set("viscosity", 'a');
  EXPECT_THAT([&] { Case::from_list(list); },
              ThrowsMessage<CaseError>(HasSubstr("Problem.viscosity: has the type char")));
}

TEST_F(Calls, TheSolutionHasItsFullOrderBetweenTheNodes) {
  const auto error = [](int elements) {
    const Solution solution = coppice::solve(heat()
                                                 .set("tolerance", "null")
                                                 .set("time.steps", 20)
                                                 .set("output.times", {0.05})
                                                 .set("levels", "{degree: 5, nodes: 5}")
                                                 .set("levels.elements", elements));
    double worst = 0;
    for (int k = 0; k <= 997; ++k) {
      const double x = k / 997.0;
      worst = std::max({worst, std::abs(solution(x).at("u") - exact_heat(x, 0.1)),
                        std::abs(solution.at(0.05)(x).at("u") - exact_heat(x, 0.05))});
    }
    return worst;
  };
  EXPECT_GT(std::log2(error(4) / error(8)), 5.75);
}

TEST_F(Calls, ANodeGivesItsValueAndAFaceTheMeanOfItsSides) {
  const Solution solution = coppice::solve(Case::from_file(case_file("sod")));
  const Columns nodes = solution.nodes();
  const std::vector<double>& x = nodes.at("x");
  const Columns found = solution(x);
  for (const std::string& name : solution.variables()) {
    for (std::size_t k = 0; k < x.size(); ++k) {
      const std::size_t twin = k > 0 && x[k - 1] == x[k]              ? k - 1
                               : k + 1 < x.size() && x[k + 1] == x[k] ? k + 1
                                                                      : k;
      ASSERT_EQ(found.at(name)[k], (nodes.at(name)[k] + nodes.at(name)[twin]) / 2) << name << " at " << x[k];
    }
  }
}

TEST_F(Calls, OtherPlacesAndTimesAreRefused) {
  const Solution solution = coppice::solve(heat().set("output.times", {0.03, 0.06, 0.2}));
  EXPECT_THAT(solution.times(), ElementsAre(0.03, 0.06));
  EXPECT_THAT(solution.notes(), ElementsAre(HasSubstr("after time.end")));
  EXPECT_EQ(solution.at(0.1 * 0.3 + 1e-17).time(), 0.03);
  EXPECT_EQ(solution.at(0.1).nodes(), solution.nodes());
  EXPECT_NEAR(solution(std::nextafter(1.0, 2.0)).at("u"), 0, 1e-7);
  for (const double wrong : {-1e-9, 1.01, std::nan("")}) {
    EXPECT_THAT([&] { return solution(wrong); },
                ThrowsMessage<std::out_of_range>(HasSubstr("outside the domain [0, 1]")));
    EXPECT_THAT([&] { return solution.at(wrong); },
                ThrowsMessage<std::out_of_range>(HasSubstr("output.times")));
  }
}

TEST_F(Calls, ATableInMemoryIsWrittenSoThatTheCaseRepeatsTheRun) {
  Case input =
      heat().set("problem.exact", "null").set("problem.initial", "start(x)").set("problem.boundary", "wall");
  input.set_table("start", {1, 1.0 / 3, 0}, {2, 2.0 / 3, 0});
  const Solution solution = coppice::solve(input, {.output = folder / "call"});
  EXPECT_NEAR(solution(0.5).at("u"), 1, 1e-7);
  std::filesystem::rename(folder / "call", folder / "moved");
  ASSERT_EQ(coppice({"run", "moved/case.yaml", "--output", "again"}).status, 0);
  EXPECT_EQ(numbers("again/solution.csv"), solution.nodes());
  EXPECT_EQ(
      coppice({"run", "moved/case.yaml", "--output", "moved", "--resume", "--set", "time.end=0.2"}).status,
      0);

  const auto refusal = [&](const std::vector<double>& knots, const std::vector<double>& values) {
    return message_of<CaseError>(input.set_table("start", knots, values));
  };
  EXPECT_THAT(refusal({0, 1}, {1}), HasSubstr("problem.tables.start: has columns of 2 and 1"));
  EXPECT_THAT(refusal({0}, {1}), HasSubstr("fewer than two rows"));
  EXPECT_THAT(refusal({0, 1}, {1, HUGE_VAL}), HasSubstr("at index 1"));
  EXPECT_THAT(refusal({0, 1, 1}, {1, 2, 3}), HasSubstr("repeats 1"));
  EXPECT_THAT(refusal({0, 2, 1}, {1, 2, 3}), HasSubstr("Sort the rows"));
}

/// Carries an amount, of which cases give the root.
struct Carried {
  static constexpr std::array conserved{"amount"};
  static constexpr std::array primitive{"root"};
  static constexpr bool linear = true;

  double speed;

  static State<1> to_primitive(const State<1>& u) { return {sqrt(u[0])}; }
  static State<1> to_conserved(const State<1>& w) { return {w[0] * w[0]}; }
  [[nodiscard]] State<1> flux(const State<1>& u) const { return {speed * u[0]}; }
  [[nodiscard]] Speeds speeds(const State<1>& /*u*/) const { return {Pack(speed), Pack(speed)}; }
};

TEST_F(Calls, AnOwnEquationIsSolvedAndLoadsWithoutItsCode) {
  const Case input = Case::from_text(R"yaml(
    problem: {equation: carried, constants: {speed: 2}, domain: [0, 1], boundary: periodic, initial: 2 + sin(2 * pi * x)}
    time: {end: 0.2}
    tolerance: 1e-8)yaml");
  const auto make = [](const Constants& constants) { return make_equation(Carried{constants.at("speed")}); };
  const Solution called = coppice::solve(input, {.equations = {{"carried", make}}, .output = folder / "out"});
  for (const Solution& solution : {called, load(folder / "out")}) {
    EXPECT_THAT(solution.variables(), ElementsAre("amount", "root"));
    EXPECT_NEAR(solution(0.3).at("root"), 2 + std::sin(2 * std::numbers::pi * (0.3 - 0.4)), 1e-7);
  }
}

TEST_F(Calls, ErrorsHaveTheMessagesOfTheProgram) {
  const auto printed = [&](const std::string& name, Words more) {
    more.insert(more.begin(), {"run", case_file(name)});
    const std::string err = coppice(more).err;
    return err.substr(0, err.find('\n'));
  };
  const auto line = [](const std::string& message) { return "coppice: " + message; };
  const Case front = Case::from_file(case_file("front"));
  EXPECT_EQ(line(message_of<CaseError>(Case(front).set("problem.viscocity", 1))),
            printed("front", {"--set", "problem.viscocity=1"}));
  EXPECT_EQ(line(message_of<SolutionError>(Case(front).set("problem.source", "u^3"),
                                           {.output = folder / "failed"})),
            printed("front", {"--set", "problem.source=u^3"}));
  EXPECT_EQ(json("failed/summary.json")["status"], "failed");
  write("mine/report.html", "mine");
  EXPECT_EQ(line(message_of<OutputError>(front, {.output = folder / "mine"})),
            printed("front", {"--output", folder / "mine"}));
  EXPECT_THAT([&] { Case::from_file(folder / "absent.yaml"); },
              ThrowsMessage<CaseError>(HasSubstr("cannot be read")));
}

TEST_F(Calls, LoadRefusesWhatIsNotAWholeFinishedRun) {
  const auto refusal = [&](const char* words) {
    EXPECT_THAT([&] { return load(folder / "out"); }, ThrowsMessage<CaseError>(HasSubstr(words)));
  };
  refusal("holds no finished run");
  coppice::solve(heat(), {.output = folder / "out", .interrupted = [] { return true; }});
  refusal("has not finished");
  coppice::solve(heat().set("output", "{times: [0.05], probes: [0.5], frames: 0}"),
                 {.output = folder / "out"});
  std::filesystem::remove(folder / "out/checkpoint");  // or else solution.csv would not be read
  for (const std::string name :
       {"summary.json", "solution.csv", "elements.csv", "steps.csv", "profiles.csv", "probes.csv"}) {
    const std::string whole = read("out/" + name);
    const std::size_t last_row = whole.rfind('\n', whole.size() - 2) + 1;
    for (const std::string& damaged :
         {std::string(), whole.substr(0, last_row - 4), whole.substr(0, last_row), whole + "1,a\n",
          whole.substr(0, whole.size() - 3)}) {
      write("out/" + name, damaged);
      refusal(name == "elements.csv" ? "is damaged" : name.c_str());
    }
    write("out/" + name, whole);
  }
  EXPECT_EQ(load(folder / "out").time(), 0.1);
  std::filesystem::remove(folder / "out/case.yaml");
  refusal("case.yaml: is missing");
}

TEST_F(Calls, LoadLeavesTheUsersOwnTablesAlone) {
  write("out/profiles.csv", "mine");
  write("out/probes.csv", "mine");
  coppice::solve(heat(), {.output = folder / "out"});
  EXPECT_TRUE(load(folder / "out").times().empty());
}

}  // namespace
}  // namespace coppice::test
