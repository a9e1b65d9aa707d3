#include "mesh/tensor/leaf_mesh.hpp"

#include <algorithm>
#include <tuple>

namespace coppice::tensor {
namespace {

/// A face of a leaf, named so that all ranks agree on the name.
struct LeafFace {
  int level = 0;
  Position position = 0;
  Side side = kLeft;

  [[nodiscard]] auto key() const { return std::tuple(level, position, side); }
};

/// Two leaves that touch, of which this rank owns the first. Where they differ in size, the contact is the
/// face of the smaller leaf.
struct Contact {
  int slot = 0;
  LeafFace own;
  LeafFace other;
  int next = kNoElement;  ///< the slot of the other leaf or of its ghost
  int rank = 0;           ///< the owner of the other leaf, if that leaf needs a ghost

  /// Sorting by this key puts the contacts between two ranks in the same order on both.
  [[nodiscard]] auto key() const {
    return std::tuple(rank, std::min(own.key(), other.key()), std::max(own.key(), other.key()));
  }
};

class LeafChain {
 public:
  LeafChain(const TensorForest& forest, TensorLevel& leaves) : forest_(forest), leaves_(leaves) {}

  void build() {
    collect_leaves();
    for (int slot = 0; slot < leaves_.size(); ++slot) {
      leaves_.first_adjacent.push_back(static_cast<int>(contacts_.size()));
      for (const Side side : leaves_.sides()) add_contacts(slot, side);
    }
    add_ghosts();
    for (std::size_t k = 0; k < contacts_.size(); ++k) link(k);
  }

 private:
  void collect_leaves() {
    const TensorLevel& roots = forest_.level(0);
    const TensorLevel& finest = forest_.level(forest_.depth() - 1);
    leaves_ = {{.number = kLeaves, .extent = finest.extent}, roots.base, finest.halvings};
    leaves_.ranks = leaves_.holders = roots.ranks.for_level(kLeaves);
    slots_.resize(forest_.depth());
    for (int l = 0; l < forest_.depth(); ++l) {
      const TensorLevel& level = *leaves_.homes.emplace_back(&forest_.level(l));
      slots_[l].assign(level.size(), kNoElement);
      for (int slot = 0, count = level.active_count(); slot < count; ++slot) {
        if (level.elements[slot].state != ElementState::leaf) continue;
        slots_[l][slot] = leaves_.size();
        leaves_.elements.push_back({level.elements[slot].position});
        leaves_.origins.push_back({l, slot});
      }
    }
    leaves_.patches = {{.end = leaves_.size()}};
    leaves_.neighbours.resize(leaves_.size());
  }

  /// The face of the leaf that touches one part of a face, on the next finer level.
  [[nodiscard]] LeafFace finer_face(const LeafFace& coarse, int part) const {
    const TensorLevel& fine = forest_.level(coarse.level + 1);
    const auto [position, orientation] =
        fine.beyond(coarse.position * fine.ratio + fine.child_on(coarse.side, part), coarse.side);
    return {fine.number, position, fine.base->orientations[orientation].facing(coarse.side)};
  }

  /// By proper nesting, the parent of a frozen neighbour is a leaf, and so are the children of a twig that
  /// touch a leaf.
  void add_contacts(int slot, Side side) {
    const auto [number, home_slot] = leaves_.origins[slot];
    const TensorLevel& level = forest_.level(number);
    const int next = level.neighbours[home_slot].slots[side];
    if (next == kNoElement) return;
    leaves_.neighbours[slot].orientations[side] = level.neighbours[home_slot].orientations[side];
    const LeafFace own{number, level.elements[home_slot].position, side};
    const Position beyond = level.elements[next].position;
    const Side facing = level.orientation(home_slot, side).facing(side);
    const auto add = [&](const LeafFace& other, int its_slot) {
      const bool is_here = its_slot >= 0 && its_slot < std::ssize(slots_[other.level]);
      contacts_.push_back({slot, own, other, is_here ? slots_[other.level][its_slot] : kNoElement,
                           is_here ? 0 : forest_.owner(other.level, other.position)});
    };
    const auto search = [&](const LeafFace& other) {
      add(other, forest_.level(other.level).slot_of(other.position));
    };
    switch (level.elements[next].state) {
      case ElementState::leaf:
        return add({number, beyond, facing}, next);
      case ElementState::frozen:
        return search({number - 1, beyond / level.ratio, facing});
      case ElementState::twig:
        for (int part = 0; part < forest_.level(number + 1).children_on_side(); ++part)
          search(finer_face(own, part));
    }
  }

  /// Each contact with another rank gets a ghost of its own, so both ranks have equally many.
  void add_ghosts() {
    std::vector<Contact*> remote;
    for (Contact& contact : contacts_) {
      if (contact.next == kNoElement) remote.push_back(&contact);
    }
    std::ranges::sort(remote, {}, &Contact::key);
    std::vector<int> partners;
    for (Contact* contact : remote) {
      contact->next = static_cast<int>(leaves_.elements.size());
      leaves_.elements.push_back({contact->other.position});
      leaves_.neighbours.emplace_back().slots[contact->other.side] = contact->slot;
      leaves_.hosts.push_back(contact->slot);
      leaves_.to_ghosts.push_back(contact->own.side);
      partners.push_back(contact->rank);
    }
    leaves_.halo = Route::between(leaves_.ranks, partners);

    for (const Contact& contact : contacts_) leaves_.adjacent.push_back(contact.next);
    for (const int host : leaves_.hosts) {
      leaves_.first_adjacent.push_back(static_cast<int>(leaves_.adjacent.size()));
      leaves_.adjacent.push_back(host);
    }
    leaves_.first_adjacent.push_back(static_cast<int>(leaves_.adjacent.size()));
  }

  /// A mortar is listed once: at the first contact of its coarse leaf, or, if that leaf is a ghost, at the
  /// contact of its first fine leaf.
  void link(std::size_t k) {
    const Contact& contact = contacts_[k];
    const int finer = forest_.level(contact.other.level).halvings - forest_.level(contact.own.level).halvings;
    leaves_.neighbours[contact.slot].slots[contact.own.side] =
        finer == 0 ? contact.next : TensorLevel::kAcrossMortar;
    if (finer == 0 || (finer < 0 && contact.next < leaves_.size())) return;
    const LeafFace& coarse = finer > 0 ? contact.own : contact.other;
    const LeafFace& fine = finer > 0 ? contact.other : contact.own;
    if (fine.key() != finer_face(coarse, 0).key()) return;

    const TensorLevel& fine_level = forest_.level(fine.level);
    TensorLevel::Mortar& mortar = leaves_.mortars.emplace_back();
    mortar.coarse = finer > 0 ? contact.slot : contact.next;
    mortar.side = coarse.side;
    mortar.level = coarse.level;
    mortar.to_fine = forest_.level(coarse.level).beyond(coarse.position, coarse.side).orientation;
    for (int part = 0; part < fine_level.children_on_side(); ++part)
      mortar.fine[part] = finer > 0
                              ? contacts_[k + part].next
                              : slots_[fine.level][fine_level.slot_of(finer_face(coarse, part).position)];
  }

  const TensorForest& forest_;
  TensorLevel& leaves_;
  std::vector<std::vector<int>> slots_;  // for each slot of each level, its slot among the leaves
  std::vector<Contact> contacts_;        // in the order of the slots, the sides and the parts of a side
};

}  // namespace

void chain_leaves(const TensorForest& forest, TensorLevel& leaves) {
  LeafChain(forest, leaves).build();
  const auto own = static_cast<double>(leaves.size());
  leaves.active_elsewhere = static_cast<Position>(leaves.ranks.sum(own) - own);
  leaves.max_active = static_cast<int>(leaves.ranks.max(own));
}

}  // namespace coppice::tensor
