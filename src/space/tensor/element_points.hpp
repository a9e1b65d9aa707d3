#pragma once

#include <vector>

#include "space/tensor/metric.hpp"

namespace coppice::tensor {

/// A fixed set of points on the reference element, which is mapped to the boxes of one batch at a time.
///
/// Points on a face lie a rounding error inside their element, so that each element sees its own side of a
/// jump in a formula.
template <int Dim>
class ElementPoints {
 public:
  /// No points at all, for an equation that uses no coordinates.
  ElementPoints() = default;
  /// The points lie at the reference coordinates `along` on lines along an axis, and the lines at those
  /// `across` along each other axis. They are numbered line by line, and the lines in the order of the face
  /// points.
  ElementPoints(double resolution, int axis, const std::vector<double>& along,
                const std::vector<double>& across);

  [[nodiscard]] int size() const { return static_cast<int>(fractions_.size()); }
  /// Puts the points of another set after these.
  void append(const ElementPoints& other) {
    fractions_.insert(fractions_.end(), other.fractions_.begin(), other.fractions_.end());
  }

  /// The coordinates of the points in a batch of elements whose first corners are at `origin`. With a
  /// `flat_axis`, the points are on the lower side across that axis exactly. Valid until the next call.
  PointPacks at(const State<Dim>& origin, const Metric<Dim>& metric, double time, int flat_axis = -1);

 private:
  double resolution_ = 0;
  std::vector<Vector> fractions_;  // each point, in fractions of the element's edges
  std::vector<Pack> coordinates_;
};

}  // namespace coppice::tensor
