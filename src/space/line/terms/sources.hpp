#pragma once

#include <span>
#include <vector>

#include "physics/problem.hpp"
#include "space/line/terms/function_projector.hpp"

namespace coppice::line {

/// The source term on one level, evaluated once for each node of a step. It is taken at the nodes in space
/// where its formula is proven smooth, and projected elsewhere.
class Sources {
 public:
  Sources(const StateFunction& source, const LineGrid& grid)
      : source_(source), grid_(grid), projector_(grid), rough_(source.size()) {}

  void set_times(std::span<const double> times);

  /// rate += 𝓜 f_s
  void add(int node, Field& rate) const;
  /// ∫ f_s dx over the leaves
  [[nodiscard]] double integral(int node, int component) const;
  /// max|f_s / c| over this step
  [[nodiscard]] double max_value() const { return maximum_; }

  /// The nodal values of a component that has a source, at any time of this step. Valid until the next call.
  const Field& at(int component, double time);
  /// For each element and component, the greatest L2 norm in this step of what the projection left out.
  [[nodiscard]] const Field& left_out() const { return left_out_; }

 private:
  /// Takes one component from `values_`.
  void weight(int component, Field& weighted);

  const StateFunction& source_;
  const LineGrid& grid_;
  FunctionProjector projector_;
  std::vector<std::vector<int>> rough_;  // the slots of each component
  Field places_;
  Field values_;
  Field left_out_;
  std::vector<Field> weighted_;
  double maximum_ = 0;
};

}  // namespace coppice::line
