#include "io/tables/stored_run.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fstream>
#include <optional>
#include <utility>

#include "basis/reference_element.hpp"
#include "io/errors.hpp"
#include "io/tables/histories.hpp"
#include "io/text/text.hpp"
#include "results/variables.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxRunBytes = std::size_t{1} << 30U;
/// Two nodes whose distance is below this share of the one before are the two sides of a face. Within an
/// element that ratio is at least 0.29, and on a face it is rounding.
constexpr double kFractionOfFace = 0.1;

std::optional<double> to_entry(std::string_view cell) {
  double value = 0;
  const auto [stop, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  if (error == std::errc() && stop == cell.data() + cell.size()) return value;
  for (const ElementState state : {ElementState::frozen, ElementState::twig, ElementState::leaf}) {
    if (cell == state_name(state)) return static_cast<double>(state);
  }
  return std::nullopt;
}

}  // namespace

void fill_leaf(ElementSnapshot& leaf, const RunTable& table, std::size_t first,
               const std::vector<std::string>& variables) {
  const std::size_t end = first + leaf.points();
  if (end > table.size() || !(leaf.left < leaf.right) || !std::isfinite(leaf.right - leaf.left) ||
      table.column("x")[first] != leaf.left ||
      (leaf.dimension() == 2 && table.column("y")[first] != leaf.bottom))
    table.refuse();
  for (const std::string& name : variables) {
    const std::span<const double> values = std::span(table.column(name)).subspan(first, end - first);
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) table.refuse();
    leaf.values.insert(leaf.values.end(), values.begin(), values.end());
  }
}

void refuse_damaged(const std::filesystem::path& file) {
  throw InputError(file.string(), "", "is damaged. Run its case again.");
}

RunTable::RunTable(const std::filesystem::path& path)
    : RunTable(path, decode(read_file(path, kMaxRunBytes))) {}

RunTable::RunTable(std::filesystem::path path, const std::string& text) : path_(std::move(path)) {
  if (!text.ends_with('\n')) refuse();  // its last number may be cut short
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = text.find('\n', at);
    if (end > at) add_row(std::string_view(text).substr(at, end - at));
    at = end + 1;
  }
  if (names_.empty()) refuse();
}

void RunTable::add_row(std::string_view line) {
  std::vector<std::string> cells = split(line, ',');
  if (names_.empty()) {
    names_ = std::move(cells);
    columns_.resize(names_.size());
    return;
  }
  if (cells.size() != names_.size()) refuse();
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const std::optional<double> entry = to_entry(cells[k]);
    if (!entry) refuse();
    columns_[k].push_back(*entry);
  }
}

const std::vector<double>& RunTable::column(const std::string& name) const {
  const auto found = std::ranges::find(names_, name);
  if (found == names_.end())
    throw InputError(path_.string(), "",
                     fmt::format("has no {}, but {}. Name a run with the same variables.", in_quotes(name),
                                 printable(join(names_))));
  return columns_[found - names_.begin()];
}

int RunTable::count(std::size_t row, const std::string& name, int minimum, int maximum) const {
  const double value = column(name)[row];
  if (!(minimum <= value && value <= maximum) || value != std::floor(value)) refuse();
  return static_cast<int>(value);
}

std::string recorded_value(const std::filesystem::path& folder, const std::string& section,
                           const std::string& key) {
  const std::string start = "  " + key + ": ";
  std::ifstream file(folder / "case.yaml");
  bool within = false;
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(' ')) within = trim(line) == section + ":";
    if (within && line.starts_with(start)) return std::string(trim(line.substr(start.size())));
  }
  return "";
}

bool asked_for(const std::filesystem::path& folder, const std::string& key) {
  const std::string list = recorded_value(folder, "output", key);
  return !list.empty() && list != "[]";
}

StoredRun::StoredRun(std::filesystem::path folder) : folder_(std::move(folder)) {
  if (std::error_code ignored; !std::filesystem::exists(folder_ / "summary.json", ignored))
    throw InputError(folder_.string(), "", "holds no finished run. Name the output folder of one.");
  summary_ = read_file(folder_ / "summary.json", kMaxInputBytes);
  auto summary = nlohmann::json::parse(summary_, nullptr, false);
  if (!summary.is_object() || !summary["time"].is_number()) refuse_damaged(folder_ / "summary.json");
  if (summary["status"] != "finished")
    throw InputError(folder_.string(), "", "holds a run that has not finished. Resume it, or run it again.");
  time_ = summary["time"];
}

int StoredRun::dimension() const {
  std::string header;
  std::getline(std::ifstream(folder_ / "elements.csv"), header);
  return header.find(",top,") != std::string::npos ? 2 : 1;
}

Snapshot StoredRun::end(const RunTable& solution, const std::vector<std::string>& variables) const {
  const RunTable elements = table("elements.csv");
  const bool in_plane = dimension() == 2;
  Snapshot snapshot{.time = time_};
  for (std::size_t row = 0; row < elements.size(); ++row) {
    snapshot.elements.push_back({.level = elements.count(row, "level", 1) - 1,
                                 .left = elements.column("left")[row],
                                 .right = elements.column("right")[row],
                                 .state = static_cast<ElementState>(
                                     elements.count(row, "state", 0, static_cast<int>(ElementState::leaf))),
                                 .degree = elements.count(row, "degree", 1, kMaxDegree),
                                 .nodes = elements.count(row, "nodes", 0),
                                 .estimate_space = elements.column("estimate_space")[row],
                                 .estimate_time = elements.column("estimate_time")[row]});
    ElementSnapshot& element = snapshot.elements.back();
    if (in_plane) element.bottom = elements.column("bottom")[row], element.top = elements.column("top")[row];
    if (!(element.left < element.right) ||
        (in_plane && !(element.bottom < element.top && std::isfinite(element.top - element.bottom))))
      elements.refuse();
  }
  std::size_t first = 0;
  for (const ElementSnapshot* leaf : snapshot.leaves()) {
    fill_leaf(snapshot.elements[leaf - snapshot.elements.data()], solution, first, variables);
    first += leaf->points();
  }
  if (first == 0) elements.refuse();
  if (first != solution.size()) solution.refuse();
  return snapshot;
}

std::vector<Snapshot> StoredRun::profiles(const Snapshot& end,
                                          const std::vector<std::string>& variables) const {
  const RunTable rows = table(Histories::kProfiles);
  const std::vector<double>& t = rows.column("t");
  const std::vector<double>& x = rows.column("x");
  std::vector<Snapshot> snapshots;
  for (std::size_t first = 0, last = 1; first < rows.size();
       first += snapshots.back().elements.back().points(), last = first + 1) {
    while (last + 1 < rows.size() && t[last + 1] == t[first] &&
           x[last + 1] - x[last] > kFractionOfFace * (x[last] - x[last - 1]))
      ++last;
    if (last >= rows.size() || last - first > kMaxDegree || t[last] != t[first]) rows.refuse();
    if (snapshots.empty() || snapshots.back().time != t[first]) snapshots.push_back({.time = t[first]});
    ElementSnapshot leaf{
        .level = -1, .left = x[first], .right = x[last], .degree = static_cast<int>(last - first)};
    if (end.dimension() == 2) {
      const std::size_t corner = first + (last - first + 1) * (last - first + 1) - 1;
      if (corner >= rows.size() || !(rows.column("y")[first] < rows.column("y")[corner])) rows.refuse();
      leaf.bottom = rows.column("y")[first], leaf.top = rows.column("y")[corner];
    }
    fill_leaf(leaf, rows, first, variables);
    snapshots.back().elements.push_back(std::move(leaf));
  }
  if (snapshots.empty()) return snapshots;
  // A file that was cut short lacks a part of the last profile.
  const auto volume_of = [](const Snapshot& snapshot) {
    double sum = 0;
    for (const ElementSnapshot* leaf : snapshot.leaves()) sum += leaf->box().volume();
    return sum;
  };
  if (hull_of(snapshots.back().leaves()).high.x < hull_of(end.leaves()).high.x ||
      volume_of(snapshots.back()) < (1 - kRoundingOfVolumes) * volume_of(end))
    rows.refuse();
  return snapshots;
}

}  // namespace coppice
