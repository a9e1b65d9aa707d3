#pragma once

#include "simulation/adaptivity.hpp"
#include "simulation/records.hpp"

namespace coppice {

/// Meets a tolerance: decides when a step has been iterated enough, whether it stands, and the size and the
/// nodes of the next one. It changes only what the settings leave open.
class AccuracyControl {
 public:
  enum class Verdict { accept, repeat, refine_and_repeat };

  AccuracyControl(const Settings& settings, const Plan& plan, Hierarchy& hierarchy, Estimates& estimates,
                  const Adaptivity& adaptivity, ControlState& state)
      : settings_(settings), plan_(plan), hierarchy_(hierarchy), estimates_(estimates), adaptivity_(adaptivity), state_(state) {}

  /// The size to try, given the time that the fastest wave takes to cross the finest element.
  [[nodiscard]] double step_size(double crossing_time) const;
  [[nodiscard]] Start start() const;

  /// Call before each attempt, once the mesh is final.
  void begin(double step);
  [[nodiscard]] bool keep_iterating(int done);
  /// Call once the estimates of the attempt are there.
  [[nodiscard]] Verdict judge(int rejections);

 private:
  [[nodiscard]] bool free_steps() const { return !settings_.time.steps && !settings_.time.step && !settings_.time.cfl; }
  [[nodiscard]] bool at_shock() const { return state_.at_shock; }
  [[nodiscard]] int usual_iterations() const;
  /// Notes what the finest allowed level leaves unresolved. Returns whether a coarser leaf is far too coarse.
  bool review_space();
  /// Plans the nodes of the next attempt. Returns the truncation error of the levels that can get no more.
  double review_nodes();

  const Settings& settings_;
  const Plan& plan_;
  Hierarchy& hierarchy_;
  Estimates& estimates_;
  const Adaptivity& adaptivity_;
  ControlState& state_;

  // Of the current attempt.
  double step_ = 0;
  double budget_ = 0;
  double change_ = 0;
  double iteration_error_ = 0;
  double usual_error_ = 0;
  int iterations_ = 0;
};

}  // namespace coppice
