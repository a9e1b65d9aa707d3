#pragma once

// L2 errors against `problem.exact`.

#include "ranks/ranks.hpp"
#include "results/snapshot.hpp"

namespace coppice {

/// The error of one conserved variable on the elements of a snapshot. It also sees layers and jumps that they
/// do not resolve.
class ExactError {
 public:
  /// The problem must outlive it.
  ExactError(const Snapshot& snapshot, const Problem& problem, int component = 0, const Ranks& ranks = {});

  [[nodiscard]] double on(const ElementSnapshot& element) const;

 private:
  const Problem& problem_;
  double time_;
  int component_;
  double magnitude_ = 0;  // of the variable, over the whole domain
};

/// The same over all leaves.
[[nodiscard]] double error_l2(const Snapshot& snapshot, const Problem& problem, int component = 0,
                              const Ranks& ranks = {});
/// The greatest `error(component)` of the watched conserved variables, times their weights.
[[nodiscard]] double worst_watched(const Problem& problem, const std::function<double(int)>& error);
/// Of the first variable, at P + 5 Gauss points alone: cheap enough for every step.
[[nodiscard]] double sampled_error_l2(const ElementSnapshot& element, const Problem& problem, double time);

}  // namespace coppice
