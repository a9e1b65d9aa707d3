#include <gmock/gmock.h>

#include "io/case/keys.hpp"
#include "settings/validation.hpp"
#include "simulation/simulation.hpp"

namespace coppice::test {
namespace {

/// Made without the case reader.
Settings valid_settings() {
  return {
      .problem = {.equation = make_burgers(0.01), .initial = {[](double x, double) { return x * (1 - x); }}},
      .time = {.steps = 10},
      .levels = {{4, 8}, {3}, {2, 3}}};
}

TEST(Settings, ValidateThemselves) {
  EXPECT_NO_THROW(Simulation(valid_settings()).advance());
  const std::vector<std::pair<Setting, void (*)(Settings&)>> faults{
      {Setting::equation, [](Settings& s) { s.problem.equation = nullptr; }},
      {Setting::equation, [](Settings& s) { s.problem.equation = make_burgers(-1); }},
      {Setting::domain, [](Settings& s) { s.problem.domain.high.x = NAN; }},
      {Setting::initial, [](Settings& s) { s.problem.initial.clear(); }},
      {Setting::exact, [](Settings& s) { s.problem.exact.resize(1); }},
      {Setting::source, [](Settings& s) { s.problem.source.resize(2); }},
      {Setting::right_boundary,
       [](Settings& s) { s.problem.boundaries["left"][0].kind = BoundaryKind::wall; }},
      {Setting::end, [](Settings& s) { s.time.end = 0; }},
      {Setting::steps, [](Settings& s) { s.time.steps.reset(); }},
      {Setting::cfl, [](Settings& s) { s.time.cfl = 1; }},
      {Setting::tolerance, [](Settings& s) { s.tolerance = -1; }},
      {Setting::tolerance,
       [](Settings& s) { s.tolerance = 1, s.method.integrator = IntegratorKind::ars443; }},
      {Setting::elements, [](Settings& s) { s.levels.elements[1] = 12; }},
      {Setting::elements, [](Settings& s) { s.levels.elements.assign(2, 1000000000); }},
      {Setting::degree, [](Settings& s) { s.levels.degree[0] = 33; }},
      {Setting::degree, [](Settings& s) { s.levels.degree.clear(); }},
      {Setting::nodes, [](Settings& s) { s.levels.nodes.push_back(4); }},
      {Setting::nodes,
       [](Settings& s) { s.levels.nodes[1] = 10, s.method.sweeper = SweeperKind::linearized; }},
      {Setting::linear_solver,
       [](Settings& s) {
         s.space.linear_solver = LinearSolver::iterative, s.method.predictor = SweeperKind::linearized;
       }},
      {Setting::max_levels, [](Settings& s) { s.tolerance = 1, s.levels.max = 1; }},
      {Setting::cycles, [](Settings& s) { s.method.cycles = 0; }},
      {Setting::shock_width, [](Settings& s) { s.space.shocks.width = 0; }},
      {Setting::criterion, [](Settings& s) { s.adaptivity.criterion = Criterion::exact; }},
      {Setting::coarsen, [](Settings& s) { s.adaptivity.refine = 1, s.adaptivity.coarsen = 2; }},
      {Setting::sensor, [](Settings& s) { s.adaptivity.estimator.sensor = "pressure"; }}};
  for (const auto& [setting, spoil] : faults) {
    Settings settings = valid_settings();
    spoil(settings);
    try {
      const Simulation simulation(settings);
      ADD_FAILURE() << name_of(setting) << " was accepted";
    } catch (const InvalidSettings& invalid) {
      EXPECT_EQ(invalid.setting, setting) << invalid.what();
      EXPECT_THAT(invalid.what(),
                  AllOf(testing::StartsWith(name_of(setting)), Not(testing::ContainsRegex("[a-z]\\.[a-z]"))));
    }
  }
}

TEST(Settings, EachHasAKeyOfItsOwn) {
  std::set<std::string> names;
  for (int k = 0; k <= static_cast<int>(Setting::fit_modes); ++k)
    EXPECT_TRUE(names.insert(key_of(static_cast<Setting>(k))).second) << name_of(static_cast<Setting>(k));
}

}  // namespace
}  // namespace coppice::test
