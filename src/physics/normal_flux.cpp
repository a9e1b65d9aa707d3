#include "physics/normal_flux.hpp"

#include <algorithm>
#include <vector>

#include "fields/lanes.hpp"

namespace coppice {
namespace {

/// Writes the sum over the axes of the normal's component times the `count` values that `term(axis, values)`
/// sets. Axes perpendicular to the normal are left out, even if their terms are not finite.
template <class Term>
void sum_over_axes(const Equation& equation, const Pack* normal, int count, Term term, Pack* result) {
  thread_local std::vector<Pack> values, sum;
  values.resize(count);
  sum.assign(count, Pack(0));
  for (int axis = 0; axis < equation.dimension(); ++axis) {
    const Mask counts = normal[axis] != Pack(0);
    if (!xsimd::any(counts)) continue;
    term(axis, values.data());
    for (int k = 0; k < count; ++k) sum[k] += keep(counts, normal[axis] * values[k]);
  }
  std::ranges::copy(sum, result);
}

}  // namespace

void flux_along(FluxDirection direction, const Equation& equation, int n, const Pack* u, const PointPacks& at,
                Pack* f) {
  if (direction.normal == nullptr) return equation.along(direction.axis).flux(n, u, at, f);
  if (equation.traits().has_normal_flux) return equation.normal_flux(direction.normal, n, u, at, f);
  sum_over_axes(
      equation, direction.normal, equation.components() * n,
      [&](int axis, Pack* values) { equation.along(axis).flux(n, u, at, values); }, f);
}

void face_flux_along(FluxDirection direction, const Equation& equation, int n, const Pack* left,
                     const Pack* right, const PointPacks& at, Pack* f) {
  if (direction.normal == nullptr)
    return equation.along(direction.axis).face_flux(n, left, right, {at, at}, f);
  if (equation.traits().has_normal_flux)
    return equation.normal_face_flux(direction.normal, n, left, right, {at, at}, f);
  const int count = equation.components() * n;
  thread_local std::vector<Pack> below, above;
  below.resize(count), above.resize(count);
  const auto across_axis = [&](int axis, Pack* values) {
    const Mask forwards = direction.normal[axis] > Pack(0);
    for (int k = 0; k < count; ++k)
      below[k] = select(forwards, left[k], right[k]), above[k] = select(forwards, right[k], left[k]);
    equation.along(axis).face_flux(n, below.data(), above.data(), {at, at}, values);
  };
  sum_over_axes(equation, direction.normal, count, across_axis, f);
}

void speeds_along(FluxDirection direction, const Equation& equation, int n, const Pack* u,
                  const PointPacks& at, Pack* slowest, Pack* fastest) {
  if (direction.normal == nullptr) return equation.along(direction.axis).speeds(n, u, at, slowest, fastest);
  if (equation.traits().has_normal_flux)
    return equation.normal_speeds(direction.normal, n, u, at, slowest, fastest);
  thread_local std::vector<Pack> both;
  both.resize(2 * static_cast<std::size_t>(n));
  const auto along_axis = [&](int axis, Pack* values) {
    equation.along(axis).speeds(n, u, at, slowest, fastest);
    const Mask forwards = direction.normal[axis] > Pack(0);
    for (int i = 0; i < n; ++i)
      values[i] = select(forwards, slowest[i], fastest[i]),
      values[n + i] = select(forwards, fastest[i], slowest[i]);
  };
  sum_over_axes(equation, direction.normal, 2 * n, along_axis, both.data());
  std::copy_n(both.begin(), n, slowest);
  std::copy_n(both.begin() + n, n, fastest);
}

void add_flux_differences_along(FluxDirection direction, const Equation& equation, const NodeLines& lines,
                                const Pack* w, const Pack& factor, Pack* r) {
  if (direction.normal == nullptr)
    return equation.along(direction.axis).add_flux_differences(nullptr, lines, w, factor, r);
  if (equation.traits().has_normal_two_point_flux)
    return equation.add_flux_differences(direction.normal, lines, w, factor, r);
  for (int axis = 0; axis < equation.dimension(); ++axis)
    equation.along(axis).add_flux_differences(nullptr, lines, w, factor * direction.normal[axis], r);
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
