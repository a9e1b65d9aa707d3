
#include <nlohmann/json.hpp>

#include <algorithm>
#include <charconv>

#include "io/errors.hpp"
#include "io/tables/histories.hpp"
#include "io/tables/stored_run.hpp"
#include "library/data.hpp"

namespace coppice {
namespace {

std::optional<double> gamma_of_gas(const std::filesystem::path& folder) {
  const std::string equation = recorded_value(folder, "problem", "equation");
  if (equation.empty())
    throw InputError((folder / "case.yaml").string(), "", "is missing or damaged. Run its case again.");
  if (equation != "euler" && equation != "navier_stokes") return std::nullopt;
  const std::string given = recorded_value(folder, "problem", "gamma");
  double gamma = 0;
  std::from_chars(given.data(), given.data() + given.size(), gamma);
  return gamma > 1 ? std::optional(gamma) : std::nullopt;
}

/// The primitive variables of a gas follow from its conserved ones. Those of a law in C++ are interpolated.
detail::Naming naming_in(const RunTable& solution, std::optional<double> gamma, int dimension) {
  std::vector<std::string> names = solution.names();
  for (const std::string& coordinate : coordinate_names(dimension)) std::erase(names, coordinate);
  if (names.empty()) solution.refuse();
  // A law in C++ may have taken the name of a gas.
  if (gamma && detail::Naming::of_gas(*gamma, dimension).names == names)
    return detail::Naming::of_gas(*gamma, dimension);
  return {names};
}

std::vector<Step> read_steps(const RunTable& table, const Summary& summary) {
  std::vector<Step> steps;
  for (std::size_t row = 0; row < table.size(); ++row) {
    Step& step = steps.emplace_back(Step{.step = table.count(row, "step", 1),
                                         .time = table.column("time")[row],
                                         .size = table.column("size")[row],
                                         .cycles = table.count(row, "cycles", 0),
                                         .rejected = table.count(row, "rejected", 0),
                                         .estimate_space = table.column("estimate_space")[row],
                                         .estimate_time = table.column("estimate_time")[row]});
    for (const std::string& name : table.names()) {
      if (name.starts_with("active_")) step.active.push_back(table.count(row, name, 0));
    }
  }
  if (!steps.empty() && steps.back().step != summary.steps) table.refuse();
  return steps;
}

}  // namespace

Solution load(const std::filesystem::path& folder) {
  const StoredRun run(folder);
  const std::optional<double> gamma = gamma_of_gas(folder);
  const RunTable solution = run.table("solution.csv");
  const detail::Naming naming = naming_in(solution, gamma, run.dimension());
  const std::vector<std::string>& stored = naming.equation ? conserved_names(*naming.equation) : naming.names;
  Snapshot end = run.end(solution, stored);

  auto history = std::make_shared<detail::SolutionData>();
  try {
    history->summary = detail::summary_of(run.summary());
  } catch (const nlohmann::json::exception&) {
    refuse_damaged(folder / "summary.json");
  }
  history->steps = read_steps(run.table("steps.csv"), history->summary);
  if (asked_for(folder, "times")) {
    for (Snapshot& snapshot : run.profiles(end, stored))
      history->profiles.push_back(profile_of(std::move(snapshot), naming));
  }
  history->probes = empty_probes(naming, end.dimension());
  if (asked_for(folder, "probes")) {
    const RunTable probes = run.table(Histories::kProbes);
    for (auto& [name, column] : history->probes) column = probes.column(name);
    if (probes.size() > 0 && probes.column("t").back() != end.time) probes.refuse();
  }
  return {profile_of(std::move(end), naming), std::move(history)};
}

}  // namespace coppice
