#pragma once

#include <vector>

#include "fields/lanes.hpp"

namespace coppice {

/// Some of the elements of a level, as the lanes that they take in each batch.
class LaneSet {
 public:
  /// Empties the set, for a level of this many batches.
  void reset(int batches) { masks_.assign(batches, Mask(false)); }

  /// Adds the slots from `begin` up to, but without, `end`.
  void insert(int begin, int end) {
    for (int b = begin / kLanes; b * kLanes < end; ++b) {
      const Pack slots = lane_numbers() + b * kLanes;
      masks_[b] = masks_[b] | ((slots >= Pack(begin)) & (slots < Pack(end)));
    }
  }

  [[nodiscard]] const Mask& operator[](int batch) const { return masks_[batch]; }
  /// Like operator[], but also for a set that has never been reset, which is empty.
  [[nodiscard]] Mask in(int batch) const { return batch < std::ssize(masks_) ? masks_[batch] : Mask(false); }
  [[nodiscard]] bool touches(int batch) const { return xsimd::any(masks_[batch]); }
  [[nodiscard]] const std::vector<Mask>& masks() const { return masks_; }

 private:
  std::vector<Mask> masks_;
};

}  // namespace coppice
