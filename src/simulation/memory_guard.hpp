#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "control/plan.hpp"

namespace coppice {

/// Tells whether a mesh fits into the memory of the ranks, before anything is allocated for it. All ranks
/// must ask the same questions in the same order.
class MemoryGuard {
 public:
  MemoryGuard(const Settings& settings, const Plan& plan);

  /// The bytes that a run needs with this many active elements on each level.
  [[nodiscard]] double needed(std::span<const double> active, bool is_explicit) const;
  [[nodiscard]] bool fits(double bytes);
  /// The bytes that the run may take. They are looked up once, when the run first ceases to be small.
  [[nodiscard]] double budget();

 private:
  Ranks ranks_;
  std::array<std::vector<double>, 2>
      bytes_of_element_;  // on each level, with implicit and with explicit steps
  std::optional<double> budget_;
};

}  // namespace coppice
