#pragma once

#include <vector>

#include "multilevel/stepper.hpp"
#include "simulation/parts.hpp"

namespace coppice {

/// Shows the solution of a run in plain numbers, and keeps what the OutputSchedule ask for of its local
/// steps.
class DenseOutput {
 public:
  /// How much has been kept.
  struct Mark {
    std::size_t layers = 0;
    std::size_t strips = 0;
    std::size_t traces = 0;
  };

  explicit DenseOutput(Parts& parts);

  [[nodiscard]] Snapshot state();
  /// Only a line has any.
  [[nodiscard]] std::vector<Zone> zones() const;

  // Of a step that all levels have taken together.
  [[nodiscard]] Snapshot within(const LevelGroup& group, Stepper& stepper, double time);
  [[nodiscard]] std::vector<Strip> strips(const LevelGroup& group, Stepper& stepper);

  // Of local steps.
  /// Whether all elements of a tier will be shown, with their estimates.
  [[nodiscard]] bool wants(const LevelGroup& group) const {
    return parts_.settings.output_schedule.strips || !times_in(group).empty();
  }
  [[nodiscard]] bool has_probe(const LevelGroup& group) const;
  /// `has_probe` is the answer of has_probe() for this group.
  void keep(const LevelGroup& group, Stepper& stepper, bool has_probe);
  [[nodiscard]] Mark mark() const { return {layers_.size(), strips_.size(), traces_.size()}; }
  void drop_since(Mark mark) {
    layers_.resize(mark.layers), strips_.resize(mark.strips), traces_.resize(mark.traces);
  }
  /// Throws std::logic_error if the time was not announced.
  [[nodiscard]] Snapshot kept(double time) const;
  [[nodiscard]] const std::vector<Strip>& kept_strips() const { return strips_; }
  /// The leaves at the places of the looks, at each time before the end at which one of them ended a step.
  [[nodiscard]] std::vector<Snapshot> kept_probes() const;

 private:
  /// The leaves at the places, over one step.
  struct Trace {
    double begin;
    Strip strip;
  };

  [[nodiscard]] bool has_probe(const Box& box) const;
  [[nodiscard]] std::span<const double> times_in(const LevelGroup& group) const;
  /// `u` has the solution of each of the levels, and gets limited.
  [[nodiscard]] Snapshot show(double time, Solved levels, std::span<Field> u);

  Parts& parts_;
  std::vector<double> times_;     // of the looks and the stops
  std::vector<Snapshot> layers_;  // each of one tier
  std::vector<Strip> strips_;
  std::vector<Trace> traces_;
};

}  // namespace coppice
