#include "physics/normal_flux.hpp"

#include <algorithm>
#include <vector>

#include "fields/lanes.hpp"

namespace coppice {
namespace {

/// Writes the sum over the axes of the normals' coordinate times the values that `term(axis, values)` sets
/// for n points. Axes perpendicular to a normal are left out, even if their terms are not finite.
template <class Term>
void sum_over_axes(const Equation& equation, const PointVectors& normals, int n, int count, Term term,
                   Pack* result) {
  thread_local std::vector<Pack> values, sum;
  values.resize(count);
  sum.assign(count, Pack(0));
  for (int axis = 0; axis < equation.dimension() && normals[axis] != nullptr; ++axis) {
    term(axis, values.data());
    for (int first = 0; first < count; first += n) {
      for (int i = 0; i < n; ++i)
        sum[first + i] += keep(normals[axis][i] != Pack(0), normals[axis][i] * values[first + i]);
    }
  }
  std::ranges::copy(sum, result);
}

PointPacks with_normals(PointPacks at, const FluxDirection& direction) {
  at.normal = direction.normals;
  return at;
}

}  // namespace

void flux_along(const FluxDirection& direction, const Equation& equation, int n, const Pack* u,
                const PointPacks& at, Pack* f) {
  if (direction.is_axis()) return equation.along(direction.axis).flux(n, u, at, f);
  if (equation.traits().has_normal_flux) return equation.normal_flux(n, u, with_normals(at, direction), f);
  sum_over_axes(
      equation, direction.normals, n, equation.components() * n,
      [&](int axis, Pack* values) { equation.along(axis).flux(n, u, at, values); }, f);
}

void face_flux_along(const FluxDirection& direction, const Equation& equation, int n, const Pack* left,
                     const Pack* right, FacePoints at, Pack* f) {
  if (direction.is_axis()) return equation.along(direction.axis).face_flux(n, left, right, at, f);
  at.left.normal = at.right.normal = direction.normals;
  if (equation.traits().has_normal_flux) return equation.normal_face_flux(n, left, right, at, f);
  const int count = equation.components() * n;
  thread_local std::vector<Pack> of_left, speeds;
  of_left.resize(count), speeds.resize(std::size_t{4} * n);
  flux_along(direction, equation, n, left, at.left, of_left.data());
  flux_along(direction, equation, n, right, at.right, f);
  speeds_along(direction, equation, n, left, at.left, &speeds[0], &speeds[n]);
  speeds_along(direction, equation, n, right, at.right, &speeds[2 * n], &speeds[3 * n]);
  for (int i = 0; i < n; ++i) {
    const Pack slow = min(min(speeds[i], speeds[2 * n + i]), Pack(0));
    const Pack fast = max(max(speeds[n + i], speeds[3 * n + i]), Pack(0));
    const Pack fraction = select(fast > slow, fast / (fast - slow), Pack(0.5));
    for (int k = i; k < count; k += n) f[k] += fraction * (of_left[k] - f[k] + slow * (right[k] - left[k]));
  }
}

void speeds_along(const FluxDirection& direction, const Equation& equation, int n, const Pack* u,
                  const PointPacks& at, Pack* slowest, Pack* fastest) {
  if (direction.is_axis()) return equation.along(direction.axis).speeds(n, u, at, slowest, fastest);
  if (equation.traits().has_normal_flux)
    return equation.normal_speeds(n, u, with_normals(at, direction), slowest, fastest);
  thread_local std::vector<Pack> both;
  both.resize(2 * static_cast<std::size_t>(n));
  const auto along_axis = [&](int axis, Pack* values) {
    equation.along(axis).speeds(n, u, at, slowest, fastest);
    for (int i = 0; i < n; ++i) {
      const Mask forwards = direction.normals[axis][i] > Pack(0);
      values[i] = select(forwards, slowest[i], fastest[i]),
      values[n + i] = select(forwards, fastest[i], slowest[i]);
    }
  };
  sum_over_axes(equation, direction.normals, n, 2 * n, along_axis, both.data());
  std::copy_n(both.begin(), n, slowest);
  std::copy_n(both.begin() + n, n, fastest);
}

void add_flux_differences_along(const FluxDirection& direction, const Equation& equation,
                                const NodeLines& lines, const Pack* w, const Pack& factor, Pack* r) {
  if (direction.is_axis())
    return equation.along(direction.axis).add_flux_differences({}, lines, w, factor, r);
  const int axes = equation.traits().has_normal_two_point_flux ? 1 : equation.dimension();
  for (int axis = 0; axis < axes && direction.normals[axis] != nullptr; ++axis)
    equation.along(axis).add_flux_differences(direction.normals, lines, w, factor, r);
}

std::vector<std::array<int, kMaxDimension>> vectors_of(const Equation& equation, int dimension) {
  std::vector<std::array<int, kMaxDimension>> vectors;
  for (int axis = 0; axis < dimension; ++axis) {
    for (std::size_t k = 0; const int c : equation.along(axis).traits().reflected) {
      if (k == vectors.size()) vectors.push_back({-1, -1, -1});
      vectors[k++][axis] = c;
    }
  }
  return vectors;
}

/// Vector k of a law consists of the k-th reflected component of each axis.
PointState reflected_part(const Equation& equation, const PointState& state, const Vector& normal) {
  PointState lengths{};
  PointState part{};
  for (int axis = 0; axis < equation.dimension(); ++axis) {
    for (int k = 0; const int c : equation.along(axis).traits().reflected)
      lengths[k++] += normal[axis] * state[c];
  }
  for (int axis = 0; axis < equation.dimension(); ++axis) {
    for (int k = 0; const int c : equation.along(axis).traits().reflected)
      part[c] += normal[axis] * lengths[k++];
  }
  return part;
}

bool is_reflected(const Equation& equation, int component, const Vector& normal) {
  for (int axis = 0; axis < equation.dimension(); ++axis) {
    if (normal[axis] != 0 && std::ranges::count(equation.along(axis).traits().reflected, component) > 0)
      return true;
  }
  return false;
}

}  // namespace coppice
