#pragma once

#include <array>
#include <span>
#include <vector>

#include "geometry/point.hpp"

namespace coppice {

/// Writes the Chebyshev polynomials T_k(2 f - 1) of a fraction f up to a degree, and their derivatives by f.
template <class Value>
void chebyshev(int degree, const Value& fraction, Value* values, Value* slopes) {
  const Value s = 2.0 * fraction - 1.0;
  values[0] = Value(1), slopes[0] = Value(0);
  values[1] = s, slopes[1] = Value(2);
  for (int k = 2; k <= degree; ++k) {
    values[k] = 2.0 * s * values[k - 1] - values[k - 2];
    slopes[k] = 4.0 * values[k - 1] + 2.0 * s * slopes[k - 1] - slopes[k - 2];
  }
}

/// Applies a matrix with this many columns to each line of x, and writes the results as the columns of y, so
/// that the next axis runs fastest. One such product for each axis applies their tensor product.
template <class Entry, class Value>
void multiply_lines(std::span<const Entry> matrix, int columns, std::span<const Value> x,
                    std::vector<Value>& y) {
  const auto lines = static_cast<int>(x.size()) / columns, rows = static_cast<int>(matrix.size()) / columns;
  y.resize(static_cast<std::size_t>(lines) * rows);
  Value* result = y.data();
  for (const Entry* row = matrix.data(); row < matrix.data() + rows * columns; row += columns) {
    for (const Value* line = x.data(); line < x.data() + lines * columns; line += columns) {
      Value sum = row[0] * line[0];
      for (int k = 1; k < columns; ++k) sum += row[k] * line[k];
      *result++ = sum;
    }
  }
}

/// The images of a lattice of points under the polynomial mapping of a block, and the tangents there. With
/// packs as its values, it maps a lattice in each lane.
///
/// The points are numbered with the first axis running fastest. The coordinates of a vector are adjacent.
template <class Value>
class MappedLattice {
 public:
  /// Places the lattice along an axis at these fractions of the block. The tangents along that axis will be
  /// the derivatives by the fraction, times `scale`.
  void set_axis(int axis, std::span<const Value> fractions, const Value& scale = Value(1)) {
    axes_[axis].fractions.assign(fractions.begin(), fractions.end());
    axes_[axis].scale = scale;
    axes_[axis].degree = 0;
  }

  /// The `coefficients` are ordered as in Mappings.
  void map(int dimension, int degree, std::span<const Value> coefficients, bool with_tangents = true) {
    points.assign(coefficients.begin(), coefficients.end());
    for (int axis = 0; axis < dimension; ++axis) {
      const Axis& along = tabulated(axis, degree);
      const auto apply = [&](std::vector<Value>& values) {
        multiply_lines<Value, Value>(along.values, degree + 1, values, scratch_);
        std::swap(values, scratch_);
      };
      for (int earlier = 0; with_tangents && earlier < axis; ++earlier) apply(tangents[earlier]);
      if (with_tangents) multiply_lines<Value, Value>(along.slopes, degree + 1, points, tangents[axis]);
      apply(points);
    }
  }

  std::vector<Value> points;
  std::array<std::vector<Value>, kMaxDimension> tangents;

 private:
  struct Axis {
    std::vector<Value> fractions;
    Value scale{};
    int degree = 0;  ///< of the two tables, which have a row for each fraction
    std::vector<Value> values;
    std::vector<Value> slopes;
  };

  const Axis& tabulated(int axis, int degree) {
    Axis& along = axes_[axis];
    if (along.degree == degree) return along;
    along.degree = degree;
    along.values.resize(along.fractions.size() * (degree + 1));
    along.slopes.resize(along.values.size());
    for (std::size_t k = 0; k < along.fractions.size(); ++k)
      chebyshev(degree, along.fractions[k], &along.values[k * (degree + 1)], &along.slopes[k * (degree + 1)]);
    for (Value& slope : along.slopes) slope *= along.scale;
    return along;
  }

  std::array<Axis, kMaxDimension> axes_;
  std::vector<Value> scratch_;
};

}  // namespace coppice
