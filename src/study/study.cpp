#include "study/study.hpp"

#include <fmt/format.h>

#include "io/case/case_tree.hpp"
#include "io/case/formula.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"
#include "study/cells.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxRuns = 2000;

/// A group of keys that are varied together. Each key has a list of values, and all these lists have the same
/// length.
using Group = std::vector<Node>;

[[noreturn]] void refuse(const Node& node, const std::string& complaint) {
  throw InputError(node.origin, printable(node.key), complaint);
}

/// Makes the keys of a map canonical, and checks that each key is allowed and is given only once.
Node checked_map(Node map, const std::vector<std::string>& allowed) {
  if (!map.is(Node::Kind::map)) refuse(map, "must be a map with keys among " + join(allowed) + ".");
  drop_overridden(map, canonical);
  for (Node& entry : map.children) entry.key = canonical(entry.key);
  for (const Node& entry : map.children) {
    if (!contains(allowed, entry.key)) {
      refuse(entry, fmt::format("is not a key of a study here.{} Use {}.", suggestion(entry.key, allowed),
                                join(allowed)));
    }
    if (map.find(entry.key) != &entry) refuse(entry, "is repeated. Remove one of them.");
  }
  return map;
}

const std::string& text_of(const Node& node) {
  if (!node.is(Node::Kind::scalar)) refuse(node, "must be a single value.");
  return node.text;
}

std::vector<Node> as_list(const Node* node) {
  if (node == nullptr || node->empty()) return {};
  std::vector<Node> entries = node->is(Node::Kind::list) ? node->children : std::vector{*node};
  for (Node& entry : entries) entry.key = node->key;
  return entries;
}

void apply_set(const Node& owner, Node& tree) {
  const Node* set = owner.find("set");
  if (set == nullptr || set->empty()) return;
  if (!set->is(Node::Kind::map))
    refuse(*set, "must be a map of dotted keys and values, as in {time.end: 2}.");
  for (const Node& entry : set->children) set_value(tree, entry.key, entry);
}

/// Reads the key `vary`. If its value is a map, each key is a group of its own. If its value is a list of
/// maps, each map is a group.
std::vector<Group> read_groups(const Node& owner) {
  std::vector<Group> groups;
  const Node* vary = owner.find("vary");
  for (const Node& map : as_list(vary)) {
    if (!map.is(Node::Kind::map) || map.children.empty())
      refuse(map, "must give dotted keys with lists of values, as in {time.steps: [10, 20]}.");
    if (vary->is(Node::Kind::list)) groups.emplace_back();
    for (Node entry : map.children) {
      if (!entry.key.starts_with("problem.constants.")) entry.key = canonical(entry.key);
      if (!entry.is(Node::Kind::list) || entry.children.empty())
        refuse(entry, "must be a list of the values to try.");
      if (vary->is(Node::Kind::map)) groups.emplace_back();
      if (!groups.back().empty() && groups.back()[0].children.size() != entry.children.size()) {
        refuse(entry,
               fmt::format("has {} values, but is varied in step with {}, which has {}. Give both as many.",
                           entry.children.size(), printable(groups.back()[0].key),
                           groups.back()[0].children.size()));
      }
      groups.back().push_back(entry);
    }
  }
  return groups;
}

std::size_t count_points(const std::vector<Group>& groups) {
  std::size_t count = 1;
  for (const Group& group : groups) {
    count *= group[0].children.size();
    if (count > kMaxRuns)
      refuse(group[0], fmt::format("makes more than the limit of {} runs. Split the study.", kMaxRuns));
  }
  return count;
}

/// Gives a run the values of combination number `point` in the Cartesian product of the groups. The last
/// group varies fastest.
void choose_values(const std::vector<Group>& groups, std::size_t point, StudyRun& run) {
  std::vector<std::string> labels;
  if (!run.series.empty()) labels.push_back(run.series);
  std::size_t stride = count_points(groups);
  for (const Group& group : groups) {
    stride /= group[0].children.size();
    const std::size_t index = point / stride % group[0].children.size();
    for (const Node& entry : group) {
      if (contains(run.values, entry.key, &Node::key)) refuse(entry, "is varied twice. Remove one of them.");
      run.values.push_back(entry.children[index]);
      run.values.back().key = entry.key;
    }
    if (&group != &groups.back())
      labels.push_back(split(group[0].key, '.').back() + " " + group[0].children[index].to_text());
  }
  run.curve = join(labels);
  if (!groups.empty()) run.abscissa = groups.back()[0].key;
}

/// Resolves a path that a file gives relative to itself. With symbolic links there are three readings, and
/// the first that exists is taken: the operating system's, the one that starts from the file's real location,
/// and the one in which each `..` cancels the name before it.
/// Two meshes of one curved domain differ in their volumes and their extents, by at most this fraction.
constexpr double kErrorOfMeshes = 0.02;

bool share_domain(const Problem& a, const Problem& b) {
  if (!a.mesh && !b.mesh) return a.domain == b.domain;
  const double gap = length(a.domain.low.vector() - b.domain.low.vector()) +
                     length(a.domain.high.vector() - b.domain.high.vector());
  return a.dimension() == b.dimension() && gap < kErrorOfMeshes * a.domain.max_length() &&
         std::abs(a.volume() - b.volume()) < kErrorOfMeshes * a.volume();
}

std::filesystem::path beside(const std::filesystem::path& file, const std::string& name) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path joined = file.parent_path() / name;
  fs::path shortest = joined.lexically_normal();
  for (const fs::path& path : {joined, fs::canonical(file, ignored).parent_path() / name}) {
    if (fs::exists(path, ignored)) return fs::equivalent(path, shortest, ignored) ? shortest : path;
  }
  const std::string plain = without_typography(name);
  if (plain == name || fs::exists(shortest, ignored)) return shortest;
  const fs::path retyped = beside(file, plain);  // a word processor may have replaced a hyphen
  return fs::exists(retyped, ignored) ? retyped : shortest;
}

class StudyReader {
 public:
  StudyReader(const std::filesystem::path& file, const Equations& equations)
      : file_(file),
        equations_(equations),
        root_(checked_map(read_document(file), {"title", "case", "set", "vary", "series", "repeats",
                                                "baseline", "reference", "plots", "pictures"})) {
    study_.title = root_.find("title") != nullptr ? text_of(*root_.find("title")) : file.stem().string();
  }

  Study read() {
    read_runs();
    if (const Node* repeats = root_.find("repeats")) study_.repeats = read_repeats(*repeats);
    if (const Node* pictures = root_.find("pictures")) {
      study_.pictures = canonical(text_of(*pictures)) == "true";
      if (!study_.pictures && canonical(pictures->text) != "false")
        refuse(*pictures, "must be true or false.");
    }
    if (const Node* baseline = root_.find("baseline")) {
      const std::string name = without_typography(text_of(*baseline));
      const StudyRun* named = find_or_null(
          study_.runs, [&](const StudyRun& run) { return without_typography(run.series) == name; });
      if (named == nullptr) refuse(*baseline, "must be the name of a series.");
      study_.baseline = named->series;
    }
    if (const Node* reference = root_.find("reference"))
      read_reference(checked_map(*reference, {"case", "set", "cells"}));
    for (const Node& plot : as_list(root_.find("plots"))) read_plot(checked_map(plot, {"x", "y"}));
    return std::move(study_);
  }

 private:
  /// Reads the case that a series or a reference names, or else the case of the study. Then applies the `set`
  /// of the study, and that of `owner`.
  [[nodiscard]] std::pair<Node, std::filesystem::path> base_case(const Node& owner) const {
    const Node* name = owner.find("case") != nullptr ? owner.find("case") : root_.find("case");
    if (name == nullptr)
      throw InputError(owner.origin, "case",
                       "is missing. Give the path of the base case, relative to this file.");
    const std::filesystem::path path = beside(file_, text_of(*name));
    if (std::error_code ignored; !std::filesystem::exists(path, ignored)) {
      refuse(*name, fmt::format("names {}, which does not exist. Give the path relative to this file.",
                                in_quotes(path.string())));
    }
    Node tree = normalise_case(read_document(path));
    apply_set(root_, tree);
    apply_set(owner, tree);
    return {tree, path};
  }

  [[nodiscard]] const StudyRun* first_valid_run() const {
    return find_or_null(study_.runs, [](const StudyRun& run) { return run.input.has_value(); });
  }

  void read_runs() {
    const std::vector<Group> common = read_groups(root_);
    std::vector<Node> all_series = as_list(root_.find("series"));
    if (all_series.empty()) all_series.push_back({.kind = Node::Kind::map, .origin = root_.origin});
    for (const Node& given : all_series) {
      const Node series = checked_map(given, {"name", "case", "set", "vary"});
      if (series.find("name") == nullptr && all_series.size() > 1)
        refuse(series, "has no name. Add one, for the table and the legends.");
      std::vector<Group> groups = common;
      for (const Group& group : read_groups(series)) groups.push_back(group);
      const auto [base, path] = base_case(series);
      const std::size_t points = count_points(groups);
      if (study_.runs.size() + points > kMaxRuns)
        refuse(series, fmt::format("makes more than the limit of {} runs. Split the study.", kMaxRuns));
      for (std::size_t point = 0; point < points; ++point) {
        StudyRun& run = study_.runs.emplace_back(
            StudyRun{.series = series.find("name") != nullptr ? text_of(*series.find("name")) : "",
                     .common_point = point / (points / count_points(common))});
        choose_values(groups, point, run);
        make_input(base, path, run);
        for (const Node& value : run.values) {
          if (!contains(study_.varied_keys, value.key)) study_.varied_keys.push_back(value.key);
        }
      }
    }
    if (first_valid_run() == nullptr) throw InputError(study_.runs[0].complaint);
  }

  void make_input(Node tree, const std::filesystem::path& path, StudyRun& run) const {
    try {
      for (const Node& value : run.values) set_value(tree, value.key, value);
      run.input = make_case(tree, path, equations_);
    } catch (const InputError& error) {
      run.complaint = error.what();
    }
  }

  static int read_repeats(const Node& node) {
    try {
      const std::int64_t count = parse_count(without_typography(text_of(node)), {});
      if (1 <= count && count <= 1000) return static_cast<int>(count);
    } catch (const BadValue&) {
      // The value is refused below.
    }
    refuse(node, "must be a whole number from 1 to 1000.");
  }

  void read_reference_cells(const Node& cells) {
    const int dimension = first_valid_run()->input->settings.problem.dimension();
    study_.reference_cells = read_cells(beside(file_, text_of(cells)), dimension);
    for (const StudyRun& run : study_.runs) {
      if (run.input && run.input->mesh)
        refuse(cells, "cannot be compared with a run on a mesh. Give a case as the reference.");
      if (run.input && (run.input->settings.problem.dimension() != dimension ||
                        columns_for(run.input->settings.problem.domain, study_.reference_cells.size()) == 0))
        refuse(cells,
               "has cells that do not fill the domain of a run as those of cells.csv do. Write the file with "
               "output.cells.");
    }
  }

  void read_reference(const Node& reference) {
    if (const Node* cells = reference.find("cells")) read_reference_cells(*cells);
    if (reference.find("case") == nullptr && reference.find("set") == nullptr) return;
    const auto [tree, path] = base_case(reference);
    const Settings& settings = study_.reference_run.emplace(make_case(tree, path, equations_)).settings;
    for (const StudyRun& run : study_.runs) {
      if (!run.input) continue;
      const Settings& other = run.input->settings;
      if (!other.problem.watched.empty() &&
          conserved_names(*other.problem.equation) != conserved_names(*settings.problem.equation))
        refuse(reference, "has other variables than the runs. Give it the same ones.");
      if (other.time.end != settings.time.end || !share_domain(other.problem, settings.problem)) {
        refuse(reference,
               "has another domain or end time than a run that it would be compared with. Give them all the "
               "same.");
      }
    }
  }

  void read_plot(const Node& plot) {
    std::vector<std::string> columns = result_columns();
    columns.insert(columns.end(), study_.varied_keys.begin(), study_.varied_keys.end());
    const auto column = [&](const Node& node) {
      if (contains(columns, text_of(node))) return node.text;
      refuse(node, fmt::format("is {}, but must be one of {}.", in_quotes(node.text), join(columns)));
    };
    if (plot.find("x") == nullptr || as_list(plot.find("y")).empty()) refuse(plot, "needs both x and y.");
    study_.plots.push_back({column(*plot.find("x")), transformed(as_list(plot.find("y")), column)});
  }

  std::filesystem::path file_;
  const Equations& equations_;
  Node root_;
  Study study_;
};

}  // namespace

const std::vector<std::string>& result_columns() {
  static const std::vector<std::string> columns{"error",
                                                "order",
                                                "mean_error",
                                                "estimate",
                                                "error_per_tolerance",
                                                "seconds",
                                                "steps",
                                                "element_solves",
                                                "relative_seconds",
                                                "relative_error",
                                                "error_estimate",
                                                "mean_error_estimate",
                                                "verify_repeats"};
  return columns;
}

Study read_study(const std::filesystem::path& file, const Equations& equations) {
  return StudyReader(file, equations).read();
}

}  // namespace coppice
