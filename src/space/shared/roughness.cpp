#include "space/shared/roughness.hpp"

#include <algorithm>

#include "fields/kernel.hpp"
#include "fields/launch.hpp"
#include "space/shared/capturing.hpp"

namespace coppice {
namespace {

/// A jump at a face counts as a mode of this fraction of its height, which is about what it becomes inside.
constexpr double kModeOfJump = 0.25;
/// An element starts to be rough when a mode exceeds onset × scale / (P + 1)². The onset is high
/// for a system, where capturing also wears down the waves of the other families.
constexpr double kOnsetOfSystems = 0.2;
constexpr double kOnsetOfScalars = 0.02;
/// An element is fully rough when the mode exceeds the onset by this many times the onset.
constexpr double kRampOfRoughness = 10;

}  // namespace

void Roughness::reset(const std::vector<Mask>& where) {
  where_ = &where;
  ratings_.resize(grid_.batches, 1);
  ratings_.fill(0);
}

Pack Roughness::largest_mode(const Pack* values) const {
  Pack result(0);
  with_size<4, 6>(grid_.n, [&](auto n) {  // shocks are solved at low degrees
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
      for (int line = 0, stride = grid_.stride(axis); line < grid_.face_points; ++line) {
        const auto along = load_line(n, values + grid_.node_on(lower_side(axis), line), stride);
        for (int k = std::max(n - 2, 2); k < n; ++k)
          result = max(result, abs(dot(grid_.element.modal.row(k), along.data(), n)));
      }
    }
  });
  return result;
}

void Roughness::raise(const Field& values, const std::function<Pack(int)>& scale) {
  grid_.face_jumps(values, *where_, jumps_);
  const double relative_onset =
      (grid_.components == 1 ? kOnsetOfScalars : kOnsetOfSystems) / (grid_.n * grid_.n);
  for_each_batch("roughness", grid_.batches, [&](int b) {
    if (!xsimd::any((*where_)[b])) return;
    const Pack unresolved = max(kModeOfJump * jumps_(b, 0), largest_mode(values[b]));
    const Pack onset = relative_onset * scale(b);
    const Mask rough = (*where_)[b] & (unresolved > onset) & (onset > Pack(0));
    if (xsimd::any(rough))
      ratings_(b, 0) =
          max(ratings_(b, 0), keep(rough, smooth_step((unresolved / onset - 1.0) / kRampOfRoughness)));
  });
}

void Roughness::raise_by_own_scale(const Field& values, bool is_positive) {
  if (is_positive) return raise(values, [&](int b) { return grid_.average(b, values[b]); });
  Pack high(-HUGE_VAL);
  Pack low(HUGE_VAL);
  for (int b = 0; b < grid_.batches; ++b) {
    for (const Pack& value : std::span(values[b], grid_.points)) {
      high = select(grid_.exists[b], max(high, value), high);
      low = select(grid_.exists[b], min(low, value), low);
    }
  }
  std::array ends{lane_max(high), lane_max(-low)};
  grid_.ranks().max(ends);
  raise(values, [&](int /*batch*/) { return Pack(ends[0] + ends[1]); });
}

}  // namespace coppice
