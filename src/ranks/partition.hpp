#pragma once

#include <memory>
#include <vector>

#include "geometry/box.hpp"
#include "ranks/ranks.hpp"

struct Zoltan_Struct;

namespace coppice {

/// Gives every point of a box to a rank, by cuts of Zoltan's Hilbert curve. Every rank knows all cuts, so
/// finding an owner takes no message. All partitions of a box hand the curve to the ranks in their order, so
/// a point has about the same owner in each.
class Partition {
 public:
  /// The first rank owns everything.
  Partition() = default;
  /// Cuts a box into `parts` that hold equally many of the points `loads`, and gives each part to a different
  /// rank. Any rank may supply any of the points. Collective.
  Partition(const Ranks& ranks, int parts, const Box& box, std::vector<Point> loads);

  [[nodiscard]] int parts() const { return parts_; }
  [[nodiscard]] int owner(const Point& point) const;
  /// Whether a rank has a part.
  [[nodiscard]] bool includes(int rank) const;

 private:
  [[nodiscard]] int rank_of(int part) const { return static_cast<int>(std::int64_t{part} * ranks_ / parts_); }

  int ranks_ = 1;
  int parts_ = 1;
  std::shared_ptr<Zoltan_Struct> cuts_;
};

}  // namespace coppice
