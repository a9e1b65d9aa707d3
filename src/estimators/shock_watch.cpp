#include "estimators/shock_watch.hpp"

namespace coppice {
namespace {

/// In the finest elements: a captured shock and the viscosity around it reach this far beyond its own
/// element. The ripples ahead of it lose a digit or two with each further one.
constexpr double kLeastMargin = 2;
constexpr double kMarginPerDigit = 0.66;
/// A jump that does not sharpen itself spreads faint ripples this much further. Their errors in time cannot
/// add up beyond their own size, so they must not shorten the steps.
constexpr double kTrainOfRipples = 8;
/// A wave that is about to break needs capturing, whatever the tolerance, once its polynomials are off by
/// this share of the data. Beyond it they begin to oscillate.
constexpr double kRoughShare = 3e-3;

double rough(const Grid& grid, double scale) { return kRoughShare * scale * std::sqrt(grid.cell); }

}  // namespace

double ShockWatch::margin(const Grid& grid) const {
  return std::max(kLeastMargin, kMarginPerDigit * digits_) * grid.width;
}

void ShockWatch::add(const Grid& grid, int batch, const Mask& elements) {
  for (int l = 0; xsimd::any(elements) && l < kLanes; ++l) {
    if (holds_in(elements, l)) wake_.add(grid, batch * kLanes + l);
  }
}

void ShockWatch::find_initial_jumps(double least) {
  Field u;
  Field jumps;
  for (const Level* level : hierarchy_.in_use()) {
    level->data.sample_initial(u, jumps);
    for (int b = 0; b < level->grid.batches; ++b)
      add(level->grid, b, level->grid.leaf[b] & (jumps(b, 0) > Pack(least)));
  }
  wake_.merge();
}

int ShockWatch::depth_of_shape(double scale) const {
  for (int depth = hierarchy_.depth(); depth > 0; --depth) {
    const Grid& grid = hierarchy_[depth - 1].grid;
    const Field& indicator = estimates_[depth - 1].indicator;
    Mask found(false);
    for (int b = 0; b < grid.batches; ++b)
      found =
          found | (grid.active[b] & (indicator(b, 0) > Pack(estimates_.weight(grid) * rough(grid, scale))));
    if (grid.ranks().any(xsimd::any(found))) return depth + 1;
  }
  return 1;
}

void ShockWatch::find_doomed(int depth, double remaining) {
  if (depth >= hierarchy_.depth()) return;
  const Level& level = hierarchy_[depth - 1];
  const Grid& grid = level.grid;
  for (int b = 0; b < grid.batches; ++b)
    add(grid, b, grid.active[b] & ~grid.leaf[b] & breaks(level, b, remaining));
  wake_.merge();
}

Mask ShockWatch::breaks(const Level& level, int batch, double remaining) const {
  return wake_.compression(state_of(level), batch).overall * remaining >= Pack(1);
}

void ShockWatch::mark(Level& level, double distance, bool runs_ahead) {
  const Grid& finest = hierarchy_.finest().grid;
  wake_.find(level.grid, margin(finest) + distance, level.wake);
  const Grid& widest = runs_ahead ? level.grid : finest;
  wake_.find(level.grid, margin(widest) + kTrainOfRipples * finest.width + distance, level.rippled);
  level.dg.confine_capturing(level.wake.masks());
}

double ShockWatch::compression() const {
  Pack rate(0);
  for (const Level* level : hierarchy_.in_use()) {
    const Grid& grid = level->grid;
    for (int b = 0; b < grid.batches; ++b) {
      if (xsimd::any(grid.leaf[b]))
        rate = max(rate, keep(grid.leaf[b], wake_.compression(state_of(*level), b).steepest));
    }
  }
  return hierarchy_.ranks().max(greatest(rate));
}

void ShockWatch::follow(double step, double lead) {
  solutions_.clear();
  for (const Level* level : hierarchy_.in_use()) solutions_.push_back(state_of(*level));
  wake_.move(solutions_, step, lead, margin(hierarchy_.finest().grid));
}

void ShockWatch::find_breaking(Solved levels, const Criteria& criteria) {
  const bool at_shock = !wake_.empty();
  if (!at_shock && !criteria.forms_shocks) return;

  for (const Level* level : levels) {
    const Grid& grid = level->grid;
    const bool is_last = grid.mesh.number + 1 >= criteria.depth;
    const Field& estimate = estimates_[grid.mesh.number].spatial;
    for (int b = 0; b < grid.batches; ++b) {
      const Mask stays_unresolved = grid.leaf[b] & Mask(is_last) &
                                    (estimate(b, 0) > Pack(criteria.threshold / estimates_.weight(grid)));
      const Mask suspect =
          stays_unresolved | (grid.leaf[b] & (estimate(b, 0) > Pack(rough(grid, criteria.scale))));
      if (!xsimd::any(suspect)) continue;
      // In the wake the mesh gives up on the tolerance. So a distant element joins it only if that is lost.
      const Mask spreads = level->in_wake(b) | (Mask(at_shock) & (estimate(b, 0) > Pack(criteria.lost)));
      add(grid, b, (suspect & breaks(*level, b, criteria.remaining)) | (stays_unresolved & spreads));
    }
  }
  wake_.merge();
}

}  // namespace coppice
