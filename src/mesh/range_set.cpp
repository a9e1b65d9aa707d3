#include "mesh/range_set.hpp"

#include <algorithm>

namespace coppice {

bool RangeSet::contains(Position position) const {
  const auto found = std::partition_point(ranges_.begin(), ranges_.end(),
                                          [&](const Range& range) { return range.end <= position; });
  return found != ranges_.end() && found->begin <= position;
}

void RangeSet::insert(Range range) {
  if (range.begin >= range.end) return;
  const auto first = std::partition_point(ranges_.begin(), ranges_.end(),
                                          [&](const Range& other) { return other.end < range.begin; });
  const auto last = std::partition_point(first, ranges_.end(),
                                         [&](const Range& other) { return other.begin <= range.end; });
  if (first == last) {
    ranges_.insert(first, range);
  } else {
    *first = {std::min(range.begin, first->begin), std::max(range.end, (last - 1)->end)};
    ranges_.erase(first + 1, last);
  }
}

void RangeSet::insert_within(Range range, Position extent, bool periodic) {
  insert({std::max<Position>(range.begin, 0), std::min(range.end, extent)});
  if (periodic && range.begin < 0) insert({std::max<Position>(range.begin + extent, 0), extent});
  if (periodic && range.end > extent) insert({0, std::min(range.end - extent, extent)});
}

}  // namespace coppice
