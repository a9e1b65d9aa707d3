#include "io/case/findings.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/case/advice.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

/// Lists the given keys that fix a part of the discretisation, so that a repeat with a tighter tolerance
/// cannot refine that part.
std::vector<std::string> binding_keys(const Settings& settings) {
  std::vector<std::string> keys;
  for (const auto& [key, given] :
       {std::pair{"time.steps", settings.time.steps.has_value()},
        {"time.step", settings.time.step.has_value()},
        {"time.cfl", settings.time.cfl.has_value()},
        {"the lists of levels", settings.levels.listed() > 1},
        {"levels.max", settings.levels.max.has_value()},
        {"method.sweeps", settings.method.sweeps.has_value()},
        {"method.cycles", settings.method.cycles.has_value()},
        {"adaptivity.criterion", settings.adaptivity.criterion != Criterion::estimator},
        {"adaptivity.refine", settings.adaptivity.refine.has_value()}}) {
    if (given) keys.emplace_back(key);
  }
  return keys;
}

std::string cause_of_miss(const Job& job) {
  const Verification& found = *job.verification();
  if (found.discontinuous) return "The discontinuity is the cause. Its error falls too slowly for a repeat.";
  if (!job.run().warnings().empty()) return "The warning before this one names the cause.";
  if (const std::vector<std::string> keys = binding_keys(job.settings()); !keys.empty())
    return fmt::format("No tighter aim overrides what the case gives: {}. Leave that to the tolerance.",
                       join(keys));
  if (found.near_round_off) return "Round-off is the cause. Ask for less.";
  return "Tighter aims did not bring it down. The problem may magnify errors, or its solution may not be "
         "smooth.";
}

}  // namespace

Warnings warnings_of(const Job& job) {
  const std::optional<Verification>& found = job.verification();
  const double excess = found && found->error ? found->error->l2 / *job.settings().tolerance : NAN;
  Warnings result;
  // A repeated run warns about its own tighter tolerance. Those warnings are dropped if the tolerance of the
  // case is met.
  if (!(excess <= 1) || job.run().settings().tolerance == job.settings().tolerance || found->discontinuous) {
    for (const Warning warning : job.run().warnings()) result.words.emplace_back(name_of(warning));
    result.sentences = explain_warnings(job.run());
  }
  const auto add = [&](const char* word, std::string sentences) {
    result.words.emplace_back(word);
    result.sentences.push_back(std::move(sentences));
  };
  if (!found) return result;
  if (!found->error) {
    add("unmeasured", "The error is not measured, because the finer solution failed: " + found->failure);
  } else if (excess > 1) {
    add("missed",
        fmt::format("The measured error is {:.3g} times the tolerance. {}", excess, cause_of_miss(job)));
  } else if (found->near_round_off) {
    add("rough",
        "Round-off kept the finer solution from its aim, so the measured error is only a rough figure.");
  }
  return result;
}

std::string describe_errors(const Problem& problem, const std::vector<double>& errors) {
  if (problem.watched.empty() || errors.size() == 1) return fmt::format("{:.3e}", errors[0]);
  std::vector<std::string> parts(errors.size());
  for (std::size_t c = 0; c < errors.size(); ++c)
    parts[c] = fmt::format("{:.3e} ({})", errors[c], conserved_names(*problem.equation)[c]);
  return join(parts);
}

std::string describe_error(const Job& job) {
  const double error = job.verification()->error->l2;
  const int repeats = job.repeats();
  return fmt::format(
      "{:.3e} ({:.3g} times the tolerance{})", error, error / *job.settings().tolerance,
      repeats == 0 ? "" : fmt::format(", after {} repeat{}", repeats, repeats == 1 ? "" : "s"));
}

}  // namespace coppice
