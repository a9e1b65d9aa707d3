#pragma once

#include <vector>

#include "space/field.hpp"

namespace coppice {

/// Moves elements from the slots of one field to other slots of another, by permuting whole packs.
class LaneMap {
 public:
  /// `source(slot)` is the slot that each of `slots` targets takes, or kNoElement. It must not decrease.
  template <class Source>
  void build(int slots, Source source) {
    moves_.clear();
    for (int slot = 0; slot < slots; ++slot) {
      const int from = source(slot);
      if (from < 0) continue;
      if (moves_.empty() || moves_.back().from != from / kLanes || moves_.back().to != slot / kLanes) {
        moves_.push_back({Permutation{}, Pack(0), from / kLanes, slot / kLanes});
      }
      moves_.back().lanes[slot % kLanes] = from % kLanes;
      lane(moves_.back().taken, slot % kLanes) = 1;
    }
  }

  /// Targets without a source keep their values.
  void copy(const Field& from, Field& to) const {
    apply(from, to, [](const Pack& moved, const Pack& /*old*/) { return moved; });
  }

  void add(const Field& from, Field& to) const {
    apply(from, to, [](const Pack& moved, const Pack& old) { return old + moved; });
  }

 private:
  struct Move {
    Permutation lanes;
    Pack taken;  // 1 in the lanes that have a source
    int from;    // batches
    int to;
  };

  template <class Combine>
  void apply(const Field& from, Field& to, Combine combine) const {
    const int entries = to.entries();
    for (const Move& move : moves_) {
      const Permutation lanes = move.lanes;
      const Mask taken = move.taken > Pack(0);
      const Pack* source = from[move.from];
      Pack* target = to[move.to];
      for (int k = 0; k < entries; ++k) {
        target[k] = select(taken, combine(permute(source[k], lanes), target[k]), target[k]);
      }
    }
  }

  std::vector<Move> moves_;
};

}  // namespace coppice
