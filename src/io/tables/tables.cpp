#include "io/tables/tables.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>

#include "coppice/coppice.hpp"
#include "io/case/findings.hpp"
#include "io/case/keys.hpp"
#include "io/files/files.hpp"
#include "results/exact_error.hpp"
#include "results/sampler.hpp"

namespace coppice {
namespace {

std::string header_of(int dimension, const std::vector<std::string>& variables) {
  return fmt::format("{},{}\n", fmt::join(coordinate_names(dimension), ","), fmt::join(variables, ","));
}

std::string row_of(Place place, const std::vector<double>& values) {
  return place.y ? fmt::format("{},{},{}\n", place.x, *place.y, fmt::join(values, ","))
                 : fmt::format("{},{}\n", place.x, fmt::join(values, ","));
}

}  // namespace

void write_solution_table(const std::filesystem::path& path, const Snapshot& snapshot,
                          const Equation& equation) {
  AtomicFile file(path);
  file.write(header_of(snapshot.dimension(), variable_names(equation)));
  for_each_node(snapshot.leaves(), Variables(equation),
                [&](Place place, const std::vector<double>& values) { file.write(row_of(place, values)); });
  file.commit();
}

void write_cell_table(const std::filesystem::path& path, const Snapshot& snapshot, const Equation& equation,
                      int cells) {
  const auto means = cell_means(snapshot, cells);
  const Box hull = hull_of(snapshot.leaves());
  const auto rows = static_cast<int>(rows_for(hull, cells));
  AtomicFile file(path);
  file.write(header_of(snapshot.dimension(), conserved_names(equation)));
  std::vector<double> values(means.size());
  for (int row = 0; row < rows; ++row) {
    Place place;
    if (hull.dimension() == 2) place.y = std::lerp(hull.bottom, hull.top, (row + 0.5) / rows);
    for (int column = 0; column < cells; ++column) {
      place.x = std::lerp(hull.left, hull.right, (column + 0.5) / cells);
      for (std::size_t c = 0; c < means.size(); ++c) values[c] = means[c][row * cells + column];
      file.write(row_of(place, values));
    }
  }
  file.commit();
}

void write_element_table(const std::filesystem::path& path, const Snapshot& snapshot,
                         const Problem& problem) {
  const bool exact = !problem.exact.empty();
  const bool plane = problem.dimension() == 2;
  const ExactError error(snapshot, problem);
  AtomicFile file(path);
  file.write(fmt::format("level,left,right,{}state,degree,nodes,estimate_space,estimate_time{}\n",
                         plane ? "bottom,top," : "", exact ? ",error" : ""));
  for (const ElementSnapshot& e : snapshot.elements) {
    file.write(fmt::format("{},{},{},{}{},{},{},{},{}{}\n", e.level + 1, e.left, e.right,
                           plane ? fmt::format("{},{},", e.bottom, e.top) : "", state_name(e.state), e.degree,
                           e.nodes, e.estimate_space, e.estimate_time,
                           exact ? fmt::format(",{}", error.on(e)) : ""));
  }
  file.commit();
}

std::string history_header(const Problem& problem) {
  return "t," + header_of(problem.dimension(), variable_names(*problem.equation));
}

std::string profile_rows(const Snapshot& snapshot, const Equation& equation) {
  std::string rows;
  for_each_node(snapshot.leaves(), Variables(equation), [&](Place place, const std::vector<double>& values) {
    rows += fmt::format("{},{}", snapshot.time, row_of(place, values));
  });
  return rows;
}

std::string probe_rows(const Snapshot& snapshot, const Equation& equation, std::span<const Place> places) {
  const auto leaves = snapshot.leaves();
  Sampler sampler(leaves, Variables(equation));
  std::string rows;
  for (const Place place : places)
    rows += fmt::format("{},{}", snapshot.time, row_of(place, sampler.at(place)));
  return rows;
}

std::string step_table_header(int levels) {
  std::string line = "step,time,size,cycles,rejected,estimate_space,estimate_time";
  for (int l = 1; l <= levels; ++l) line += fmt::format(",active_{}", l);
  return line + "\n";
}

std::string step_table_row(const StepRecord& step, int levels) {
  std::vector<int> active = step.active;
  active.resize(levels);
  return fmt::format("{},{},{},{},{},{},{},{}\n", step.step, step.time, step.size, step.cycles,
                     step.rejections, step.estimate_space, step.estimate_time, fmt::join(active, ","));
}

const char* Outcome::status_name() const {
  return status == Status::finished ? "finished" : status == Status::failed ? "failed" : "interrupted";
}

std::string summary_json(const Job& job, const Outcome& outcome, const Timers& timers) {
  const Simulation& simulation = job.run();
  const Statistics statistics = job.statistics();
  const Equation& equation = *simulation.settings().problem.equation;
  nlohmann::ordered_json summary{
      {"status", outcome.status_name()},
      {"time", simulation.time()},
      {"steps", statistics.steps},
      {"rejected_steps", statistics.rejected_steps},
      {"coupling", find_key("method.coupling")->choices[static_cast<int>(simulation.coupling())]},
      {"linearized_steps", statistics.linearized_steps},
      {"level_steps", statistics.level_steps},
      {"solve_seconds", statistics.solve_seconds},
      {"element_solves", statistics.element_solves},
      {"mean_active", statistics.mean_active()},
      {"variables", conserved_names(equation)},
      {"totals_initial", statistics.totals_initial},
      {"totals_final", statistics.totals_final}};
  summary["balance"] = {{"inflow", statistics.inflow},
                        {"sources", statistics.produced},
                        {"imbalance", statistics.imbalance()},
                        {"relative_imbalance", statistics.relative_imbalance()}};
  if (!outcome.errors_l2.empty()) summary["error_l2"] = outcome.errors_l2[0];
  for (std::size_t c = 0; outcome.errors_l2.size() > 1 && c < outcome.errors_l2.size(); ++c)
    summary["errors_l2"][conserved_names(equation)[c]] = outcome.errors_l2[c];
  if (const std::optional<Verification>& found = job.verification()) {
    if (found->error) summary["error_estimate"] = found->error->l2;
    const std::vector<Watched>& watched = simulation.settings().problem.watched;
    for (std::size_t k = 0; found->error && k < watched.size(); ++k)
      summary["error_estimates"][watched[k].name] = found->of_watched[k];
    if (found->error && found->discontinuous) summary["mean_error_estimate"] = found->error->mean;
    summary["verify"] = {{"repeats", job.repeats()},
                         {"aim", *simulation.settings().tolerance},
                         {"run_seconds", simulation.statistics().solve_seconds}};
  }
  for (std::size_t k = 0; k < statistics.minima.size(); ++k) {
    summary["min_" + primitive_names(equation)[positive_primitives(equation)[k]]] = statistics.minima[k];
  }
  for (const auto& [name, seconds] : timers.readings()) summary["phase_seconds"][name] = seconds;
  if (!outcome.message.empty()) summary["message"] = outcome.message;
  summary["warnings"] = warnings_of(job).sentences;
  summary["version"] = version();
  return summary.dump(2) + "\n";
}

}  // namespace coppice
