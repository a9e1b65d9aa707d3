#include "estimators/shock_tracker.hpp"

namespace coppice {
namespace {

/// The margin of the shock region, counted in the finest elements. A captured shock and its viscosity reach
/// kMinMargin beyond the shock's own element. The ripples ahead of it lose a digit or two in each further
/// element.
constexpr double kMinMargin = 2;
constexpr double kMarginPerDigit = 0.66;
/// A jump that does not sharpen itself spreads faint ripples this many elements further. Their errors in time
/// cannot add up beyond their own size, so they must not shorten the steps.
constexpr double kTrainOfRipples = 8;
/// A wave that is about to break needs capturing, whatever the tolerance, once its polynomials are off by
/// this fraction of the scale of the data. Beyond that they begin to oscillate.
constexpr double kRoughFraction = 3e-3;

Pack rough(const Grid& grid, int batch, double scale) {
  return kRoughFraction * scale * sqrt(grid.norm[batch].total(0));
}

}  // namespace

double ShockTracker::margin(const Grid& grid) const {
  return std::max(kMinMargin, kMarginPerDigit * digits_) * grid.width;
}

void ShockTracker::add(const Grid& grid, int batch, const Mask& elements) {
  for (int l = 0; xsimd::any(elements) && l < kLanes; ++l) {
    if (holds_in(elements, l)) shock_region_.add(grid, batch * kLanes + l);
  }
}

void ShockTracker::find_initial_jumps(double minimum) {
  Field u;
  Field jumps;
  for (const Level* level : hierarchy_.in_use()) {
    level->data.sample_initial(u, jumps);
    level->data.count_blasts_as_jumps(u, jumps);
    for (int b = 0; b < level->grid.batches; ++b)
      add(level->grid, b, level->grid.leaf[b] & (jumps(b, 0) > Pack(minimum)));
  }
  shock_region_.merge();
}

int ShockTracker::depth_of_shape(double scale) const {
  for (int depth = hierarchy_.depth(); depth > 0; --depth) {
    const Grid& grid = hierarchy_[depth - 1].grid;
    const Field& indicator = estimates_[depth - 1].indicator;
    Mask found(false);
    for (int b = 0; b < grid.batches; ++b)
      found = found | (grid.active[b] & (indicator(b, 0) > estimates_.weight(grid) * rough(grid, b, scale)));
    if (grid.ranks().any(xsimd::any(found))) return depth + 1;
  }
  return 1;
}

void ShockTracker::find_initial_breaking(int depth, double remaining) {
  if (depth >= hierarchy_.depth()) return;
  const Level& level = hierarchy_[depth - 1];
  const Grid& grid = level.grid;
  for (int b = 0; b < grid.batches; ++b)
    add(grid, b, grid.active[b] & ~grid.leaf[b] & breaks(level, b, remaining));
  shock_region_.merge();
}

Mask ShockTracker::breaks(const Level& level, int batch, double remaining) const {
  return shock_region_.compression(state_of(level), batch).overall * remaining >= Pack(1);
}

void ShockTracker::mark(Level& level, double distance, bool runs_ahead) {
  const Grid& finest = hierarchy_.finest().grid;
  shock_region_.find(level.grid, margin(finest) + distance, level.shock_region);
  const Grid& widest = runs_ahead ? level.grid : finest;
  shock_region_.find(level.grid, margin(widest) + kTrainOfRipples * finest.width + distance, level.rippled);
  level.dg.confine_capturing(level.shock_region.masks());
}

double ShockTracker::compression() const {
  Pack rate(0);
  for (const Level* level : hierarchy_.in_use()) {
    const Grid& grid = level->grid;
    for (int b = 0; b < grid.batches; ++b) {
      if (xsimd::any(grid.leaf[b]))
        rate = max(rate, keep(grid.leaf[b], shock_region_.compression(state_of(*level), b).steepest));
    }
  }
  return hierarchy_.ranks().max(lane_max(rate));
}

void ShockTracker::follow(double step, double lead) {
  solutions_.clear();
  for (const Level* level : hierarchy_.in_use()) solutions_.push_back(state_of(*level));
  shock_region_.move(solutions_, step, lead, margin(hierarchy_.finest().grid));
}

void ShockTracker::find_breaking(LevelSpan levels, const Criteria& criteria) {
  const bool at_shock = !shock_region_.empty();
  if (!at_shock && !criteria.forms_shocks) return;

  for (const Level* level : levels) {
    const Grid& grid = level->grid;
    const bool is_last = grid.mesh.number + 1 >= criteria.depth;
    const Field& estimate = estimates_[grid.mesh.number].spatial;
    for (int b = 0; b < grid.batches; ++b) {
      const Mask stays_unresolved = grid.leaf[b] & Mask(is_last) &
                                    (estimate(b, 0) > Pack(criteria.threshold / estimates_.weight(grid)));
      const Mask suspect =
          stays_unresolved | (grid.leaf[b] & (estimate(b, 0) > rough(grid, b, criteria.scale)));
      if (!xsimd::any(suspect)) continue;
      // In the shock region the mesh gives up on the tolerance. So a distant element joins it only if the
      // tolerance is already lost there.
      const Mask spreads =
          level->in_shock_region(b) | (Mask(at_shock) & (estimate(b, 0) > Pack(criteria.lost)));
      add(grid, b, (suspect & breaks(*level, b, criteria.remaining)) | (stays_unresolved & spreads));
    }
  }
  shock_region_.merge();
}

}  // namespace coppice
