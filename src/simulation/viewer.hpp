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
    std::size_t traces = 0;
  };

  explicit Viewer(Parts& parts);

  [[nodiscard]] Snapshot state();
  /// Only a line has any.
  [[nodiscard]] std::vector<Zone> zones() const;

  // Of a step that all levels have taken together.
  [[nodiscard]] Snapshot within(const Tier& tier, Stepper& stepper, double time);
  [[nodiscard]] std::vector<Strip> strips(const Tier& tier, Stepper& stepper);

  // Of local steps.
  /// Whether all elements of a tier will be shown, with their estimates.
  [[nodiscard]] bool wants(const Tier& tier) const {
    return parts_.settings.looks.strips || !times_in(tier).empty();
  }
  [[nodiscard]] bool has_place(const Tier& tier) const;
  void keep(const Tier& tier, Stepper& stepper);
  [[nodiscard]] Mark mark() const { return {layers_.size(), strips_.size(), traces_.size()}; }
  void drop_since(Mark mark) {
    layers_.resize(mark.layers), strips_.resize(mark.strips), traces_.resize(mark.traces);
  }
  /// Throws std::logic_error if the time was not announced.
  [[nodiscard]] Snapshot kept(double time) const;
  [[nodiscard]] const std::vector<Strip>& kept_strips() const { return strips_; }
  /// The leaves at the places of the looks, at each time before the end at which one of them ended a step.
  [[nodiscard]] std::vector<Snapshot> kept_places() const;

 private:
  /// The leaves at the places, over one step.
  struct Trace {
    double begin;
    Strip strip;
  };

  [[nodiscard]] bool has_place(const Box& box) const;
  [[nodiscard]] std::span<const double> times_in(const Tier& tier) const;
  /// `u` has the solution of each of the levels, and gets limited.
  [[nodiscard]] Snapshot show(double time, Solved levels, std::span<Field> u);

  Parts& parts_;
  std::vector<double> times_;     // of the looks and the stops
  std::vector<Snapshot> layers_;  // each of one tier
  std::vector<Strip> strips_;
  std::vector<Trace> traces_;
};

}  // namespace coppice
