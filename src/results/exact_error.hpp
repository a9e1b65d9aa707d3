#pragma once

// These functions measure L2 errors against `problem.exact`. Those that take `ranks` are collective.

#include "ranks/ranks.hpp"
#include "results/snapshot.hpp"

namespace coppice {

/// The error of one conserved variable on the elements of a snapshot. The quadrature is adaptive, so it also
/// finds layers and jumps of the exact solution that the elements do not resolve.
class ExactError {
 public:
  /// The problem must outlive this object.
  ExactError(const Snapshot& snapshot, const Problem& problem, int component = 0, const Ranks& ranks = {});

  [[nodiscard]] double on(const ElementSnapshot& element) const;

 private:
  const Problem& problem_;
  double time_;
  int component_;
  double magnitude_ = 0;  // the variable's maximum absolute value over the whole domain
};

/// The ExactError over all leaves.
[[nodiscard]] double error_l2(const Snapshot& snapshot, const Problem& problem, int component = 0,
                              const Ranks& ranks = {});
/// The maximum of `error(component)` times its weight, over the conserved variables that the tolerance
/// applies to.
[[nodiscard]] double worst_watched(const Problem& problem, const std::function<double(int)>& error);
/// The error of the first variable by a single Gauss rule of P + 5 points along each axis, which is cheap
/// enough for every step.
[[nodiscard]] double sampled_error_l2(const ElementSnapshot& element, const Problem& problem, double time);

}  // namespace coppice
