#include "io/tables/summary.hpp"

#include <nlohmann/json.hpp>

#include <cmath>

#include "coppice/coppice.hpp"
#include "io/case/findings.hpp"
#include "io/case/keys.hpp"

namespace coppice {
namespace {

nlohmann::ordered_json describe_traffic(const TrafficReport& report) {
  nlohmann::ordered_json traffic{{"levels", nlohmann::json::array()}};
  for (std::size_t k = 0; k < report.mean.size(); ++k) {
    const Traffic& mean = report.mean[k];
    nlohmann::ordered_json& entry = k == 0 ? traffic["other"] : traffic["levels"][k - 1];
    if (k > 0 || mean.steps > 0)
      entry = {{"steps", std::llround(mean.steps)},
               {"elements", mean.mean_elements()},
               {"balance", mean.imbalance(report.ranks)},
               {"partitions", std::llround(mean.partitions)}};
    for (const auto& [name, count] : {std::pair{"waiting_seconds", &Traffic::waiting},
                                      {"messages", &Traffic::messages},
                                      {"bytes", &Traffic::bytes},
                                      {"reductions", &Traffic::reductions},
                                      {"routes", &Traffic::routes}})
      entry[name] = {{"mean", mean.*count}, {"most", report.maximum[k].*count}};
  }
  return traffic;
}

}  // namespace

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
      {"explicit_steps", statistics.explicit_steps},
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
  for (std::size_t k = 0; k < statistics.minima.size(); ++k)
    summary["min_" + primitive_names(equation)[positive_primitives(equation)[k]]] = statistics.minima[k];
  for (const auto& [name, seconds] : timers.readings()) summary["phase_seconds"][name] = seconds;
  summary["ranks"] = simulation.settings().space.ranks.size();
  if (outcome.traffic.ranks > 1) summary["sharing"] = describe_traffic(outcome.traffic);
  if (!outcome.message.empty()) summary["message"] = outcome.message;
  summary["warnings"] = warnings_of(job).sentences;
  summary["version"] = version();
  return summary.dump(2) + "\n";
}

}  // namespace coppice
