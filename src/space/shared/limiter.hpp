#pragma once

#include <span>
#include <vector>

#include "basis/kernel_matrix.hpp"
#include "coppice/detail/equation_interface.hpp"
#include "space/grid.hpp"

namespace coppice {

/// Zhang and Shu's limiter: scales an element towards its mean until the equation's positive variables are
/// positive at the nodes and at further check points. The means do not change, so nothing is added.
class PositivityLimiter {
 public:
  /// Whether the further points lie on the lines of nodes, or form a lattice of their own.
  enum class Checks { on_lines, on_lattice };

  /// `points` are the further check points on [-1, 1], symmetric about 0. The means of
  /// the children of the element are always checked, so that they start with admissible
  /// means.
  PositivityLimiter(const Equation& equation, const Grid& grid, const std::vector<double>& points,
                    Checks checks = Checks::on_lines);

  /// Means that are not admissible are mended first, by exchange_means(). Returns whether u has changed on
  /// this rank.
  bool apply(Field& u);
  /// Chooses the elements that may need limiting within an explicit step from u: those in which a positive
  /// variable varies much, and those that a shock may reach, which have an artificial `viscosity`.
  void watch(const Field& u, const Field& viscosity);
  /// The cheaper form of apply() for a stage of that step, which involves no other rank. It checks only the
  /// nodes of those elements, unless their flux is `over_integrated`, and leaves means that are not
  /// admissible as they are.
  bool apply_in_stage(Field& u, std::span<const Mask> over_integrated);

 private:
  /// A quick test that most batches pass: whether the nodal values lie in a box of states that is known to be
  /// safe.
  template <class Points>
  [[nodiscard]] bool clearly_admissible(Points n, int batch, const Pack* u);
  /// The lanes in which a positive variable is below this fraction of its largest value at some node.
  [[nodiscard]] Mask falls_below(double fraction, const Pack* u);
  /// Searches for safe boxes around the values of the `open` lanes, and returns whether all have one.
  bool find_box(int batch, const Pack* u, Mask open);
  /// The lanes in which a box is *safe*: no polynomial with its nodal values in the box needs limiting.
  [[nodiscard]] Mask is_safe(const Pack* box) const;
  /// Returns false if a mean is not admissible.
  template <class Points>
  bool sample_and_limit(Points n, int batch, const Mask& lanes, Pack* u);
  template <class Points>
  void sample(Points n, int batch, const Pack* u);
  /// Does the work of sample() in more than one dimension.
  void sample_lattice(int batch, const Pack* u);
  /// Applies a matrix along every axis of one component, and returns the end of the results.
  template <class Points>
  Pack* multiply_all_axes(const MirrorMatrix<1>& matrix, int rows, Points n, const Pack* u, Pack* results);
  /// Returns false if a mean is not admissible.
  bool limit_batch(const Mask& lanes, Pack* u);

  const Equation& equation_;
  const Grid& grid_;
  int checks_;
  Checks where_;
  MirrorMatrix<1> to_checks_;  // its first and last row give the means of the two halves
  MirrorMatrix<1> to_points_;  // the rows between them
  double lebesgue_ = 1;        // the Lebesgue constant of the interpolation to the check points
  int samples_;                // the nodes, the checks and, last, the mean
  bool changed_ = false;
  /// For each batch, the min and the max of each component of a box that has been found safe. A box stays
  /// safe when another element takes its lane.
  Field boxes_;
  std::vector<int> calls_to_wait_;  // for each batch, until it is tested against a box again
  std::vector<Mask> watched_;
  std::vector<Pack> conserved_;
  std::vector<Pack> primitive_;
  // Scratch.
  std::array<std::vector<Pack>, 2> halfway_;
  std::vector<Pack> on_line_;
};

}  // namespace coppice
