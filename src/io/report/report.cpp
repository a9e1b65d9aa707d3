#include "io/report/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/case/findings.hpp"
#include "io/report/pictures.hpp"
#include "io/report/snapshot_plots.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

using Row = std::vector<std::string>;

constexpr const char* kStyle = R"(
body { font: 15px/1.5 sans-serif; color: #222; background: white; max-width: 880px; margin: 2em auto; padding: 0 1em; }
h1 { overflow-wrap: anywhere; }
h2 { margin-top: 1.6em; border-bottom: 1px solid #ddd; }
svg { max-width: 100%; height: auto; display: block; }
table { border-collapse: collapse; }
th, td { text-align: left; padding: 0.15em 1.4em 0.15em 0; font-variant-numeric: tabular-nums; }
pre { background: #f5f5f5; padding: 1em; overflow-x: auto; }
.warning { border-left: 4px solid #d55e00; background: #fdf2ea; padding: 0.5em 1em; }
)";

/// With `headed`, the first row names the columns. Otherwise the first column names the rows.
std::string table(const std::vector<Row>& rows, bool headed) {
  std::string html = "<table>\n";
  for (const Row& row : rows) {
    html += "<tr>";
    for (const std::string& cell : row) {
      const bool is_heading = headed ? &row == rows.data() : &cell == row.data();
      html += fmt::format("<{0}>{1}</{0}>", is_heading ? "th" : "td", escape_markup(cell));
    }
    html += "</tr>\n";
  }
  return html + "</table>\n";
}

std::string overview(const Job& job, const Outcome& outcome) {
  const Simulation& simulation = job.run();
  const Statistics statistics = job.statistics();
  std::vector<Row> rows{
      {"Status", fmt::format("{} at t = {:.6g}", outcome.status_name(), simulation.time())},
      {"Steps", fmt::format("{}, and {} rejected", statistics.steps, statistics.rejected_steps)},
      {"Solve time",
       fmt::format("{:.3g} s for {} element solves", statistics.solve_seconds, statistics.element_solves)},
      {"Mean active elements", fmt::format("{:.0f}", fmt::join(statistics.mean_active(), ", "))}};
  if (simulation.settings().method.integrator == IntegratorKind::sdc) {
    constexpr std::array kCouplings{"V-cycles", "The leaves as one mesh", "Local steps"};  // by Coupling
    std::string method = kCouplings[static_cast<int>(simulation.coupling())];
    for (const auto& [sweeps, steps] :
         {std::pair{"linearised", statistics.linearized_steps}, {"explicit", statistics.explicit_steps}}) {
      if (steps > 0) method += fmt::format(", with {} sweeps in {} steps", sweeps, steps);
    }
    rows.push_back({"Method", method});
  }
  if (statistics.local_steps > 0)
    rows.push_back({"Steps of each level", fmt::format("{}", fmt::join(statistics.level_steps, ", "))});
  if (!outcome.errors_l2.empty())
    rows.push_back({"L2 error", describe_errors(simulation.settings().problem, outcome.errors_l2)});
  if (const std::optional<Verification>& found = job.verification(); found && found->error) {
    rows.push_back({"Measured L2 error", describe_error(job)});
    if (found->discontinuous)
      rows.push_back({"Measured mean error", fmt::format("{:.3e}", found->error->mean)});
  }
  std::string html = table(rows, false);
  std::vector<std::string> remarks = warnings_of(job).sentences;
  if (!outcome.message.empty()) remarks.insert(remarks.begin(), "The run failed: " + outcome.message);
  for (const std::string& remark : remarks)
    html += "<p class=\"warning\">" + escape_markup(remark) + "</p>\n";
  return html;
}

std::string balance_table(const Statistics& statistics, const Equation& equation) {
  std::vector<Row> rows{
      {"Total of", "at the start", "inflow", "sources", "at the end", "relative imbalance"}};
  const std::vector<double> imbalance = statistics.relative_imbalance();
  for (std::size_t c = 0; c < imbalance.size(); ++c) {
    Row& row = rows.emplace_back(Row{conserved_names(equation)[c]});
    for (const auto* sums :
         {&statistics.totals_initial, &statistics.inflow, &statistics.produced, &statistics.totals_final}) {
      row.push_back(fmt::format("{:.10g}", (*sums)[c]));
    }
    row.push_back(fmt::format("{:.1e}", imbalance[c]));
  }
  return table(rows, true);
}

std::string timer_table(const Timers& timers) {
  const auto readings = timers.readings();
  double total = 1e-12;
  for (const auto& reading : readings) total += reading.seconds;
  std::vector<Row> rows{{"Phase", "Wall seconds", "Share", ""}};
  for (const auto& [name, seconds] : readings) {
    rows.push_back({name, fmt::format("{:.4f}", seconds), fmt::format("{:.1f} %", 100 * seconds / total),
                    join(Row(static_cast<std::size_t>(std::lround(30 * seconds / total)), "█"), "")});
  }
  return table(rows, true);
}

std::string traffic_table(const TrafficReport& report) {
  std::vector<Row> rows{{"Level", "Elements", "Balance", "Partitions", "Waiting, s", "Longest, s", "Messages",
                         "MB", "Reductions"}};
  for (std::size_t level = 1; level <= report.mean.size(); ++level) {
    const std::size_t k = level % report.mean.size();
    const Traffic& mean = report.mean[k];
    if (k > 0 && mean.steps == 0) continue;
    const auto whole = [](double count) { return fmt::format("{:.0f}", count); };
    Row& row = rows.emplace_back(Row{"Other", "", "", ""});
    if (mean.steps > 0)
      row = {k > 0 ? std::to_string(k) : "Leaves and other", whole(mean.mean_elements()),
             fmt::format("{:.2f}", mean.imbalance(report.ranks)), whole(mean.partitions)};
    row.insert(row.end(),
               {fmt::format("{:.3f}", mean.waiting), fmt::format("{:.3f}", report.maximum[k].waiting),
                whole(mean.messages), fmt::format("{:.2f}", mean.bytes / 1e6), whole(mean.reductions)});
  }
  return fmt::format(
             "<p>{} ranks shared this run. The balance of a level is the work of its busiest rank over the "
             "mean, so 1 is best. The waiting and the traffic are means over the ranks, and the times above "
             "are those of the first.</p>\n",
             report.ranks) +
         table(rows, true);
}

std::string pictures(const std::vector<Plot>& plots) { return join(transformed(plots, &Plot::to_svg), ""); }

}  // namespace

std::string report_html(const CheckedCase& input, const Job& job, const Snapshot& snapshot,
                        const Outcome& outcome, const History& history, const Timers& timers) {
  const Problem& problem = input.settings.problem;
  std::string html = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{0} - Coppice</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n",
      escape_markup(input.name()), kStyle);
  html += overview(job, outcome);
  const Scene scene{snapshot, problem, input.ranks()};
  const SnapshotPlots& draw = plots_for(snapshot);
  html += "<h2>Solution</h2>\n" + pictures(draw.solution(scene));
  if (const std::optional<Verification>& found = job.verification(); found && found->error)
    html += "<h2>Measured error</h2>\n" +
            draw.measured_error(scene, *found->error, *job.settings().tolerance).to_svg();
  html += "<h2>Levels</h2>\n" + pictures(draw.levels(scene, history));
  html += "<h2>Error estimates</h2>\n" + pictures(draw.estimates(scene));
  html += "<h2>Step history</h2>\n" + pictures(step_plots(history));
  html += "<h2>Conservation balance</h2>\n" + balance_table(job.run().statistics(), *problem.equation) +
          balance_plot(history, *problem.equation).to_svg();
  html += "<h2>Where the time went</h2>\n" + timer_table(timers);
  if (outcome.traffic.ranks > 1) html += "<h2>Ranks</h2>\n" + traffic_table(outcome.traffic);
  html += "<h2>Case</h2>\n<pre>";
  for (const std::string& line : split(input.effective.to_yaml(), '\n')) html += escape_markup(line) + "\n";
  return html + fmt::format("</pre>\n<p>Coppice {}</p>\n</body>\n</html>\n", version());
}

}  // namespace coppice
