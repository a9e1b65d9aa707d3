#include "mesh/range_set.hpp"

#include <algorithm>

namespace coppice {
namespace {

/// unite() inserts up to this many ranges one by one, which needs no temporary array.
constexpr std::size_t kFewRanges = 16;

}  // namespace

bool RangeSet::contains(Position position) const {
  const auto found = std::ranges::upper_bound(ranges_, position, {}, &Range::end);
  return found != ranges_.end() && found->begin <= position;
}

void RangeSet::insert(Range range) {
  if (range.begin >= range.end) return;
  if (ranges_.empty() || ranges_.back().end < range.begin) return ranges_.push_back(range);
  const auto first = std::ranges::lower_bound(ranges_, range.begin, {}, &Range::end);
  const auto last = std::ranges::upper_bound(first, ranges_.end(), range.end, {}, &Range::begin);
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

void RangeSet::unite(const RangeSet& other) {
  if (other.ranges_.size() <= kFewRanges) {
    for (const Range& range : other.ranges_) insert(range);
    return;
  }
  std::vector<Range> all(ranges_.size() + other.ranges_.size());
  std::ranges::merge(ranges_, other.ranges_, all.begin(), {}, &Range::begin, &Range::begin);
  ranges_.clear();
  for (const Range& range : all) insert(range);
}

/// Appends the common ranges, and then erases the old ones, so that the memory is reused.
void RangeSet::intersect(const RangeSet& other) {
  if (&other == this) return;
  const std::size_t count = ranges_.size();
  auto allowed = other.ranges_.begin();
  for (std::size_t k = 0; k < count && allowed != other.ranges_.end();) {
    const Range common{std::max(ranges_[k].begin, allowed->begin), std::min(ranges_[k].end, allowed->end)};
    if (common.begin < common.end) ranges_.push_back(common);
    if (ranges_[k].end < allowed->end) {
      ++k;
    } else {
      ++allowed;
    }
  }
  ranges_.erase(ranges_.begin(), ranges_.begin() + static_cast<std::ptrdiff_t>(count));
}

}  // namespace coppice
