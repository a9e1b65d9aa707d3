#pragma once

#include <vector>

#include "mesh/element.hpp"

namespace coppice {

/// A set of positions, which number the elements of one level, as sorted half-open ranges with gaps between
/// them. Its cost follows the number of ranges, not of positions.
class RangeSet {
 public:
  [[nodiscard]] const std::vector<Range>& ranges() const { return ranges_; }
  [[nodiscard]] bool empty() const { return ranges_.empty(); }
  [[nodiscard]] bool contains(Position position) const;

  void clear() { ranges_.clear(); }
  void insert(Range range);
  /// Inserts the part of a range that lies on a level of `extent` positions. The rest wraps around if the
  /// level is periodic. The range must overlap or touch the level.
  void insert_within(Range range, Position extent, bool periodic);

  /// Adds all of `other`.
  void unite(const RangeSet& other);
  /// Keeps only the positions that another set has too.
  void intersect(const RangeSet& other);

  friend bool operator==(const RangeSet&, const RangeSet&) = default;

 private:
  std::vector<Range> ranges_;
};

}  // namespace coppice
