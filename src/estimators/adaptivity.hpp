#pragma once

#include <vector>

#include "control/plan.hpp"
#include "estimators/estimates.hpp"
#include "estimators/marking.hpp"

namespace coppice {

/// Turns the indicators into meshes.
class Adaptivity {
 public:
  Adaptivity(const Settings& settings, const Plan& plan, Hierarchy& hierarchy, Estimates& estimates)
      : settings_(settings), plan_(plan), hierarchy_(hierarchy), estimates_(estimates) {}

  /// Builds the first hierarchy from the initial data themselves, level by level. `travel` is the distance
  /// that the fastest wave covers in a step: refined zones reach that far beyond their marks, and at least
  /// one element.
  template <class Travel>
  void build(const InitialData& data, Travel travel) {
    sample(data, 0);
    for (int l = 1; l < static_cast<int>(plan_.levels.size()); ++l) {
      if (!deepen(data, l, travel())) break;
    }
    finish_building();
  }

  /// Refines where the indicators ask for it, and coarsens where they allow it. `unresolved` is the error
  /// that no refinement may remove; nothing far below it is worth refining.
  void adapt(double travel, double unresolved);
  /// Only refines. Returns whether the mesh changed.
  bool refine(double travel, double unresolved);

  [[nodiscard]] Thresholds thresholds(double unresolved) const;
  /// The most levels that may be in use.
  [[nodiscard]] int depth_limit() const { return depth_limit_; }
  void set_depth_limit(int limit) { depth_limit_ = limit; }

 private:
  void sample(const InitialData& data, int level);
  /// Adds level `level` where its parent level misses the data. Returns whether it has elements.
  bool deepen(const InitialData& data, int level, double travel);
  void finish_building();
  /// Sets `twigs_` to the current twigs, or to none.
  void reset_twigs(bool keep_current);
  void mark(double travel, double refine);
  void add_level_if_marked();

  const Settings& settings_;
  const Plan& plan_;
  Hierarchy& hierarchy_;
  Estimates& estimates_;
  int depth_limit_ = static_cast<int>(plan_.levels.size());
  std::vector<RangeSet> twigs_;
};

}  // namespace coppice
