#pragma once

#include <span>
#include <vector>

#include "space/plane/places.hpp"

namespace coppice::plane {

/// The sources that do not depend on the state, taken at the nodes.
class Sources {
 public:
  Sources(const Problem& problem, const PlaneGrid& grid)
      : functions_(problem.source), grid_(grid), nodes_(grid, problem, !functions_.empty()) {}

  /// Evaluates them once for each node of a step.
  void set_times(std::span<const double> times);
  /// r += 𝓜 f_s
  void add(int node, Field& r) const;
  /// Over the leaves.
  [[nodiscard]] double integral(int node, int component) const;
  [[nodiscard]] double max_value() const { return maximum_; }
  /// The least and the greatest value of a component over the step, with 0.
  [[nodiscard]] std::pair<Pack, Pack> range(int batch, int component) const;
  /// About the L2 norm of what the polynomials leave out of a component in the step.
  [[nodiscard]] Pack left_out(int batch, int component) const;
  /// Writes one that exists at any time.
  void evaluate(int component, int batch, double time, Pack* values) {
    nodes_.evaluate(functions_[component], batch, time, values);
  }

 private:
  [[nodiscard]] const Field& at(int node) const {
    return values_[std::min<std::size_t>(node, values_.size() - 1)];
  }

  const StateFunction& functions_;
  const PlaneGrid& grid_;
  Places nodes_;
  int version_ = -1;  // of the grid
  formula::Interval step_;
  std::vector<Field> values_;  // at each node, or just one if they do not depend on the time
  double maximum_ = 0;
};

}  // namespace coppice::plane
