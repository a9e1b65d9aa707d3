#include "io/tables/run_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "basis/reference_element.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"
#include "results/variables.hpp"

namespace coppice {
namespace {

/// A line of nodes ends where the next step in x is less than this fraction of the last step. Within an
/// element the ratio is at least 0.29. Across a face the step is 0, and to the next line it is negative.
constexpr double kMinRatioOfSteps = 0.1;

}  // namespace

void refuse_damaged(const std::filesystem::path& file) {
  throw InputError(file.string(), "", "is damaged. Run its case again.");
}

std::ptrdiff_t column_of(std::string_view name, const std::vector<std::string>& names,
                         const std::filesystem::path& file) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw InputError(file.string(), "",
                     fmt::format("has no {}, but {}. Name a run with the same variables.", in_quotes(name),
                                 printable(join(names))));
  return found - names.begin();
}

RunTable::RunTable(std::filesystem::path path) : path_(std::move(path)), file_(open_file(path_)) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path_, ignored)) refuse();
  const std::string header = decode(read_line());
  if (header.empty()) refuse();
  names_ = split(header, ',');
  next_row();
}

std::string RunTable::read_line() {
  std::string line;
  while (line.empty() && std::getline(file_, line)) {
    if (file_.eof()) refuse();  // without a line end, the last number may be cut short
    offset_ = std::exchange(next_offset_, next_offset_ + std::ssize(line) + 1);
    if (line.ends_with('\r')) line.pop_back();
  }
  return line;
}

void RunTable::next_row() {
  row_.clear();
  const std::string line = read_line();
  if (line.empty()) return;
  for (const std::string& cell : split(line, ',')) {
    const std::optional<double> number = to_double(cell);
    if (!number && !contains(kStateNames, cell)) refuse();
    row_.push_back(number ? *number
                          : static_cast<double>(std::ranges::find(kStateNames, cell) - kStateNames.begin()));
  }
  if (row_.size() != names_.size()) refuse();
}

void RunTable::seek(std::int64_t offset) {
  file_.clear();
  file_.seekg(next_offset_ = offset);
  next_row();
}

double RunTable::entry(std::string_view name) const {
  const std::ptrdiff_t column = column_of(name, names_, path_);
  if (!has_row()) refuse();
  return row_[column];
}

int RunTable::count(std::string_view name, int minimum, int maximum) const {
  const double value = entry(name);
  if (!(minimum <= value && value <= maximum) || value != std::floor(value)) refuse();
  return static_cast<int>(value);
}

ElementSnapshot RunTable::read_leaf(int dimension, const std::vector<std::string>& variables, int degree) {
  const Point origin(Vector{}, dimension);
  ElementSnapshot leaf{.box = {origin, origin}, .degree = degree, .position = offset_};
  std::vector<std::vector<double>> columns(variables.size());
  for (int node = 0; leaf.degree == 0 || node < leaf.points(); ++node) {
    const double previous_x = leaf.box.high.x;
    for (int axis = 0; axis < dimension; ++axis) leaf.box.high[axis] = entry(kAxisNames[axis]);
    if (node == 0) leaf.box.low = leaf.box.high;
    for (std::size_t v = 0; v < variables.size(); ++v) columns[v].push_back(entry(variables[v]));
    next_row();
    if (leaf.degree > 0 || node == 0) continue;
    if (node > kMaxDegree) refuse();
    const double x = leaf.box.high.x;
    if (!has_row() || !(entry("x") - x > kMinRatioOfSteps * (x - previous_x))) leaf.degree = node;
  }
  for (const std::vector<double>& column : columns)
    leaf.values.insert(leaf.values.end(), column.begin(), column.end());
  if (!std::ranges::all_of(leaf.values, [](double value) { return std::isfinite(value); })) refuse();
  return leaf;
}

bool is_proper(const Box& box) {
  for (int axis = 0; axis < box.dimension(); ++axis) {
    if (!(box.length(axis) > 0) || !std::isfinite(box.length(axis))) return false;
  }
  return true;
}

}  // namespace coppice
