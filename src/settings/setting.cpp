#include "settings/setting.hpp"

#include <fmt/format.h>

#include <utility>

#include "basis/reference_element.hpp"
#include "settings/settings.hpp"

namespace coppice {
namespace {

/// Far more than any step needs, and few enough that a slip of the finger does not hang a run.
constexpr double kMaxIterations = 1000;
/// Twice as many elements still fit an int.
constexpr double kMaxElements = 1e9;
/// A smaller CFL number would take a million steps to cross a single node spacing.
constexpr double kMinCfl = 1e-6;

struct Declaration {
  const char* name;
  Bounds bounds{};
};

Declaration declaration_of(Setting setting) {
  // clang-format off
  switch (setting) {
    case Setting::equation: return {"the equation"};
    case Setting::mesh: return {"the mesh"};
    case Setting::domain: return {"the domain"};
    case Setting::initial: return {"the initial state"};
    case Setting::exact: return {"the exact solution"};
    case Setting::source: return {"the source"};
    case Setting::left_boundary: return {"the left boundary"};
    case Setting::right_boundary: return {"the right boundary"};
    case Setting::bottom_boundary: return {"the bottom boundary"};
    case Setting::top_boundary: return {"the top boundary"};
    case Setting::back_boundary: return {"the back boundary"};
    case Setting::front_boundary: return {"the front boundary"};
    case Setting::end: return {"the end time", kPositive};
    case Setting::steps: return {"the number of steps", {1, kMaxSteps}};
    case Setting::step: return {"the step size", kPositive};
    case Setting::cfl: return {"the CFL number", {kMinCfl}};
    case Setting::tolerance: return {"the tolerance", kPositive};
    case Setting::verify: return {"the measurement of the error"};
    case Setting::elements: return {"the list of elements", {1, kMaxElements}};
    case Setting::degree: return {"the list of degrees", {1, kMaxDegree}};
    case Setting::nodes: return {"the list of nodes", {1, kMaxNodes}};
    case Setting::max_levels: return {"the limit of levels", {1, kMaxLevels}};
    case Setting::integrator: return {"the integrator"};
    case Setting::coupling: return {"the coupling"};
    case Setting::sweeper: return {"the sweeper"};
    case Setting::predictor: return {"the predictor"};
    case Setting::linear_solver: return {"the linear solver"};
    case Setting::sweeps: return {"the number of sweeps", {0, kMaxIterations}};
    case Setting::cycles: return {"the number of cycles", {1, kMaxIterations}};
    case Setting::coarse_sweeps: return {"the number of coarse sweeps", {1, kMaxIterations}};
    case Setting::post_sweeps: return {"the number of post-sweeps", {0, kMaxIterations}};
    case Setting::split_form: return {"the split form"};
    case Setting::shock_strength: return {"the strength of the shock viscosity", kPositive};
    case Setting::shock_threshold: return {"the threshold of the shock viscosity"};
    case Setting::shock_width: return {"the width of the shock viscosity's ramp", kPositive};
    case Setting::shock_sensor: return {"the sensor of shocks"};
    case Setting::criterion: return {"the criterion of refinement"};
    case Setting::refine: return {"the threshold for refining", kPositive};
    case Setting::coarsen: return {"the threshold for coarsening", kNotNegative};
    case Setting::sensor: return {"the sensor of errors"};
    case Setting::fit_modes: return {"the number of fitted modes", {2, kMaxDegree}};
  }
  // clang-format on
  return {""};
}

std::string spell_out(const InvalidSettings::Complaint& complaint, const InvalidSettings::Names& names) {
  std::string text;
  for (const auto& part : complaint)
    text +=
        std::holds_alternative<Setting>(part) ? names(std::get<Setting>(part)) : std::get<std::string>(part);
  return text;
}

}  // namespace

std::string describe(const Bounds& bounds) {
  if (std::isfinite(bounds.maximum)) return fmt::format(" from {} to {}", bounds.minimum, bounds.maximum);
  if (!std::isfinite(bounds.minimum)) return "";
  return fmt::format(" {} {}", bounds.excludes_minimum ? "above" : "of at least", bounds.minimum);
}

const char* name_of(Setting setting) { return declaration_of(setting).name; }
Bounds bounds_of(Setting setting) { return declaration_of(setting).bounds; }

InvalidSettings::InvalidSettings(Setting setting, Complaint complaint, std::optional<Setting> rival)
    : std::invalid_argument(fmt::format("{} {}", name_of(setting), spell_out(complaint, name_of))),
      setting(setting),
      rival(rival),
      complaint_(std::move(complaint)) {}

std::string InvalidSettings::complaint(const Names& names) const { return spell_out(complaint_, names); }

}  // namespace coppice
