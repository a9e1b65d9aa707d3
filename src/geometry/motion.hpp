#pragma once

#include "geometry/point.hpp"

namespace coppice {

/// A rotation of vectors, by the rows of its matrix.
struct Rotation {
  std::array<Vector, kMaxDimension> rows{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  [[nodiscard]] Vector operator()(const Vector& v) const {
    return {dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)};
  }
  [[nodiscard]] Rotation inverse() const {
    Rotation result;
    for (int k = 0; k < kMaxDimension * kMaxDimension; ++k)
      result.rows[k / kMaxDimension][k % kMaxDimension] = rows[k % kMaxDimension][k / kMaxDimension];
    return result;
  }
  friend bool operator==(const Rotation&, const Rotation&) = default;
};

/// A rigid motion, such as takes one side of a periodic mesh to the other.
struct Motion {
  Rotation rotation{};
  Vector shift{};

  [[nodiscard]] Vector operator()(const Vector& point) const { return rotation(point) + shift; }
  [[nodiscard]] Motion inverse() const { return {rotation.inverse(), -1 * rotation.inverse()(shift)}; }
};

}  // namespace coppice
