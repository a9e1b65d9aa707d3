#pragma once

#include <array>
#include <cmath>
#include <string>

namespace coppice {

inline constexpr int kMaxDimension = 3;

/// One number for each axis. The entries beyond the dimension of the domain are 0.
using Vector = std::array<double, kMaxDimension>;

constexpr double dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

constexpr Vector cross(const Vector& a, const Vector& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

constexpr Vector operator+(const Vector& a, const Vector& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
constexpr Vector operator-(const Vector& a, const Vector& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
constexpr Vector operator*(double factor, const Vector& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}
inline double length(const Vector& a) { return std::sqrt(dot(a, a)); }

/// A point of the domain. Its dimension is the number of coordinates that it was constructed from.
struct Point {
  constexpr Point(double x = 0) : x(x) {}  // NOLINT(google-explicit-constructor)
  constexpr Point(double x, double y) : x(x), y(y), dimension(2) {}
  constexpr Point(const Vector& at, int dimension) : x(at[0]), y(at[1]), z(at[2]), dimension(dimension) {}

  [[nodiscard]] constexpr double& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  [[nodiscard]] constexpr const double& operator[](int axis) const {
    return axis == 0 ? x : axis == 1 ? y : z;
  }
  [[nodiscard]] constexpr Vector vector() const { return {x, y, z}; }
  friend bool operator==(const Point&, const Point&) = default;

  double x = 0;
  double y = 0;
  double z = 0;
  int dimension = 1;
  int region = 0;  ///< of a mesh. Formulas take it like a further coordinate
};

/// The names of the coordinates in formulas, tables and messages.
inline constexpr std::array<const char*, kMaxDimension> kAxisNames{"x", "y", "z"};

/// The dimensions 1 to 3 in messages.
inline constexpr std::array<const char*, kMaxDimension> kDimensionWords{"one", "two", "three"};

/// Lists the coordinates of a domain, as in "x and y".
constexpr const char* list_axes(int dimension) {
  return dimension == 1 ? "x" : dimension == 2 ? "x and y" : "x, y and z";
}

/// Formats a point as "x = 0.25", or "x = 0.25, y = 1".
std::string to_string(const Point& point);

/// A point of the domain at one time.
struct PointInTime {
  Point point;
  double t = 0;
};

}  // namespace coppice
