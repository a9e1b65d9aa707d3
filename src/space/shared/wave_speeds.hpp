#pragma once

#include <vector>

#include "fields/loan.hpp"
#include "space/grid.hpp"
#include "space/spectrum.hpp"

namespace coppice {

/// The extreme characteristic speeds at every node of a level, along the normal of each reference axis.
///
/// The speeds of a batch are the slowest and then the fastest ones along the first axis, and so on for each
/// further axis.
class WaveSpeeds {
 public:
  WaveSpeeds(const Equation& equation, const Grid& grid)
      : equation_(equation), grid_(grid), of_batch_(std::size_t{2} * grid.dimension() * grid.points) {}

  /// Evaluates and keeps the speeds of all batches, and their maxima over the active elements of all ranks.
  void evaluate(const Field& u, double time);
  /// Puts kept() into an idle field, and so leaves it valid only as long as the loan lasts.
  [[nodiscard]] Loan borrow(IdleFields& idle) { return {kept_, idle}; }
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] const Field& kept() const { return kept_; }
  /// The entries at which the slowest and the fastest speeds along an axis begin.
  [[nodiscard]] int slowest(int axis = 0) const { return 2 * axis * grid_.points; }
  [[nodiscard]] int fastest(int axis = 0) const { return (2 * axis + 1) * grid_.points; }
  /// max|λ| at each node, over all axes.
  [[nodiscard]] const Field& magnitudes() const { return magnitudes_; }
  /// Σ max|λ| / h on each element, with the sum over the axes.
  [[nodiscard]] const Field& crossing_rates() const { return crossing_rates_; }
  /// max|λ| / h along any axis: the number of elements that a wave may cross in a unit of time.
  [[nodiscard]] double max_crossing_rate() const { return max_crossing_rate_; }
  /// max Σ λ², with the sum over the axes.
  [[nodiscard]] double max_square() const { return max_square_; }

  // These functions take any state. The maxima are over the active elements of all ranks, but leave out
  // the twigs of a viscous equation.

  /// The speeds of one batch along the axes of the domain. Valid until the next call.
  [[nodiscard]] const Pack* along_domain_axes(int batch, double time, const Pack* u) const;
  /// Writes max λ / h of the waves that run towards each Side of the elements of one batch.
  void rates_towards_sides(int batch, double time, const Pack* u, Pack* rates) const;
  /// max Σ |λ| / h, which bounds the stable step, times Grid::width. On a line it is max|λ|.
  [[nodiscard]] double max_sum(const Field& u, double time) const;
  /// The speed of sound c is half the range of the speeds. It counts as 0 on a line, where the rate of
  /// convection bounds all eigenvalues.
  [[nodiscard]] SoundSpeeds sums_of_sound(const Field& u, double time) const;
  /// max √(Σ λ²)
  [[nodiscard]] double max_length(const Field& u, double time) const;

 private:
  void write(int batch, double time, const Pack* u, Pack* speeds) const;
  /// The minimum and the maximum of the sum over the axes of `term(weight, speeds)`, with the weight
  /// Grid::width / h.
  template <class Term>
  [[nodiscard]] std::array<double, 2> range_of(const Field& u, double time, Term term) const;

  const Equation& equation_;
  const Grid& grid_;
  mutable std::vector<Pack> of_batch_;
  double time_ = 0;
  Field kept_;
  Field magnitudes_;
  Field crossing_rates_;
  double max_crossing_rate_ = 0;
  double max_square_ = 0;
};

}  // namespace coppice
