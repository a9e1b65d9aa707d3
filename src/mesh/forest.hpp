#pragma once

#include <deque>
#include <vector>

#include "mesh/element.hpp"
#include "mesh/range_set.hpp"

namespace coppice {

/// A run of active elements, in the slots from `begin` up to, but without, `end`. A frozen element or an
/// end of the domain bounds it, so a run across the periodic seam is two patches that are neighbours.
struct Patch {
  int begin = 0;
  int end = 0;
};

/// The elements that exist on one level, from left to right.
struct MeshLevel {
  int number = 0;       ///< 0 is the coarsest
  Position extent = 0;  ///< the elements that would cover the domain
  int ratio = 1;        ///< children per parent: 2, or 1 if the level refines only the degree or the nodes
  bool periodic = false;
  std::vector<Element> elements{};
  std::vector<Patch> patches{};
  RangeSet twigs{};

  [[nodiscard]] int size() const { return static_cast<int>(elements.size()); }
  [[nodiscard]] int active_count() const;
};

/// An operation between a level and its parent level.
class ForestVisitor {
 public:
  virtual ~ForestVisitor() = default;
  virtual void visit(const MeshLevel& coarse, const MeshLevel& fine) = 0;
};

/// One tree of elements on each element of the coarsest level.
///
/// Invariants: the coarsest level is all active. The active elements of a finer level are the children of the
/// twigs. Each has both neighbours, except at a boundary; those that are not active are frozen, and the
/// parent of a frozen element is a leaf (proper nesting).
class Forest {
 public:
  Forest(Position elements, bool periodic);

  /// Adds a level, without elements, on top. References to levels stay valid.
  void add_level(int ratio);

  [[nodiscard]] int levels() const { return static_cast<int>(levels_.size()); }
  /// The number of levels that have elements.
  [[nodiscard]] int depth() const;
  [[nodiscard]] const MeshLevel& level(int number) const { return levels_[number]; }

  /// Refines and coarsens so that the twigs of each level are `twigs[level]`, after adding to these sets what
  /// proper nesting needs. The top level cannot have twigs. Returns whether anything changed.
  bool set_twigs(std::vector<RangeSet>& twigs);

  /// Visits the pair of levels `fine - 1` and `fine`.
  void accept(ForestVisitor& visitor, int fine) const { visitor.visit(levels_[fine - 1], levels_[fine]); }
  /// Visits all pairs of levels in use, the finest first.
  void accept_fine_to_coarse(ForestVisitor& visitor) const;

 private:
  void nest(std::vector<RangeSet>& twigs) const;
  void rebuild(MeshLevel& level);

  std::deque<MeshLevel> levels_;
  RangeSet active_;    // scratch
  RangeSet existing_;  // scratch
};

}  // namespace coppice
