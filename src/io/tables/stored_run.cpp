#include "io/tables/stored_run.hpp"

#include <nlohmann/json.hpp>

#include <utility>

#include "basis/reference_element.hpp"
#include "io/errors.hpp"
#include "io/mesh/gmsh_mesh.hpp"
#include "io/tables/tables.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

/// The relative rounding error that the sum of the leaves' volumes may have, even on a domain far from 0.
constexpr double kRoundingOfVolumes = 1e-6;

/// Beyond this number, a double does not tell the cells of a block apart.
constexpr double kMaxDivisions = 0x1p53;

/// Returns an element of a mesh, with nothing but its place.
ElementSnapshot read_cell(const RunTable& row, const Mappings& mappings) {
  BlockCell cell{row.count(kCellColumns[0], 0, mappings.size() - 1)};
  const double divisions = row.entry(kCellColumns[1]);
  for (int axis = 0; axis < mappings.dimension(); ++axis) {
    const double index = row.entry(kCellColumns.at(2 + axis));
    if (!(0 <= index && index + 1 <= divisions && divisions <= kMaxDivisions)) row.refuse();
    cell.index[axis] = static_cast<std::int64_t>(index),
    cell.counts[axis] = static_cast<std::int64_t>(divisions);
  }
  return ElementSnapshot::in_cell(mappings, cell);
}

/// The table has two columns for the ends of the elements along each axis, and so tells the dimension.
Box read_ends(const RunTable& row) {
  Box box;
  for (int axis = 0; axis < kMaxDimension; ++axis) {
    if (axis > 0 && !contains(row.names(), kSideNames[upper_side(axis)])) break;
    box.low[axis] = row.entry(kSideNames[lower_side(axis)]);
    box.high[axis] = row.entry(kSideNames[upper_side(axis)]);
    box.low.dimension = box.high.dimension = axis + 1;
  }
  if (!is_proper(box)) row.refuse();
  return box;
}

ElementSnapshot read_element(const RunTable& row, const Mappings* mappings) {
  ElementSnapshot element =
      mappings != nullptr ? read_cell(row, *mappings) : ElementSnapshot{.box = read_ends(row)};
  element.level = row.count("level", 1) - 1;
  element.state = static_cast<ElementState>(row.count("state", 0, static_cast<int>(ElementState::leaf)));
  element.degree = row.count("degree", 1, kMaxDegree);
  element.nodes = row.count("nodes", 0);
  element.estimate_space = row.entry("estimate_space");
  element.estimate_time = row.entry("estimate_time");
  return element;
}

ElementSnapshot read_leaf_of_profile(RunTable& profiles, const Snapshot& end,
                                     const StoredRun::Names& variables) {
  if (!end.mappings) {
    ElementSnapshot leaf = profiles.read_leaf(end.dimension(), variables);
    if (!is_proper(leaf.box)) profiles.refuse();
    return leaf;
  }
  ElementSnapshot leaf = read_cell(profiles, *end.mappings);
  leaf.degree = profiles.count(kDegreeColumn, 1, kMaxDegree);
  leaf.values = profiles.read_leaf(end.dimension(), variables, leaf.degree).values;
  return leaf;
}

bool fills_domain(const Snapshot& snapshot) {
  const auto leaves = snapshot.leaves();
  double volume = 0;
  for (const ElementSnapshot* leaf : leaves) volume += leaf->box.volume();
  if (snapshot.mappings)
    return volume > (1 - kRoundingOfVolumes) * snapshot.mappings->size();  // on the chart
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
  if (contains(elements.names(), kCellColumns[0]))
    end.set_mappings(GmshMesh(folder / kMeshCopy).mesh()->mappings);
  for (; elements.has_row(); elements.next_row())
    end.elements.push_back(read_element(elements, end.mappings.get()));
  if (end.leaves().empty()) elements.refuse();
  if (!end.mappings) end.domain = hull_of(end.leaves());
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
    if (snapshots.empty() || snapshots.back().time != time) snapshots.push_back(end.empty_at(time));
    snapshots.back().elements.emplace_back(read_leaf_of_profile(profiles, end, variables)).level = -1;
  }
  // A file that was cut short lacks a part of the last profile.
  if (!snapshots.empty() && !fills_domain(snapshots.back())) profiles.refuse();
  return snapshots;
}

}  // namespace coppice
