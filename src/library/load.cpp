#include <nlohmann/json.hpp>

#include "io/errors.hpp"
#include "io/tables/stored_run.hpp"
#include "io/tables/tables.hpp"
#include "io/text/text.hpp"
#include "library/data.hpp"

namespace coppice {
namespace {

std::optional<double> gamma_of_gas(const RecordedCase& recorded, const std::filesystem::path& folder) {
  const std::string equation = recorded.text("problem.equation");
  if (equation.empty())
    throw InputError((folder / "case.yaml").string(), "", "is missing or damaged. Run its case again.");
  if (equation != "euler" && equation != "navier_stokes") return std::nullopt;
  const double gamma = to_double(recorded.text("problem.gamma")).value_or(0);
  return gamma > 1 ? std::optional(gamma) : std::nullopt;
}

/// The primitive variables of a built-in gas are computed from its conserved ones. A user's law in C++ is not
/// available here, so all its variables are interpolated.
detail::Naming naming_in(const std::vector<std::string>& names, std::optional<double> gamma, int dimension) {
  // A law in C++ may have taken the name of a gas.
  if (gamma && detail::Naming::of_gas(*gamma, dimension).names == names)
    return detail::Naming::of_gas(*gamma, dimension);
  return {names};
}

std::vector<Step> read_steps(RunTable table, const Summary& summary) {
  std::vector<Step> steps;
  for (; table.has_row(); table.next_row()) {
    Step& step = steps.emplace_back(Step{.step = table.count("step", 1),
                                         .time = table.entry("time"),
                                         .size = table.entry("size"),
                                         .cycles = table.count("cycles", 0),
                                         .rejected = table.count("rejected", 0),
                                         .estimate_space = table.entry("estimate_space"),
                                         .estimate_time = table.entry("estimate_time")});
    for (const std::string& name : table.names()) {
      if (name.starts_with("active_")) step.active.push_back(table.count(name, 0));
    }
  }
  if (!steps.empty() && steps.back().step != summary.steps) table.refuse();
  return steps;
}

void read_probes(RunTable table, double end, Columns& probes) {
  for (; table.has_row(); table.next_row()) {
    for (auto& [name, column] : probes) column.push_back(table.entry(name));
  }
  if (!probes["t"].empty() && probes["t"].back() != end) table.refuse();
}

}  // namespace

Solution load(const std::filesystem::path& folder) {
  StoredRun run(folder);
  const RecordedCase recorded(folder);
  const std::optional<double> gamma = gamma_of_gas(recorded, folder);
  const detail::Naming naming = naming_in(run.values->variables(), gamma, run.end.dimension());
  const std::vector<std::string>& stored = naming.equation ? conserved_names(*naming.equation) : naming.names;
  run.read_values(stored);

  auto history = std::make_shared<detail::SolutionData>();
  try {
    history->summary = detail::summary_of(run.summary);
  } catch (const nlohmann::json::exception&) {
    refuse_damaged(folder / "summary.json");
  }
  history->steps = read_steps(RunTable(folder / "steps.csv"), history->summary);
  if (recorded.has_entries("output.times")) {
    for (Snapshot& snapshot : run.read_profiles(RunTable(folder / kProfileTable), stored))
      history->profiles.push_back(profile_of(std::move(snapshot), naming));
  }
  for (const std::string& name : naming.probe_columns(run.end.dimension())) history->probes.try_emplace(name);
  if (recorded.has_entries("output.probes"))
    read_probes(RunTable(folder / kProbeTable), run.end.time, history->probes);
  return {profile_of(std::move(run.end), naming), std::move(history)};
}

}  // namespace coppice
