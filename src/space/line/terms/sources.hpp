#pragma once

#include <span>
#include <vector>

#include "physics/problem.hpp"
#include "space/line/grid.hpp"

namespace coppice {

/// The source term on one level, evaluated once for each node of a step.
class Sources {
 public:
  Sources(const StateFunction& source, const Grid& grid) : source_(source), grid_(grid) {}

  void set_times(std::span<const double> times);

  /// rate += 𝓜 f_s
  void add(int node, Field& rate) const;
  /// ∫ f_s dx over the leaves
  [[nodiscard]] double integral(int node, int component) const;
  /// max|f_s| over this step
  [[nodiscard]] double greatest_value() const { return greatest_; }

 private:
  const StateFunction& source_;
  const Grid& grid_;
  std::vector<Field> weighted_;
  double greatest_ = 0;
};

}  // namespace coppice
