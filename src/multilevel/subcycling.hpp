#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace coppice {

/// Which levels take half of their parent's step. The other levels take the same step as their parent, as all
/// do by default.
class Subcycling {
 public:
  static constexpr int kCapacity = 64;

  void halve(int level) { halved_ |= std::uint64_t{1} << level; }
  /// The step of the coarsest level is this many times shorter than the finer ones need it to be.
  void shorten_coarsest(double factor) { slack_ = factor; }

  [[nodiscard]] bool halves(int level) const { return (halved_ >> level & 1U) != 0; }
  /// The step of a level divided by that of the coarsest level.
  [[nodiscard]] double fraction(int level) const {
    return std::min(slack_ * unshortened_fraction(level), 1.0);
  }
  [[nodiscard]] double unshortened_fraction(int level) const {
    return 1 / static_cast<double>(std::uint64_t{1} << std::popcount(halved_ << (kCapacity - 1 - level)));
  }

  /// Further elements around the marks of a level whose children take steps of their own. The errors of the
  /// level's twigs must die away before they reach the frozen elements.
  int margin = 0;

 private:
  std::uint64_t halved_ = 0;
  double slack_ = 1;
};

}  // namespace coppice
