#pragma once

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "settings/bounds.hpp"

namespace coppice {

/// The members of Settings that can be wrong.
enum class Setting {
  equation,
  domain,
  mesh,
  initial,
  exact,
  source,
  left_boundary,
  right_boundary,
  bottom_boundary,
  top_boundary,
  back_boundary,
  front_boundary,
  end,
  steps,
  step,
  cfl,
  tolerance,
  verify,
  elements,
  degree,
  nodes,
  max_levels,
  integrator,
  coupling,
  sweeper,
  predictor,
  linear_solver,
  sweeps,
  cycles,
  coarse_sweeps,
  post_sweeps,
  split_form,
  shock_strength,
  shock_threshold,
  shock_width,
  shock_sensor,
  criterion,
  refine,
  coarsen,
  sensor,
  fit_modes,
};

/// The name of a setting in plain words, such as "the number of steps".
const char* name_of(Setting setting);
/// The bounds of a setting that is a number, or of each entry of one that is a list.
Bounds bounds_of(Setting setting);

/// A setting is wrong. complaint() lets a front end word the error with its own names for the settings.
class InvalidSettings : public std::invalid_argument {
 public:
  /// Sentences that follow the name of the setting, and may name others.
  using Complaint = std::vector<std::variant<std::string, Setting>>;
  using Names = std::function<std::string(Setting)>;

  InvalidSettings(Setting setting, Complaint complaint, std::optional<Setting> rival = {});

  [[nodiscard]] std::string complaint(const Names& names) const;

  Setting setting;
  std::optional<Setting> rival;  ///< another setting, without which this one would be right

 private:
  Complaint complaint_;
};

}  // namespace coppice
