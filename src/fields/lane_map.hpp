#pragma once

#include <span>
#include <vector>

#include "fields/field.hpp"

namespace coppice {

/// Moves elements from the slots of one field to other slots of another, by permuting whole packs.
class LaneMap {
 public:
  /// `source(slot)` is the source slot of each of the `slots` targets, or negative for none. It must not
  /// decrease. With `pairs`, a target takes the sum of its source slot and the next one.
  template <class Source>
  void build(int slots, Source source, bool pairs = false) {
    moves_.clear();
    pairs_ = pairs;
    for (int slot = 0; slot < slots; ++slot) {
      const int from = source(slot);
      if (from < 0) continue;
      move_between(from, slot).taken.connect(from, slot);
      if (pairs) move_between(from + 1, slot).added.connect(from + 1, slot);
    }
    index(&Move::from, first_from_);
    index(&Move::to, first_to_);
  }

  /// Fills one batch of targets. Targets without a source keep their values.
  void gather(const Field& from, int batch, Pack* to) const {
    for (const Move& move : moves_of(batch, first_to_))
      apply(move, Mask(true), from[move.from], to, from.entries());
  }

  /// Sends one batch of sources to their targets among `where`. The batches must come in order.
  void scatter(int batch, const Pack* from, const std::vector<Mask>& where, Field& to) const {
    for (const Move& move : moves_of(batch, first_from_))
      apply(move, where[move.to], from, to[move.to], to.entries());
  }

 private:
  struct Lanes {
    Permutation sources{};
    Pack used = Pack(0);  // 1 in the lanes that have a source

    void connect(int from, int to) {
      sources[to % kLanes] = from % kLanes;
      lane(used, to % kLanes) = 1;
    }
  };

  /// The lanes that move from one batch to another.
  struct Move {
    int from;
    int to;
    Lanes taken{};
    Lanes added{};
  };

  Move& move_between(int from_slot, int to_slot) {
    const int from = from_slot / kLanes;
    const int to = to_slot / kLanes;
    if (moves_.empty() || moves_.back().from != from || moves_.back().to != to) moves_.push_back({from, to});
    return moves_.back();
  }

  void apply(const Move& move, const Mask& where, const Pack* source, Pack* target, int entries) const {
    const Permutation first = move.taken.sources;
    const Permutation second = move.added.sources;
    const Mask taken = where & (move.taken.used > Pack(0));
    const Mask added = where & (move.added.used > Pack(0));
    const bool pairs = pairs_;
    for (int k = 0; k < entries; ++k) {
      const Pack value = select(taken, permute(source[k], first), target[k]);
      target[k] = pairs ? value + keep(added, permute(source[k], second)) : value;
    }
  }

  [[nodiscard]] std::span<const Move> moves_of(int batch, const std::vector<std::size_t>& first) const {
    if (batch + 1 >= std::ssize(first)) return {};
    return {moves_.data() + first[batch], moves_.data() + first[batch + 1]};
  }

  /// Lists, for each batch and one past the last, the first move whose `end` is that batch or a later one.
  void index(int Move::* end, std::vector<std::size_t>& first) const {
    first.clear();
    for (std::size_t k = 0; k < moves_.size(); ++k) first.resize(moves_[k].*end + 1, k);
    first.push_back(moves_.size());
  }

  bool pairs_ = false;
  std::vector<Move> moves_;
  std::vector<std::size_t> first_from_;
  std::vector<std::size_t> first_to_;
};

}  // namespace coppice
