#pragma once

#include <array>

#include "space/plane/places.hpp"

namespace coppice::plane {

/// The extreme characteristic speeds along each axis, at every node of a level.
class WaveSpeeds {
 public:
  WaveSpeeds(const Problem& problem, const PlaneGrid& grid)
      : equation_(*problem.equation),
        grid_(grid),
        nodes_(grid, problem, equation_.traits().uses_coordinates),
        of_batch_(std::size_t{4} * grid.points) {}

  /// Of one batch, as the slowest and the fastest along x, and then along y. Valid until the next call.
  const Pack* of(int batch, double time, const Pack* u) { return write(batch, time, u, of_batch_.data()); }
  /// Keeps those of all batches, and their maxima on the active elements.
  void evaluate(const Field& u, double time);
  /// The greatest sum of both directions, each in elements per time, times the width along x. It is taken on
  /// the active elements, or with viscosity on the leaves.
  [[nodiscard]] double max_sum(const Field& u, double time);
  /// max √(λ_x² + λ_y²) there
  [[nodiscard]] double max_length(const Field& u, double time);

  [[nodiscard]] const Field& kept() const { return kept_; }
  /// The entry there of the first node's slowest speed along an axis. The fastest follow those.
  [[nodiscard]] int first(int axis) const { return 2 * axis * grid_.points; }
  /// max|λ| along an axis at node i of such speeds
  [[nodiscard]] Pack magnitude(const Pack* speeds, int axis, int i) const {
    return max(-speeds[first(axis) + i], speeds[first(axis) + grid_.points + i]);
  }
  [[nodiscard]] double max_along(int axis) const { return max_along_[axis]; }
  /// max(λ_x² + λ_y²)
  [[nodiscard]] double max_square() const { return max_square_; }

 private:
  /// Of `combine(|λ_x|, |λ_y|)` on those elements.
  template <class Combine>
  [[nodiscard]] double max_of(const Field& u, double time, Combine combine);
  Pack* write(int batch, double time, const Pack* u, Pack* speeds);

  const Equation& equation_;
  const PlaneGrid& grid_;
  Places nodes_;
  std::vector<Pack> of_batch_;
  Field kept_;
  std::array<double, 2> max_along_{};
  double max_square_ = 0;
};

}  // namespace coppice::plane
