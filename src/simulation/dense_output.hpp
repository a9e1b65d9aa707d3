#pragma once

#include <vector>

#include "multilevel/stepper.hpp"
#include "simulation/parts.hpp"

namespace coppice {

/// Makes snapshots of the solution, also within a step. With local steps, it keeps what the OutputSchedule
/// asks for as the steps go by.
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
  /// The intervals that the patches of each level cover. Only a line has any.
  [[nodiscard]] std::vector<Zone> zones() const;

  // Output within a step that all levels have taken together.
  [[nodiscard]] Snapshot within(const LevelGroup& group, Stepper& stepper, double time);
  [[nodiscard]] std::vector<Strip> strips(const LevelGroup& group, Stepper& stepper);

  // Output within local steps.
  /// Whether all elements of a level group will be shown, with their estimates.
  [[nodiscard]] bool wants(const LevelGroup& group) const {
    return parts_.settings.output_schedule.strips || !times_in(group).empty();
  }
  [[nodiscard]] bool has_probe(const LevelGroup& group) const;
  /// `has_probe` is the answer of has_probe() for this group.
  void keep(const LevelGroup& group, Stepper& stepper, bool has_probe);
  /// Keeps the leaves that contain probes, from u_0 of the slab, which is the end of an explicit substep.
  void keep_probes(const LevelGroup& substep);
  [[nodiscard]] Mark mark() const { return {layers_.size(), strips_.size(), traces_.size()}; }
  void drop_since(Mark mark) {
    layers_.resize(mark.layers), strips_.resize(mark.strips), traces_.resize(mark.traces);
    of_substeps_.clear();
  }
  /// The solution that keep() has stored for a time. Throws std::logic_error if the time is neither in the
  /// output schedule nor a stop.
  [[nodiscard]] Snapshot kept(double time) const;
  [[nodiscard]] const std::vector<Strip>& kept_strips() const { return strips_; }
  /// The leaves that contain probes, at each time before the end of the step at which one of these leaves
  /// ended a local step or an explicit substep.
  [[nodiscard]] std::vector<Snapshot> kept_probes() const;

 private:
  /// The leaves that contain probes, over one local step.
  struct Trace {
    double begin;
    Strip strip;
  };

  [[nodiscard]] bool has_probe(const Box& box) const;
  [[nodiscard]] std::span<const double> times_in(const LevelGroup& group) const;
  /// `u` has the solution of each of the levels, and gets limited.
  [[nodiscard]] Snapshot show(double time, LevelSpan levels, std::span<Field> u);

  Parts& parts_;
  std::vector<double> times_;     // the times of the output schedule, and the stops
  std::vector<Snapshot> layers_;  // each holds one level group at one time
  std::vector<Strip> strips_;
  std::vector<Trace> traces_;
  std::vector<Snapshot> of_substeps_;
};

}  // namespace coppice
