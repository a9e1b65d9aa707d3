#pragma once

#include <array>
#include <memory>
#include <vector>

#include "ranks/ranks.hpp"

struct Zoltan_Struct;

namespace coppice {

/// Gives every point of a square to a rank, by cuts of Zoltan's Hilbert curve. Every rank knows all cuts, so
/// finding an owner takes no message. All partitions of a square hand the curve to the ranks in their order,
/// so a point has about the same owner in each.
class Partition {
 public:
  using Point = std::array<double, 2>;
  struct Load {
    Point at;
    double weight;
  };

  /// The first rank owns everything.
  Partition() = default;
  /// Cuts the square [0, side]² into `parts` of equal weight, for as many of the ranks. Any rank may bring
  /// any of the loads. Collective.
  Partition(const Ranks& ranks, int parts, double side, std::vector<Load> loads);

  [[nodiscard]] int parts() const { return parts_; }
  [[nodiscard]] int owner(Point point) const;
  /// Whether a rank has a part.
  [[nodiscard]] bool includes(int rank) const;

 private:
  [[nodiscard]] int rank_of(int part) const { return static_cast<int>(std::int64_t{part} * ranks_ / parts_); }

  int ranks_ = 1;
  int parts_ = 1;
  std::shared_ptr<Zoltan_Struct> cuts_;
};

}  // namespace coppice
