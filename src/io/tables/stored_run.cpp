#include "io/tables/stored_run.hpp"

#include <nlohmann/json.hpp>

#include <utility>

#include "basis/reference_element.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

/// The relative rounding error that the sum of the leaves' volumes may have, even on a domain far from 0.
constexpr double kRoundingOfVolumes = 1e-6;

/// The table has two columns for the ends of the elements along each axis, and so tells the dimension.
ElementSnapshot read_element(const RunTable& row) {
  Box box;
  for (int axis = 0; axis < kMaxDimension; ++axis) {
    if (axis > 0 && !contains(row.names(), kSideNames[upper_side(axis)])) break;
    box.low[axis] = row.entry(kSideNames[lower_side(axis)]);
    box.high[axis] = row.entry(kSideNames[upper_side(axis)]);
    box.low.dimension = box.high.dimension = axis + 1;
  }
  if (!is_proper(box)) row.refuse();
  return {.level = row.count("level", 1) - 1,
          .box = box,
          .state = static_cast<ElementState>(row.count("state", 0, static_cast<int>(ElementState::leaf))),
          .degree = row.count("degree", 1, kMaxDegree),
          .nodes = row.count("nodes", 0),
          .estimate_space = row.entry("estimate_space"),
          .estimate_time = row.entry("estimate_time")};
}

bool fills_domain(const Snapshot& snapshot) {
  const auto leaves = snapshot.leaves();
  double volume = 0;
  for (const ElementSnapshot* leaf : leaves) volume += leaf->box.volume();
  return volume > (1 - kRoundingOfVolumes) * snapshot.domain.volume() && hull_of(leaves) == snapshot.domain;
}

}  // namespace

RecordedCase::RecordedCase(const std::filesystem::path& folder) {
  std::ifstream file(folder / "case.yaml");
  std::string section;
  for (std::string line; std::getline(file, line);) {
    const std::size_t colon = line.find(':');
    if (!line.starts_with(' ')) section = line.substr(0, colon);
    if (line.starts_with("  ") && colon != std::string::npos)
      values_.emplace(section + "." + line.substr(2, colon - 2), trim(line.substr(colon + 1)));
  }
}

StoredRun::StoredRun(const std::filesystem::path& folder) {
  if (std::error_code ignored; !std::filesystem::exists(folder / "summary.json", ignored))
    throw InputError(folder.string(), "", "holds no finished run. Name the output folder of one.");
  summary = read_file(folder / "summary.json", kMaxInputBytes);
  auto keys = nlohmann::json::parse(summary, nullptr, false);
  if (!keys.is_object() || !keys["time"].is_number()) refuse_damaged(folder / "summary.json");
  if (keys["status"] != "finished")
    throw InputError(folder.string(), "", "holds a run that has not finished. Resume it, or run it again.");
  end.time = keys["time"];
  RunTable elements(folder / "elements.csv");
  for (; elements.has_row(); elements.next_row()) end.elements.push_back(read_element(elements));
  if (end.leaves().empty()) elements.refuse();
  end.domain = hull_of(end.leaves());
  values = open_leaf_values(folder, end);
}

void StoredRun::read_values(const Names& variables, const std::function<void(ElementSnapshot&)>& visit) {
  for (const ElementSnapshot* listed : end.leaves()) {
    ElementSnapshot& leaf = end.elements[listed - end.elements.data()];
    values->read_next(leaf, variables);
    if (visit) visit(leaf);
  }
  if (!values->is_at_end() || !fills_domain(end)) values->refuse();
}

std::vector<Snapshot> StoredRun::read_profiles(RunTable profiles, const Names& variables) const {
  std::vector<Snapshot> snapshots;
  while (profiles.has_row()) {
    const double time = profiles.entry("t");
    if (snapshots.empty() || snapshots.back().time != time) snapshots.push_back({time, end.domain});
    snapshots.back().elements.emplace_back(profiles.read_leaf(end.dimension(), variables)).level = -1;
  }
  // A file that was cut short lacks a part of the last profile.
  if (!snapshots.empty() && !fills_domain(snapshots.back())) profiles.refuse();
  return snapshots;
}

}  // namespace coppice
