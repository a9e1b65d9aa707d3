#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "fields/lane_map.hpp"
#include "multilevel/leaves.hpp"
#include "multilevel/link.hpp"
#include "multilevel/subcycling.hpp"

namespace coppice {

/// A solution on each level of a space.
class Hierarchy {
 public:
  /// The elements that this rank had on a level.
  struct OwnedElements {
    void note(const MeshLevel& mesh) {
      elements.assign(mesh.elements.begin(), mesh.elements.begin() + mesh.size());
      repartitions = mesh.repartitions;
    }

    std::vector<Element> elements;
    int repartitions = 0;  ///< how often the level had been repartitioned
  };

  /// The meshes and the states from one level on.
  struct Backup {
    int bottom = 0;
    std::vector<RangeSet> twigs;
    std::vector<Field> states;
    std::vector<OwnedElements> owned;  ///< filled only if there are several ranks
  };

  /// The space must have only its coarsest level, which gets `nodes` nodes in time. The space must outlive
  /// the hierarchy.
  Hierarchy(Space& space, int nodes)
      : space_(space), forest_(space.forest()), ranks_(forest_.level(0).ranks.for_level(-1)) {
    pointers_.reserve(Subcycling::kCapacity);  // adding a level must not invalidate a LevelGroup
    pointers_.push_back(&levels_.emplace_back(space, 0, nodes));
  }

  /// Adds a level, without elements, on top.
  void add_level(const LevelShape& shape);
  void set_nodes(int level, int nodes);

  [[nodiscard]] const Forest& forest() const { return forest_; }
  [[nodiscard]] const Ranks& ranks() const { return ranks_; }
  [[nodiscard]] int levels() const { return forest_.levels(); }
  [[nodiscard]] int depth() const { return forest_.depth(); }
  [[nodiscard]] Level& operator[](int level) { return levels_[level]; }
  [[nodiscard]] const Level& operator[](int level) const { return levels_[level]; }
  /// The finest level in use.
  [[nodiscard]] Level& finest() { return levels_[depth() - 1]; }
  [[nodiscard]] const Level& finest() const { return levels_[depth() - 1]; }
  [[nodiscard]] LevelSpan in_use() const { return LevelSpan(pointers_).first(depth()); }
  /// The levels in use, from `bottom` on, that take their steps together with `bottom`.
  [[nodiscard]] LevelSpan group_from(int bottom, const Subcycling& subcycling) const;
  /// The levels that a group stands for. The mesh of the leaves stands for all levels in use.
  [[nodiscard]] LevelSpan levels_of(const LevelGroup& group) const {
    return group.bottom() == kLeaves ? in_use() : group.levels;
  }
  /// The leaves as one mesh, on the current forest. All levels must have the same degree.
  [[nodiscard]] Leaves& leaves();
  /// The mesh of the leaves if leaves() has been called since the forest last changed, and null otherwise.
  [[nodiscard]] const Leaves* current_leaves() const { return leaves_are_current_ ? leaves_.get() : nullptr; }
  /// Frees the stages of the last explicit step on the leaves, if they are large. The output can then copy
  /// the solution without raising the peak of the memory. The next step allocates them again.
  void free_stages();
  /// The link between the levels `fine - 1` and `fine`.
  [[nodiscard]] Link& link(int fine) { return links_[fine - 1]; }

  /// Refines and coarsens as Space::set_twigs does. Elements that stay active keep their state, and all
  /// others take their parent's.
  bool set_twigs(std::vector<RangeSet>& twigs);
  /// Changes the mesh as set_twigs() does, but leaves the state of the finer levels to the caller. Returns
  /// the result of Space::set_twigs.
  std::optional<int> set_mesh(std::vector<RangeSet>& twigs);
  /// Gives the twigs their children's state.
  void project_state();

  void save(int bottom, Backup& backup) const;
  /// Returns to a backup. The levels below its bottom must not have changed their twigs since it was saved.
  void restore(Backup& backup);

  /// Starts a step from the state on some levels, which are solved together.
  static void begin_step(LevelSpan levels, double time, double step);
  /// Starts a step on every level in use.
  void begin_step(double time, double step) const { begin_step(in_use(), time, step); }
  /// Makes the end of the step the state. Variables that may be 0 are kept from going below it.
  void end_step(LevelSpan levels);
  /// The element solves on all levels and on the leaves since the last call.
  std::int64_t take_element_solves();

 private:
  /// If the level has been repartitioned, moves the `owned` elements and their values to the ranks that own
  /// them now. The active ones end up first, and each kind in the order of their positions. Collective.
  void migrate(int level, OwnedElements& owned, Field& values) const;
  void carry_over(int level);

  Space& space_;
  const Forest& forest_;
  Ranks ranks_;
  std::deque<Level> levels_;
  std::deque<Link> links_;
  std::vector<Level*> pointers_;
  std::unique_ptr<Leaves> leaves_;
  bool leaves_are_current_ = false;

  std::vector<OwnedElements> before_;  // the elements of each level before the last change of the mesh
  LaneMap kept_;
};

}  // namespace coppice
