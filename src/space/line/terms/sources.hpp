#pragma once

#include <span>
#include <vector>

#include "physics/problem.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

/// Writes a function at every place of a field, in the shape of that field.
void evaluate_at(const Function& function, const Field& places, double time, Field& values);

/// The source term on one level, evaluated once for each node of a step.
class Sources {
 public:
  Sources(const StateFunction& source, const LineGrid& grid) : source_(source), grid_(grid) {}

  void set_times(std::span<const double> times);

  /// rate += 𝓜 f_s
  void add(int node, Field& rate) const;
  /// ∫ f_s dx over the leaves
  [[nodiscard]] double integral(int node, int component) const;
  /// max|f_s| over this step
  [[nodiscard]] double greatest_value() const { return greatest_; }
  /// The coordinates of the nodes in this step, if there is a source.
  [[nodiscard]] const Field& places() const { return places_; }

 private:
  /// Takes one component from `values_`.
  void weight(int component, Field& weighted);

  const StateFunction& source_;
  const LineGrid& grid_;
  Field places_;
  Field values_;
  std::vector<Field> weighted_;
  double greatest_ = 0;
};

}  // namespace coppice::line
