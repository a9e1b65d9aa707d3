#pragma once

#include <vector>

#include "multilevel/stepper.hpp"
#include "simulation/parts.hpp"

namespace coppice {

/// Shows the solution of a run in plain numbers, and keeps what the Looks ask for of its local steps.
class Viewer {
 public:
  /// How much has been kept.
  struct Mark {
    std::size_t layers = 0;
    std::size_t strips = 0;
  };

  explicit Viewer(Parts& parts);

  [[nodiscard]] Snapshot state();
  [[nodiscard]] std::vector<Zone> zones() const;

  // Of a step that all levels have taken together.
  [[nodiscard]] Snapshot within(const Tier& tier, Stepper& stepper, double time);
  [[nodiscard]] std::vector<Strip> strips(const Tier& tier, Stepper& stepper);

  // Of local steps.
  [[nodiscard]] bool wants(const Tier& tier) const {
    return parts_.settings.looks.strips || !times_in(tier).empty();
  }
  void keep(const Tier& tier, Stepper& stepper);
  [[nodiscard]] Mark mark() const { return {layers_.size(), strips_.size()}; }
  void drop_since(Mark mark) { layers_.resize(mark.layers), strips_.resize(mark.strips); }
  /// Throws std::logic_error if the time was not announced.
  [[nodiscard]] Snapshot kept(double time) const;
  [[nodiscard]] const std::vector<Strip>& kept_strips() const { return strips_; }

 private:
  [[nodiscard]] std::span<const double> times_in(const Tier& tier) const;
  /// `u` has the solution of each of the levels, and gets limited.
  [[nodiscard]] Snapshot show(double time, Solved levels, std::span<Field> u);

  Parts& parts_;
  std::vector<double> times_;     // of the looks and the stops
  std::vector<Snapshot> layers_;  // each of one tier
  std::vector<Strip> strips_;
};

}  // namespace coppice
