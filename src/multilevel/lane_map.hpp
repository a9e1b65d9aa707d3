#pragma once

#include <span>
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
    index(&Move::from, first_from_);
    index(&Move::to, first_to_);
  }

  /// Fills one batch of targets. Those without a source keep their values.
  void gather(const Field& from, int batch, Pack* to) const {
    for (const Move& move : moves_of(batch, first_to_))
      move.apply<false>(from[move.from], to, from.entries());
  }

  /// Sends one batch of sources to their targets, or adds them to these.
  template <bool Add>
  void scatter(int batch, const Pack* from, Field& to) const {
    for (const Move& move : moves_of(batch, first_from_)) move.apply<Add>(from, to[move.to], to.entries());
  }

 private:
  struct Move {
    Permutation lanes;
    Pack taken;  // 1 in the lanes that have a source
    int from;    // batches
    int to;

    template <bool Add>
    void apply(const Pack* source, Pack* target, int entries) const {
      const Permutation order = lanes;
      const Mask mask = taken > Pack(0);
      for (int k = 0; k < entries; ++k) {
        const Pack moved = permute(source[k], order);
        target[k] = select(mask, Add ? target[k] + moved : moved, target[k]);
      }
    }
  };

  [[nodiscard]] std::span<const Move> moves_of(int batch, const std::vector<std::size_t>& first) const {
    if (batch + 1 >= std::ssize(first)) return {};
    return {moves_.data() + first[batch], moves_.data() + first[batch + 1]};
  }

  /// For each batch and one more, the first move whose `end` is no earlier.
  void index(int Move::*end, std::vector<std::size_t>& first) const {
    first.clear();
    for (std::size_t k = 0; k < moves_.size(); ++k) first.resize(moves_[k].*end + 1, k);
    first.push_back(moves_.size());
  }

  std::vector<std::size_t> first_from_;
  std::vector<std::size_t> first_to_;
  std::vector<Move> moves_;
};

}  // namespace coppice
