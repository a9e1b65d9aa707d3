#include "io/case/case.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formula/work.hpp"
#include "geometry/mesh.hpp"
#include "io/case/advice.hpp"
#include "io/case/case_tree.hpp"
#include "io/case/dimension.hpp"
#include "io/case/keys.hpp"
#include "io/case/problem_reader.hpp"
#include "io/text/text.hpp"
#include "settings/validation.hpp"

namespace coppice {
namespace {

/// The limit on the arithmetic operations for analysing formulas, which take about a minute. A slab of 1024
/// layers, the most whose material interfaces the solver can find, needs fewer.
constexpr formula::Work kMaxWorkOfReading = 100'000'000'000;

/// The default of output.frames in three dimensions, where frames are large.
constexpr std::int64_t kFramesOfBox = 10;

/// The choices of a key are listed in the order of its enumerators.
template <class Enum>
Enum choice(const Parameters& p, const char* key) {
  const std::vector<std::string>& choices = find_key(key)->choices;
  return static_cast<Enum>(std::ranges::find(choices, p.text(key)) - choices.begin());
}

template <class Enum>
std::optional<Enum> optional_choice(const Parameters& p, const char* key) {
  return p.has(key) ? std::optional(choice<Enum>(p, key)) : std::nullopt;
}

std::optional<double> optional_real(const Parameters& p, const char* key) {
  return p.has(key) ? std::optional(p.real(key)) : std::nullopt;
}

int count(const Parameters& p, const char* key) { return static_cast<int>(p.count(key)); }

std::optional<int> optional_count(const Parameters& p, const char* key) {
  return p.has(key) ? std::optional(count(p, key)) : std::nullopt;
}

/// Returns the variable of the equation that a key names, or an empty text if the key is not given.
std::string variable(const Parameters& p, const char* key, const Equation& equation) {
  if (!p.has(key)) return "";
  const std::vector<std::string> names = variable_names(equation);
  for (const std::string& name : names) {
    if (canonical(name) == p.text(key)) return name;
  }
  p.refuse(key, not_one_of(p.text(key), names));
}

std::vector<double> reals(const Parameters& p, const char* key) {
  return p.has(key) ? p.reals(key) : std::vector<double>{};
}

std::vector<double> read_output_times(const Parameters& p) {
  std::vector<double> times = reals(p, "output.times");
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

/// Of several tolerances, the first counts. The others have become the weights of the watched variables.
std::optional<double> read_tolerance(const Parameters& p, const Problem& problem) {
  if (p.names("tolerance").empty()) return optional_real(p, "tolerance");
  return p.real("tolerance." + canonical(problem.watched[0].name));
}

TimeSettings read_time(const Parameters& p) {
  return {.end = p.real("time.end"),
          .steps = optional_count(p, "time.steps"),
          .step = optional_real(p, "time.step"),
          .cfl = optional_real(p, "time.cfl"),
          .stops = read_output_times(p)};
}

LevelSettings read_levels(const Parameters& p) {
  const auto list = [&](const char* key) { return p.has(key) ? p.counts(key) : std::vector<int>{}; };
  return {list("levels.elements"), list("levels.degree"), list("levels.nodes"),
          optional_count(p, "levels.max")};
}

MethodSettings read_method(const Parameters& p) {
  return {
      .integrator = choice<IntegratorKind>(p, "method.integrator"),
      .coupling = optional_choice<Coupling>(p, "method.coupling"),
      .sweeper = optional_choice<SweeperKind>(p, "method.sweeper"),
      .predictor = optional_choice<SweeperKind>(p, "method.predictor"),
      .sweeps = optional_count(p, "method.sweeps"),
      .cycles = optional_count(p, "method.cycles"),
      .start = optional_choice<Start>(p, "method.start"),
      .cycle = {count(p, "method.coarse_sweeps"),
                optional_count(p, "method.post_sweeps").value_or(kPostSweepsWithTolerance),
                p.flag("method.flux_correction")},
      .transfer = {choice<Projection>(p, "method.projection"), choice<Restriction>(p, "method.restriction"),
                   choice<JumpSmoothing>(p, "method.jump_smoothing")}};
}

SpaceOptions read_space(const Parameters& p, const Equation& equation) {
  return {choice<LinearSolver>(p, "method.linear_solver"),
          choice<LaxWendroff>(p, "method.lax_wendroff"),
          choice<OverIntegration>(p, "method.over_integration"),
          {choice<ShockMethod>(p, "shock_capturing.method"), p.real("shock_capturing.strength"),
           p.real("shock_capturing.threshold"), p.real("shock_capturing.width"),
           variable(p, "shock_capturing.sensor", equation)},
          0,
          choice<SplitForm>(p, "method.split_form")};
}

AdaptivitySettings read_adaptivity(const Parameters& p, const Problem& problem) {
  return {choice<Criterion>(p, "adaptivity.criterion"),
          optional_real(p, "adaptivity.refine"),
          optional_real(p, "adaptivity.coarsen"),
          {variable(p, "adaptivity.sensor", *problem.equation), choice<Decay>(p, "adaptivity.decay"),
           count(p, "adaptivity.fit_modes")}};
}

/// Sets the defaults that depend on the values of other keys. has() counts defaults, and given() only the
/// user's values.
void derive_defaults(Parameters& p, const Problem& problem) {
  if (p.has("method.sweeper") && !p.given("method.sweeper")) {
    const Settings undecided{
        .problem = problem, .levels = read_levels(p), .space = read_space(p, *problem.equation)};
    p.set("method.sweeper",
          find_key("method.sweeper")->choices[static_cast<int>(undecided.default_sweeper())]);
  }
  if (problem.dimension() == 3 && !p.given("output.frames")) p.set("output.frames", kFramesOfBox);
  const auto asks_for_cycles = [&](const Key& key) { return is_for_cycles(key) && p.given(key.name); };
  if (!p.has("method.coupling") && std::ranges::any_of(keys(), asks_for_cycles))
    p.set("method.coupling", std::string("cycles"));
  const bool is_explicit = read_method(p).is_explicit();
  if (is_explicit && p.has("method.coupling") && !p.given("method.coupling"))
    p.set("method.coupling", std::string("leaves"));
  if (!p.has("method.predictor") && p.has("method.sweeper") && !is_explicit)
    p.set("method.predictor", p.text("method.sweeper"));
  if (!p.has("adaptivity.sensor") && problem.watched.empty())
    p.set("adaptivity.sensor", canonical(conserved_names(*problem.equation)[0]));
  if (!p.has("adaptivity.coarsen") && p.has("adaptivity.refine"))
    p.set("adaptivity.coarsen", p.real("adaptivity.refine") / kRefinePerCoarsen);
  if (!p.has("method.sweeps") && p.has("levels.nodes") && !p.has("tolerance") && !is_explicit &&
      choice<Coupling>(p, "method.coupling") != Coupling::local_steps) {
    const std::vector<int> nodes = p.counts("levels.nodes");
    const bool on_leaves = choice<Coupling>(p, "method.coupling") == Coupling::leaves;
    p.set("method.sweeps", std::int64_t{default_sweeps(on_leaves ? nodes.back() : nodes.front(),
                                                       choice<SweeperKind>(p, "method.sweeper"))});
  }
}

Settings read_settings(CheckedCase& input, const Vocabulary& vocabulary, const Equations& equations) {
  Parameters& p = input.effective;
  const Problem problem = read_problem(p, vocabulary, equations, input.notes);
  derive_defaults(p, problem);
  return {problem,
          read_time(p),
          read_tolerance(p, problem),
          read_levels(p),
          read_method(p),
          read_space(p, *problem.equation),
          read_adaptivity(p, problem),
          p.flag("verify")};
}

std::vector<Point> read_probes(const Parameters& p) {
  const char* key = "output.probes";
  if (!p.is_rows(key)) return transformed(reals(p, key), [](double x) { return Point(x); });
  return transformed(p.rows(key), [](const std::vector<double>& row) {
    Vector coordinates{};
    std::ranges::copy(row, coordinates.begin());
    return Point(coordinates, static_cast<int>(row.size()));
  });
}

/// Returns the point of a probe on the chart of the snapshots.
Point place_probe(const Parameters& p, const Problem& problem, const Point& probe) {
  if (problem.mesh) {
    if (const std::optional<BlockPoint> found = problem.mesh->mappings->locate(probe))
      return on_chart(*found);
  } else if (problem.domain.touches({probe, probe}, problem.resolution())) {
    return problem.domain.nearest(probe);
  }
  std::vector<std::string> coordinates(probe.dimension);
  for (int axis = 0; axis < probe.dimension; ++axis) coordinates[axis] = fmt::to_string(probe[axis]);
  p.refuse("output.probes",
           fmt::format("has {}, which is outside {}. Move it, or remove it.", format_by_axis(coordinates),
                       problem.mesh ? "problem.mesh" : "problem.domain"));
}

void read_output(CheckedCase& input) {
  const Parameters& p = input.effective;
  const Settings& settings = input.settings;
  input.output = {count(p, "output.frames"),          count(p, "output.cells"), p.flag("output.space_time"),
                  p.count("output.checkpoint_steps"), settings.time.stops,      read_probes(p)};
  if (p.has("output.solution_table")) input.output.solution_table = p.flag("output.solution_table");
  const Box domain = settings.problem.domain;
  for (const Point& probe : input.output.probes)
    input.settings.output_schedule.probes.push_back(place_probe(p, settings.problem, probe));
  const double max_cells = find_key("output.cells")->bounds.maximum;
  if (static_cast<double>(domain.cell_count(input.output.cells)) > max_cells)
    p.refuse("output.cells",
             fmt::format("counts along x, and makes more than the limit of {} cells in all. Give fewer.",
                         max_cells));
  if (!input.output.times.empty() && input.output.times.back() > settings.time.end * (1 + kRoundingOfEnd)) {
    input.notes.push_back(
        fmt::format("{}: output.times: has times after time.end, which this run does not reach.",
                    p.origin("output.times")));
  }
}

void offer_ranks(CheckedCase& input, const Ranks& ranks) {
  if (input.settings.problem.dimension() > 1) {
    input.settings.space.ranks = ranks;
  } else if (ranks.are_several()) {
    input.notes.push_back(fmt::format("{}: is a case in one dimension, so it runs on one of the {} ranks.",
                                      input.file.string(), ranks.size()));
  }
}

/// Throws an InputError that states the complaint of the solver with the keys of the case.
[[noreturn]] void refuse(const Parameters& p, const InvalidSettings& invalid) {
  const std::string key = key_of(invalid.setting);
  std::string complaint = invalid.complaint(key_of);
  // The complaint then ends by asking to remove a conflicting key.
  if (invalid.rival)
    complaint += fmt::format(" On the command line, --set {}=null does that.", key_of(*invalid.rival));
  const Key* declared = find_key(key);
  if (declared != nullptr && declared->type == Key::Type::counts && !p.has(key))
    complaint += fmt::format(" {}", declared->meaning);
  p.refuse(key, complaint);
}

std::string longest_formula(const Parameters& p) {
  const auto length = [&](const auto& entry) { return p.is_text(entry.first) ? entry.second.size() : 0; };
  const std::map<std::string, std::string> values = p.flatten();
  return std::ranges::max_element(values, {}, length)->first;
}

/// Drops the defaults that have no effect, and remarks on given values that have none.
void note_unused(CheckedCase& input) {
  std::vector<const Key*> unused;
  for (const Key& key : keys()) {
    if (input.effective.has(key.name) && key.use.applies != nullptr && !key.use.applies(input.effective))
      unused.push_back(&key);
  }
  for (const Key* key : unused) {
    if (input.effective.given(key->name)) {
      input.notes.push_back(fmt::format("{}: {}: has no effect here. It is used only {}.",
                                        input.effective.origin(key->name), key->name, key->use.condition));
    } else {
      input.effective.remove(key->name);
    }
  }
}

Node read_tree(const std::filesystem::path& file, const std::vector<std::string>& assignments) {
  Node tree = normalise_case(read_document(file));
  for (const std::string& assignment : assignments) apply_assignment(tree, assignment, file.string());
  return tree;
}

}  // namespace

CheckedCase make_case(const Node& tree, const std::filesystem::path& file, const Equations& equations,
                      const Ranks& ranks) {
  Vocabulary vocabulary;
  std::vector<std::string> notes;
  CheckedCase input{file, read_parameters(tree, file.string(), vocabulary, notes)};
  input.notes = std::move(notes);
  input.mesh = vocabulary.mesh;
  Parameters& p = input.effective;
  try {
    const formula::WorkLimit limit(kMaxWorkOfReading);
    input.settings = read_settings(input, vocabulary, equations);
    offer_ranks(input, ranks);
    validate(input.settings);
  } catch (const InvalidSettings& invalid) {
    refuse(p, invalid);
  } catch (const formula::TooMuchWork&) {
    p.refuse(longest_formula(p),
             "is the longest of the formulas, which together take too much work to analyse, and would take "
             "far more to solve with. Put the values of a long formula of one variable into problem.tables.");
  }
  read_output(input);
  note_unused(input);
  return input;
}

std::unique_ptr<Simulation> start(const CheckedCase& input, Timers* timers) {
  try {
    return std::make_unique<Simulation>(input.settings, timers);
  } catch (const InvalidData& data) {
    const char* initial = input.effective.has("problem.initial") ? "problem.initial" : "problem.exact";
    input.effective.refuse(key_behind(data.cause).value_or(initial),
                           fmt::format("{}. Change the formula.", data.what()));
  }
}

CheckedCase load_case(const std::filesystem::path& file, const std::vector<std::string>& assignments,
                      const Equations& equations, const Ranks& ranks) {
  return make_case(read_tree(file, assignments), file, equations, ranks);
}

bool is_on_line(const std::filesystem::path& file, const std::vector<std::string>& assignments) {
  return dimension_in(read_tree(file, assignments)) == 1;
}

}  // namespace coppice
