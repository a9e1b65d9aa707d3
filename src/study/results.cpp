#include "study/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/text.hpp"

namespace coppice {
namespace {

std::optional<double> as_number(std::string_view text) {
  const std::optional<double> value = to_double(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

/// The step size or the element size is proportional to this power of a key's value. The power is 0 if the
/// key sets neither size.
int size_exponent(const std::string& key) {
  if (key == "time.steps" || key == "levels.elements") return -1;
  return key == "time.step" || key == "time.cfl" ? 1 : 0;
}

std::string for_reading(const std::string& column, double value) {
  if (column == "steps" || column == "element_solves") return fmt::format("{:.0f}", value);
  if (column == "order") return fmt::format("{:.2f}", value);
  const bool is_error = column == "error" || column == "mean_error" || column.ends_with("estimate");
  return is_error ? fmt::format("{:.3e}", value) : fmt::format("{:.4g}", value);
}

/// A spreadsheet takes text that starts with = + - or @ for a formula, unless an apostrophe comes first.
std::string csv_field(const std::string& cell) {
  std::string text(trim(cell));
  if (as_number(text)) return text;
  if (!text.empty() && std::string_view("=+-@").find(text[0]) != std::string_view::npos)
    text.insert(0, 1, '\'');
  if (text.find_first_of(",;\"") == std::string::npos) return text;
  return '"' + join(split(text, '"'), "\"\"") + '"';
}

}  // namespace

StudyResults::StudyResults(const Study& study, std::vector<RunResult> results)
    : study_(study), results_(std::move(results)) {
  add_orders();
  add_ratios();
}

std::optional<double> StudyResults::number(std::size_t row, const std::string& column) const {
  if (const auto found = results_[row].numbers.find(column); found != results_[row].numbers.end())
    return found->second;
  const std::optional<CheckedCase>& input = study_.runs[row].input;
  if (!input || !input->effective.has(column)) return std::nullopt;
  // If the key has a list of values, the value of the finest level counts.
  const std::string last = split(input->effective.flatten()[column], ',').back();
  return as_number(trim(split(last, ']')[0]));
}

std::string StudyResults::error_column() const {
  const auto has_error = [](const RunResult& result) { return result.numbers.contains("error"); };
  return std::ranges::any_of(results_, has_error) ? "error" : "mean_error";
}

void StudyResults::add_orders() {
  const std::string error = error_column();
  for (std::size_t row = 1; row < results_.size(); ++row) {
    const StudyRun& run = study_.runs[row];
    if (run.curve != study_.runs[row - 1].curve || size_exponent(run.abscissa) == 0) continue;
    const auto log_ratio = [&](const std::string& column) {
      return std::log(number(row, column).value_or(NAN) / number(row - 1, column).value_or(NAN));
    };
    const double order = log_ratio(error) / (size_exponent(run.abscissa) * log_ratio(run.abscissa));
    if (std::isfinite(order)) results_[row].numbers["order"] = order;
  }
}

void StudyResults::add_ratios() {
  const std::string error = error_column();
  for (std::size_t row = 0; row < results_.size() && !study_.baseline.empty(); ++row) {
    const auto baseline = std::ranges::find_if(study_.runs, [&](const StudyRun& run) {
      return run.series == study_.baseline && run.common_point == study_.runs[row].common_point;
    });
    for (const auto& [name, column] :
         {std::pair<std::string, std::string>{"relative_seconds", "seconds"}, {"relative_error", error}}) {
      const double ratio =
          number(row, column).value_or(NAN) / number(baseline - study_.runs.begin(), column).value_or(NAN);
      if (std::isfinite(ratio)) results_[row].numbers[name] = ratio;
    }
  }
}

std::vector<std::vector<std::string>> StudyResults::cells(bool exact) const {
  std::vector<std::vector<std::string>> rows(results_.size() + 1);
  const auto add_column = [&](const std::string& name, auto cell) {
    bool used = false;
    for (std::size_t row = 0; row < results_.size(); ++row) used = used || !cell(row).empty();
    if (!used || contains(rows[0], printable(name))) return;
    rows[0].push_back(printable(name));
    for (std::size_t row = 0; row < results_.size(); ++row) rows[row + 1].push_back(printable(cell(row)));
  };
  add_column("run", [](std::size_t row) { return std::to_string(row + 1); });
  add_column("series", [&](std::size_t row) { return study_.runs[row].series; });
  for (const std::string& key : study_.varied_keys) {
    add_column(key, [&](std::size_t row) {
      const std::vector<Node>& values = study_.runs[row].values;
      const auto found = std::ranges::find(values, key, &Node::key);
      return found == values.end() ? std::string() : without_typography(found->to_text());
    });
  }
  add_column("status", [&](std::size_t row) { return results_[row].status; });
  for (const std::string& column : result_columns()) {
    add_column(column, [&](std::size_t row) {
      const auto value = number(row, column);
      return !value ? std::string() : exact ? fmt::to_string(*value) : for_reading(column, *value);
    });
  }
  if (exact) add_column("message", [&](std::size_t row) { return results_[row].message; });
  add_column("warnings", [&](std::size_t row) { return join(results_[row].warnings, " "); });
  return rows;
}

std::string StudyResults::to_csv() const {
  std::string text;
  for (const auto& row : cells(true)) text += join(transformed(row, csv_field), ",") + "\n";
  return text;
}

std::string StudyResults::to_text() const {
  auto rows = cells(false);
  for (std::size_t column = 0; column < rows[0].size(); ++column) {
    std::size_t width = 0;
    for (const auto& row : rows) width = std::max(width, row[column].size());
    for (auto& row : rows) row[column] = fmt::format("{:<{}}", row[column], width);
  }
  std::string text = printable(study_.title) + "\n\n";
  for (const auto& row : rows) text.append(trim(join(row, "  "))).append("\n");
  for (std::size_t row = 0; row < results_.size(); ++row) {
    const RunResult& result = results_[row];
    if (!result.message.empty()) text += fmt::format("Run {}: {}\n", row + 1, result.message);
  }
  return text;
}

Plot StudyResults::plot(const PlotRequest& request) const {
  // The error falls exponentially with these keys, which shows as a straight line over a linear axis.
  const bool linear = request.x == "levels.degree" || request.x == "levels.nodes" ||
                      request.x == "method.sweeps" || request.x == "method.cycles";
  Plot plot{study_.title, {request.x, !linear, linear}, {join(request.y), true}};
  for (const std::string& column : request.y) {
    for (std::size_t row = 0; row < results_.size(); ++row) {
      const std::string& curve = study_.runs[row].curve;
      if (row == 0 || curve != study_.runs[row - 1].curve) {
        const std::string with_column = curve.empty() ? column : fmt::format("{}: {}", curve, column);
        plot.series.push_back({request.y.size() == 1 ? curve : with_column, Plot::Style::marked_line});
      }
      plot.series.back().points.push_back(
          {number(row, request.x).value_or(NAN), number(row, column).value_or(NAN)});
    }
  }
  plot.height = std::max(420, 60 + 18 * static_cast<int>(plot.series.size()));
  return plot;
}

std::vector<Plot> StudyResults::plots() const {
  std::vector<PlotRequest> requests = study_.plots;
  const auto has_numbers = [&](const std::string& column) {
    for (std::size_t row = 0; row < results_.size(); ++row) {
      if (number(row, column)) return true;
    }
    return false;
  };
  if (const std::string error = error_column(); requests.empty() && has_numbers(error)) {
    for (const StudyRun& run : study_.runs) {
      if (!contains(requests, run.abscissa, &PlotRequest::x) && has_numbers(run.abscissa))
        requests.push_back({run.abscissa, {error}});
    }
    requests.push_back({"seconds", {error}});
  }
  return transformed(requests, [&](const PlotRequest& request) { return plot(request); });
}

}  // namespace coppice
