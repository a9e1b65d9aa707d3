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
  initial,
  exact,
  source,
  left_boundary,
  right_boundary,
  bottom_boundary,
  top_boundary,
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
  sweeper,
  predictor,
  linear_solver,
  sweeps,
  cycles,
  coarse_sweeps,
  post_sweeps,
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

/// In plain words, such as "the number of steps".
const char* name_of(Setting setting);
/// Of a number, or of each entry of a list.
Bounds bounds_of(Setting setting);

/// A setting is wrong. Whoever took it from a user can tell the complaint in that user's names.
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
