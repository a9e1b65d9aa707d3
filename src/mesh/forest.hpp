#pragma once

#include <span>
#include <vector>

#include "mesh/element.hpp"
#include "mesh/range_set.hpp"
#include "ranks/route.hpp"

namespace coppice {

/// The children of successive twigs, in the slots from `begin` up to, but without, `end`. Their positions
/// have no gaps, and either all of their parents are on this rank or none is.
struct Patch {
  int number = 0;  ///< its index among the patches of its level
  int begin = 0;
  int end = 0;
  /// The patch's part of MeshLevel::frozen_layer.
  int frozen_begin = 0;
  int frozen_end = 0;
};

/// Where an element is in the forest.
struct Origin {
  int level = 0;
  int slot = 0;
};

/// A special level number, which stands for the leaves of all levels as one mesh.
inline constexpr int kLeaves = -1;

/// The elements that this rank owns on one level. The active ones are in the order of their positions.
///
/// After these elements come the *ghosts*: one for each face beyond which another rank owns the neighbour.
struct MeshLevel {
  int number = 0;       ///< 0 is the coarsest
  Position extent = 0;  ///< the number of elements that would cover the domain
  int ratio = 1;        ///< children per parent; 1 if the level refines only the degree or the nodes
  std::vector<Element> elements{};
  std::vector<Patch> patches{};
  std::vector<int> frozen_layer{};  ///< the slots of the frozen neighbours of each patch
  RangeSet twigs{};
  std::vector<Origin> origins{};  ///< where each element comes from, if `number` is kLeaves

  // How the level is distributed over the ranks.
  Ranks ranks{};
  Ranks holders{};                    ///< the ranks that own a part of the level
  std::vector<int> hosts{};           ///< for each ghost, the slot of its neighbour on this rank
  Route halo{};                       ///< takes an item from each host to its ghost on the other rank
  std::vector<int> remote_parents{};  ///< the slots on the parent level whose children other ranks own
  /// The number of slots at the end of `frozen_layer` that touch only patches of other ranks.
  int frozen_for_other_ranks = 0;
  Position active_elsewhere = 0;
  bool twigs_elsewhere = false;
  int max_active = 0;    ///< the largest number of active elements on any rank
  int repartitions = 0;  ///< how often the level has been partitioned

  [[nodiscard]] int ghosts() const { return static_cast<int>(hosts.size()); }
  [[nodiscard]] int size() const { return static_cast<int>(elements.size()) - ghosts(); }
  [[nodiscard]] int active_count() const {
    int count = 0;
    for (const Patch& patch : patches) count += patch.end - patch.begin;
    return count;
  }
  [[nodiscard]] Position active_on_all_ranks() const { return active_count() + active_elsewhere; }
  /// Whether any rank has twigs on this level.
  [[nodiscard]] bool has_twigs() const { return !twigs.empty() || twigs_elsewhere; }
  [[nodiscard]] std::span<const int> frozen_around(const Patch& patch) const {
    return {frozen_layer.data() + patch.frozen_begin, frozen_layer.data() + patch.frozen_end};
  }

  /// Extends `values`, which has one value for each slot, by the values that the ghosts have on their own
  /// ranks.
  template <class Value>
  void add_ghosts(std::vector<Value>& values) const {
    values.resize(size());
    if (hosts.empty()) return;
    std::vector<Value> of_hosts(hosts.size());
    for (int ghost = 0; ghost < ghosts(); ++ghost) of_hosts[ghost] = values[hosts[ghost]];
    for (const Value& value : halo.carry(of_hosts)) values.push_back(value);
  }
};

/// An operation between patches and their parents.
class ForestVisitor {
 public:
  virtual ~ForestVisitor() = default;
  /// Visits some patches of the level `fine`. They come in one call, because short patches share a batch.
  virtual void visit(const MeshLevel& fine, std::span<const Patch> patches) = 0;
};

/// One tree of elements on each element of the coarsest level.
///
/// Invariants: the coarsest level is all active. The active elements of a finer level are the children of the
/// twigs. Every active element has all its neighbours, except at a boundary; those that are not active are
/// frozen, and the parent of a frozen element is a leaf (proper nesting).
///
/// Several ranks may share the forest. Each position of each level then has one owner, whether or not it has
/// an element, and siblings have the same owner.
class Forest {
 public:
  Forest() = default;
  Forest(const Forest&) = delete;
  Forest& operator=(const Forest&) = delete;
  virtual ~Forest() = default;

  [[nodiscard]] int levels() const { return static_cast<int>(levels_.size()); }
  /// The number of levels that have elements.
  [[nodiscard]] int depth() const {
    int depth = 1;
    while (level(depth - 1).has_twigs()) ++depth;
    return depth;
  }
  [[nodiscard]] const MeshLevel& level(int number) const { return *levels_[number]; }

  [[nodiscard]] virtual int owner(int /*level*/, Position /*position*/) const { return 0; }

  /// Inserts the `marked` positions of one level into `set`, with `layers` of neighbours around them.
  virtual void insert_with_neighbours(int level, const RangeSet& marked, Position layers,
                                      RangeSet& set) const = 0;

  /// Makes the requested `twigs` properly nested, without changing the elements of the levels up to `kept`.
  /// Finer levels get the further twigs that nesting needs, and twigs that do not fit into the patches of
  /// level `kept` are dropped. Any rank may request any twig, and each rank ends up with the twigs that it
  /// owns.
  virtual void nest_within(int kept, std::vector<RangeSet>& twigs) const = 0;

  /// Applies a visitor to all patches of a level above the coarsest.
  void accept(ForestVisitor& visitor, int fine) const { visitor.visit(level(fine), level(fine).patches); }

 protected:
  /// Registers a new finest level, whose address must not change afterwards.
  void put_on_top(const MeshLevel& level) { levels_.push_back(&level); }

 private:
  std::vector<const MeshLevel*> levels_;
};

}  // namespace coppice
