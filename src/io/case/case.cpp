#include "io/case/case.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/case/case_tree.hpp"
#include "io/case/keys.hpp"
#include "io/case/problem_reader.hpp"
#include "io/text/text.hpp"
#include "runtime/memory.hpp"

namespace coppice {
namespace {

constexpr double kMaxSteps = 1e9;
constexpr double kMaxMemory = 64e9;

template <class Enum>
Enum choice(const Parameters& p, const char* key) {
  const std::vector<std::string>& choices = find_key(key)->choices;
  return static_cast<Enum>(std::find(choices.begin(), choices.end(), p.text(key)) - choices.begin());
}

std::optional<double> optional_real(const Parameters& p, const char* key) {
  return p.has(key) ? std::optional(p.real(key)) : std::nullopt;
}

int count(const Parameters& p, const char* key) { return static_cast<int>(p.count(key)); }

std::optional<int> optional_count(const Parameters& p, const char* key) {
  return p.has(key) ? std::optional(count(p, key)) : std::nullopt;
}

/// The name of a variable of the equation, or nothing.
std::string variable(const Parameters& p, const char* key, const Equation& equation) {
  if (!p.has(key)) return "";
  std::vector<std::string> names = conserved_names(equation);
  for (const std::string& name : primitive_names(equation)) {
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  }
  for (const std::string& name : names) {
    if (canonical(name) == p.text(key)) return name;
  }
  p.refuse(key, fmt::format("is {}, but must be one of {}.{}", in_quotes(p.text(key)), join(names),
                            suggestion(p.text(key), names)));
}

TimeSettings read_time(const Parameters& p) {
  std::vector<std::string> given;
  for (const char* key : {"time.steps", "time.step", "time.cfl"}) {
    if (p.has(key)) given.emplace_back(key);
  }
  if (given.size() > 1) {
    p.refuse(
        given[1],
        fmt::format("conflicts with {0}. Remove one of them, in the file or with --set {0}=null.", given[0]));
  }
  if (given.empty() && !p.has("tolerance"))
    p.refuse("time.steps", "is missing. Give time.steps, time.step or time.cfl, or a tolerance.");
  const TimeSettings time{p.real("time.end"), optional_count(p, "time.steps"), optional_real(p, "time.step"),
                          optional_real(p, "time.cfl")};
  if (time.end < 1e-100 || time.end > 1e100)
    p.refuse("time.end", "is beyond the limits of 1e-100 and 1e100. Use other units.");
  if (time.step && time.end / *time.step > kMaxSteps)
    p.refuse("time.step", "makes more than the limit of 1e9 steps. Make it longer.");
  return time;
}

void check_lists(const Parameters& p) {
  std::string longest;
  for (const char* key : {"levels.elements", "levels.degree", "levels.nodes"}) {
    if (!p.has(key) || p.counts(key).size() == 1) continue;
    const std::vector<int> list = p.counts(key);
    if (!longest.empty() && list.size() != p.counts(longest).size()) {
      p.refuse(
          key,
          fmt::format(
              "has {} entries, but {} has {}. Give each list one entry for each level, or a single number.",
              list.size(), longest, p.counts(longest).size()));
    }
    longest = key;
    for (std::size_t l = 1; l < list.size(); ++l) {
      if (longest == "levels.elements" && list[l] != list[l - 1] && list[l] != 2 * list[l - 1]) {
        p.refuse(
            key,
            fmt::format("has {} after {}. Give each level as many elements as its parent, or twice as many.",
                        list[l], list[l - 1]));
      }
      if (list[l] < list[l - 1])
        p.refuse(key,
                 fmt::format("falls from {} to {}. List the coarsest level first.", list[l - 1], list[l]));
    }
    if (p.has("tolerance") && p.has("levels.max") && p.count("levels.max") < std::ssize(list)) {
      p.refuse("levels.max", fmt::format("is less than the {} levels of {}. Raise it, or shorten the lists.",
                                         list.size(), key));
    }
  }
}

LevelSettings read_levels(const Parameters& p) {
  const auto list = [&](const char* key) {
    const Key::Use& use = find_key(key)->use;
    if (!p.has(key) && !p.has("tolerance") && (use.applies == nullptr || use.applies(p))) {
      p.refuse(key, fmt::format("is missing. Add it, or give a tolerance. {}", find_key(key)->meaning));
    }
    return p.has(key) ? p.counts(key) : std::vector<int>{};
  };
  check_lists(p);
  if (p.has("tolerance") && p.has("levels.nodes") && p.counts("levels.nodes")[0] < 2) {
    p.refuse("levels.nodes",
             "is 1, which leaves the tolerance no estimate in time. Give at least 2, or remove it.");
  }
  return {list("levels.elements"), list("levels.degree"), list("levels.nodes"),
          optional_count(p, "levels.max")};
}

MethodSettings read_method(const Parameters& p) {
  MethodSettings method{
      .integrator = choice<IntegratorKind>(p, "method.integrator"),
      .sweeper = choice<SweeperKind>(p, "method.sweeper"),
      .predictor = choice<SweeperKind>(p, "method.predictor"),
      .sweeps = optional_count(p, "method.sweeps"),
      .cycles = optional_count(p, "method.cycles"),
      .cycle = {count(p, "method.coarse_sweeps"),
                optional_count(p, "method.post_sweeps").value_or(kPostSweepsWithTolerance),
                p.flag("method.flux_correction")},
      .transfer = {choice<Projection>(p, "method.projection"), choice<Restriction>(p, "method.restriction"),
                   choice<JumpSmoothing>(p, "method.jump_smoothing")}};
  if (p.has("method.start")) method.start = choice<Start>(p, "method.start");
  if (method.integrator != IntegratorKind::sdc && p.has("tolerance")) {
    p.refuse("tolerance",
             "needs the estimates of method.integrator sdc. Use that integrator, or give the steps and "
             "levels in place of a tolerance.");
  }
  if (p.has("tolerance") && method.sweeps == 0) {
    p.refuse("method.sweeps",
             "is 0, which leaves the tolerance no estimate of the iteration. Give at least 1, or remove it.");
  }
  return method;
}

SpaceOptions read_space(const Parameters& p, const Equation& equation) {
  return {choice<LinearSolver>(p, "method.linear_solver"),
          choice<LaxWendroff>(p, "method.lax_wendroff"),
          choice<OverIntegration>(p, "method.over_integration"),
          {choice<ShockMethod>(p, "shock_capturing.method"), p.real("shock_capturing.strength"),
           p.real("shock_capturing.threshold"), p.real("shock_capturing.width"),
           variable(p, "shock_capturing.sensor", equation)}};
}

AdaptivitySettings read_adaptivity(const Parameters& p, const Problem& problem) {
  AdaptivitySettings adaptivity{choice<Criterion>(p, "adaptivity.criterion"),
                                optional_real(p, "adaptivity.refine"),
                                optional_real(p, "adaptivity.coarsen"),
                                {variable(p, "adaptivity.sensor", *problem.equation),
                                 choice<Decay>(p, "adaptivity.decay"), count(p, "adaptivity.fit_modes")}};
  if (adaptivity.criterion == Criterion::exact && problem.exact.empty()) {
    p.refuse("adaptivity.criterion",
             "is exact, but problem.exact is missing. Give it, or use the criterion estimator.");
  }
  if (adaptivity.refine && adaptivity.coarsen && *adaptivity.coarsen > *adaptivity.refine) {
    p.refuse(
        "adaptivity.coarsen",
        fmt::format("is above adaptivity.refine, {}. Make it smaller, or remove it.", *adaptivity.refine));
  }
  return adaptivity;
}

/// The defaults that depend on other values.
void derive_defaults(Parameters& p, const Equation& equation) {
  if (!p.has("method.predictor")) p.set("method.predictor", p.text("method.sweeper"));
  if (!p.has("adaptivity.sensor")) p.set("adaptivity.sensor", canonical(conserved_names(equation)[0]));
  if (!p.has("adaptivity.coarsen") && p.has("adaptivity.refine")) {
    p.set("adaptivity.coarsen", p.real("adaptivity.refine") / kRefinePerCoarsen);
  }
  if (!p.has("method.sweeps") && p.has("levels.nodes") && !p.has("tolerance")) {
    p.set("method.sweeps", std::int64_t{2} * p.counts("levels.nodes")[0] - 2);
  }
}

void check_size(const Parameters& p, const Settings& settings) {
  const double limit = std::min(kMaxMemory, memory_limits().total);
  if (const double needed = estimate_memory(settings); needed > limit) {
    p.refuse(p.has("levels.elements") ? "levels.elements" : "levels.max",
             fmt::format("needs about {:.3g} GB of memory, above the limit of {:.3g} GB. Use fewer elements "
                         "or levels, or a lower degree.",
                         needed / 1e9, limit / 1e9));
  }
}

/// Drops the defaults that have no effect, and remarks on given values that have none.
void note_unused(Case& input) {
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

}  // namespace

Case make_case(const Node& tree, const std::filesystem::path& file, const Equations& equations) {
  Constants constants;
  Case input{file, read_parameters(tree, file.string(), constants)};
  Parameters& p = input.effective;
  const Problem problem = read_problem(p, constants, equations);
  derive_defaults(p, *problem.equation);
  input.settings = {problem,
                    read_time(p),
                    optional_real(p, "tolerance"),
                    read_levels(p),
                    read_method(p),
                    read_space(p, *problem.equation),
                    read_adaptivity(p, problem)};
  input.output = {count(p, "output.frames"), count(p, "output.cells"), p.flag("output.space_time"),
                  p.count("output.checkpoint_steps")};
  check_size(p, input.settings);
  note_unused(input);
  return input;
}

std::unique_ptr<Simulation> start(const Case& input, Profiler* profiler) {
  try {
    return std::make_unique<Simulation>(input.settings, profiler);
  } catch (const InvalidData& data) {
    input.effective.refuse(input.effective.has("problem.initial") ? "problem.initial" : "problem.exact",
                           fmt::format("{}. Change the formula.", data.what()));
  }
}

Case load_case(const std::filesystem::path& file, const std::vector<std::string>& assignments,
               const Equations& equations) {
  Node tree = normalise_case(read_document(file));
  for (const std::string& assignment : assignments) apply_assignment(tree, assignment, file.string());
  return make_case(tree, file, equations);
}

}  // namespace coppice
