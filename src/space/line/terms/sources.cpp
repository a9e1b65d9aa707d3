#include "space/line/terms/sources.hpp"

#include <algorithm>
#include <cmath>

namespace coppice::line {

/// An element is either sampled or projected at all nodes of a step. A switch between the two would look like
/// a change of the source in time.
void ProjectedSources::begin_step(formula::Interval times) {
  coordinates_.resize(grid_.batches, grid_.points);
  for (int slot = 0; slot < grid_.batches * kLanes; ++slot) {  // lanes without an element repeat the last one
    for (int i = 0; i < grid_.points; ++i)
      coordinates_.at(slot, i) = grid_.x(std::min(slot, grid_.size() - 1), grid_.element.rule.nodes[i]);
  }
  left_out_.resize(grid_.batches, grid_.components);
  left_out_.fill(0);
  for (int c = 0; c < grid_.components; ++c) {
    if (functions_[c]) projector_.find_rough(functions_[c], times, rough_[c]);
  }
}

const Field& ProjectedSources::at(int component, double time) {
  const Function& function = functions_[component];
  values_.resize(grid_.batches, grid_.points);
  function(Function::Numbers{lanes(coordinates_.data()), lanes(coordinates_.data() + coordinates_.size())},
           time, lanes(values_.data()));
  for (const int slot : rough_[component]) {
    double& left_out = left_out_.at(slot, component);
    left_out = std::max(left_out, projector_.project(function, time, slot, values_));
  }
  // A formula such as sin(x) / x has no value on the axis, but it has a projection.
  for (const Face& face : grid_.axis_faces) {
    if (!std::isfinite(values_.at(face.slot, grid_.end_node(face.side))))
      projector_.project(function, time, face.slot, values_);
  }
  return values_;
}

}  // namespace coppice::line
