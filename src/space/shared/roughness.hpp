#pragma once

#include <functional>
#include <vector>

#include "space/grid.hpp"

namespace coppice {

/// Rates how badly the elements resolve some variables, by their last two modes on any line of nodes and by
/// their jumps at the faces: from 0 on a resolved element to 1 at a discontinuity. All ranks call each member
/// together.
class Roughness {
 public:
  explicit Roughness(const Grid& grid) : grid_(grid) {}

  /// Sets all ratings to 0. Elements outside `where` will stay at 0, and the masks must last until the last
  /// raise().
  void reset(const std::vector<Mask>& where);
  /// Raises the ratings to the roughness of a variable, given its values at the nodes and its `scale(batch)`
  /// on each element.
  void raise(const Field& values, const std::function<Pack(int)>& scale);
  /// Calls raise() with the element's mean as the scale of a positive variable, and with the range over the
  /// level as the scale of any other.
  void raise_by_own_scale(const Field& values, bool is_positive);

  /// The ratings, with one entry for each element.
  [[nodiscard]] const Field& ratings() const { return ratings_; }

 private:
  [[nodiscard]] Pack largest_mode(const Pack* values) const;

  const Grid& grid_;
  const std::vector<Mask>* where_ = nullptr;
  Field ratings_;
  Field jumps_;  // scratch
};

}  // namespace coppice
