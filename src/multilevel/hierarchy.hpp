#pragma once

#include <deque>
#include <vector>

#include "multilevel/flux_register.hpp"
#include "multilevel/level.hpp"
#include "multilevel/time_transfer.hpp"
#include "space/line/transfer/line_transfer.hpp"

namespace coppice {

/// What joins a level to its parent level.
struct Link {
  Link(Level& coarse, Level& fine, const TransferOptions& options)
      : coarse(coarse),
        fine(fine),
        space(coarse.grid, fine.grid, options),
        time(coarse.slab.collocation(), fine.slab.collocation()),
        fluxes(coarse, fine) {}

  Level& coarse;
  Level& fine;
  SpaceTransfer space;
  TimeTransfer time;
  FluxRegister fluxes;
};

/// The forest, with a discretisation and a solution on each of its levels.
class Hierarchy {
 public:
  /// Starts with the coarsest level alone. The problem must outlive the hierarchy.
  Hierarchy(const Problem& problem, const LevelShape& base, SpaceOptions space,
            const TransferOptions& transfer);

  /// Adds a level, without elements, on top.
  void add_level(const LevelShape& shape);
  void set_nodes(int level, int nodes);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Forest& forest() const { return forest_; }
  [[nodiscard]] int levels() const { return forest_.levels(); }
  [[nodiscard]] int depth() const { return forest_.depth(); }
  [[nodiscard]] Level& operator[](int level) { return levels_[level]; }
  [[nodiscard]] const Level& operator[](int level) const { return levels_[level]; }
  /// Between `fine - 1` and `fine`.
  [[nodiscard]] Link& link(int fine) { return links_[fine - 1]; }

  /// Refines and coarsens as Forest::set_twigs does. Elements that stay active keep their state, and all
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

  const Problem& problem_;
  SpaceOptions space_options_;
  TransferOptions transfer_options_;
  Forest forest_;
  std::deque<Level> levels_;
  std::deque<Link> links_;

  std::vector<std::vector<Element>> old_elements_;
  LaneMap kept_;
  std::vector<double> times_;
};

}  // namespace coppice
