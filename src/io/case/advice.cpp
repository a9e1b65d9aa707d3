#include "io/case/advice.hpp"

#include <fmt/format.h>

#include "io/text/text.hpp"

namespace coppice {
namespace {

struct Explanation {
  const char* word;
  std::string sentences;
};

std::string levels_in_words(int count) { return count == 1 ? "one level" : fmt::format("{} levels", count); }

std::string lack_of_memory(int max_levels, const ControlState& control) {
  return fmt::format(
      "The mesh is limited to {}, since one more would need about {} of memory, and {} are available.",
      levels_in_words(max_levels), format_bytes(control.memory_needed),
      format_bytes(control.memory_available));
}

Explanation explain(Warning warning, int max_levels, const ControlState& control = {}) {
  const std::string levels = levels_in_words(max_levels);
  switch (warning) {
    case Warning::round_off:
      return {"round-off",
              "The tolerance is below what round-off allows, so the run aimed at about 2e-13 of the "
              "solution's norm."};
    case Warning::rounded_coordinates:
      return {"far-domain",
              "The domain is so far from 0 that the rounding of x kept the run from its tolerance. Shift "
              "the domain and the formulas towards 0."};
    case Warning::discontinuity:
      return {
          "discontinuity",
          "The solution has a discontinuity, where no mesh can meet a tolerance. The depth was limited to " +
              levels + "; a smaller tolerance makes it sharper."};
    case Warning::too_few_levels:
      return {"levels", "The limit of " + levels +
                            " kept the run from its tolerance at times. Raise levels.max, levels.elements or "
                            "levels.degree."};
    case Warning::too_little_memory:
      return {"memory",
              lack_of_memory(max_levels, control) +
                  (control.missed_in_space > 0
                       ? fmt::format(
                             " That kept the run from its tolerance. A tolerance of about {:.0e} would fit.",
                             2 * control.missed_in_space)
                       : "") +
                  " For a finer mesh, run with more memory, or on the ranks of more machines."};
    case Warning::loose_refinement:
      return {"refinement",
              "adaptivity.refine lets an element exceed the tolerance. Remove it, or make it smaller."};
    case Warning::short_steps_missed:
      return {"steps",
              "Some steps missed the tolerance in time, however short they were. Data with a jump can cause "
              "this."};
    case Warning::given_steps_missed:
      return {"steps",
              "Some steps missed the tolerance in time. Leave the steps, the nodes and the cycles to the "
              "tolerance, or give more of them."};
    case Warning::growth:
      return {
          "growth",
          "The solution has grown by more than the run foresaw, and its early errors with it. Add verify: "
          "true, or lower the tolerance."};
    case Warning::unanalysed_in_space:
      return {"formulas",
              "A coefficient or a source has too many jumps, kinks or peaks in x to find them all, so they "
              "are only sampled at the nodes, and the error estimate misses what lies between those. Give "
              "enough levels.elements to resolve the formula."};
    case Warning::unanalysed_in_time:
      return {"formulas",
              "A formula has too many switches, pulses or periods in t to find them all, so a step may pass "
              "over one. Give a time.step that resolves them."};
    case Warning::only_limiter:
      break;
  }
  return {"limiter",
          "Only the limiter kept the solution positive, so it is not resolved or not stable. Use more "
          "elements or shorter steps."};
}

std::string what_to_try(const Settings& settings, bool retried) {
  if (retried) {
    const bool captures = settings.space.shocks.method != ShockMethod::none;
    return "Shorter steps did not help. Check that the boundary data and the sources keep the solution "
           "physical, or " +
           std::string(captures ? "use more elements." : "set shock_capturing.method to auto.");
  }
  const std::string text =
      "Try shorter steps (time.steps, time.step or time.cfl), more elements, or a tolerance in place of both";
  if (settings.method.integrator != IntegratorKind::sdc)
    return text + "; method.integrator sdc allows longer steps.";
  if (settings.method.is_explicit() ||
      (settings.method.sweeper && traits_of(*settings.method.sweeper).is_imex))
    return text + "; method.sweeper si1 allows longer steps.";
  // A tolerance has already chosen the sweeper, if the case leaves it open.
  const bool could_help =
      settings.allow_linearized() &&
      (settings.method.sweeper ? !takes_jacobian(settings.method.sweeper) : !settings.tolerance);
  return text + (could_help ? "; method.sweeper linearized allows longer steps." : ".");
}

}  // namespace

const char* name_of(Warning warning) { return explain(warning, /*max_levels=*/1).word; }

std::vector<std::string> explain_warnings(const Simulation& simulation) {
  const int max_levels = simulation.level_limit();
  return transformed(simulation.warnings(), [&](Warning warning) {
    return explain(warning, max_levels, simulation.control()).sentences;
  });
}

std::vector<std::string> explain_memory_limit(const Simulation& simulation) {
  if (simulation.control().memory_needed == 0) return {};
  return {lack_of_memory(simulation.level_limit(), simulation.control())};
}

std::vector<std::string> explain_formula_warnings(const Simulation& simulation) {
  std::vector<std::string> sentences;
  for (const Warning warning : simulation.warnings()) {
    if (is_about_formulas(warning)) sentences.push_back(explain(warning, simulation.level_limit()).sentences);
  }
  return sentences;
}

std::optional<const char*> key_behind(Breakdown::Cause cause) {
  if (cause == Breakdown::Cause::bad_area) return "problem.area";
  if (cause == Breakdown::Cause::bad_capacity) return "problem.capacity";
  if (cause == Breakdown::Cause::negative_viscosity) return "problem.viscosity";
  return std::nullopt;
}

std::string explain_failure(const SolutionFailure& failure, const CheckedCase& input) {
  if (failure.cause == Breakdown::Cause::singular) {
    return fmt::format(
        "{} The source grows without bound there, so the solution does not exist beyond that time. End the "
        "run before it with time.end, or check problem.source.",
        failure.what());
  }
  if (const auto key = key_behind(failure.cause))
    return fmt::format("{} Change {} so that it stays positive there.", failure.what(), *key);
  std::string text = fmt::format("{} {}", failure.what(), what_to_try(input.settings, failure.retried));
  if (failure.cause == Breakdown::Cause::not_finite && input.effective.has("problem.flux")) {
    text +=
        " The solution overshoots its data a little, so problem.flux must be finite there too: write "
        "abs(u)^1.5 for u^1.5.";
  }
  if (failure.cause == Breakdown::Cause::not_finite && input.settings.problem.needs_jacobian() &&
      !input.effective.has("problem.positive"))
    text +=
        " If a formula takes a root of a variable that must not be negative, name that in problem.positive.";
  return text;
}

}  // namespace coppice
