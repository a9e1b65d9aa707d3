#pragma once

#include <deque>
#include <vector>

#include "fields/lane_map.hpp"
#include "multilevel/link.hpp"

namespace coppice {

/// A solution on each level of a space.
class Hierarchy {
 public:
  /// The space has its coarsest level alone, which gets `nodes` in time. It must outlive the hierarchy.
  Hierarchy(Space& space, int nodes) : space_(space), forest_(space.forest()) {
    levels_.emplace_back(space, 0, nodes);
  }

  /// Adds a level, without elements, on top.
  void add_level(const LevelShape& shape);
  void set_nodes(int level, int nodes);

  [[nodiscard]] const Forest& forest() const { return forest_; }
  [[nodiscard]] int levels() const { return forest_.levels(); }
  [[nodiscard]] int depth() const { return forest_.depth(); }
  [[nodiscard]] Level& operator[](int level) { return levels_[level]; }
  [[nodiscard]] const Level& operator[](int level) const { return levels_[level]; }
  /// The finest level in use.
  [[nodiscard]] Level& finest() { return levels_[depth() - 1]; }
  [[nodiscard]] const Level& finest() const { return levels_[depth() - 1]; }
  /// Between `fine - 1` and `fine`.
  [[nodiscard]] Link& link(int fine) { return links_[fine - 1]; }

  /// Refines and coarsens as Space::set_twigs does. Elements that stay active keep their state, and all
  /// others take their parent's.
  bool set_twigs(std::vector<RangeSet>& twigs);
  /// The same, but leaves the state of all finer levels to the caller.
  bool set_mesh(std::vector<RangeSet>& twigs);
  /// Gives the twigs their children's state.
  void project_state();

  /// Starts a step from the state on every level in use.
  void begin_step(double time, double step);

 private:
  void carry_over(int level);

  Space& space_;
  const Forest& forest_;
  std::deque<Level> levels_;
  std::deque<Link> links_;

  std::vector<std::vector<Element>> old_elements_;
  LaneMap kept_;
  std::vector<double> times_;
};

}  // namespace coppice
