#include "estimators/estimates.hpp"

#include <cmath>

#include "estimators/explicit_error.hpp"
#include "fields/launch.hpp"
#include "physics/units.hpp"
#include "results/exact_error.hpp"

namespace coppice {
namespace {

/// A reaction front has no CFL limit. With M nodes in time, its error is then measured at about 4·M times the
/// tail of the spectrum in time. Starting the tail this many modes earlier makes up for that. A factor would
/// also magnify the noise of the iteration, whose modes do not decay.
constexpr int kEarlierModes = 2;

}  // namespace

Estimates::OfLevel& Estimates::operator[](int level) {
  if (level >= std::ssize(levels_)) levels_.resize(level + 1);
  OfLevel& estimates = levels_[level];
  for (Field* field : {&estimates.spatial, &estimates.temporal, &estimates.indicator})
    field->resize(hierarchy_[level].grid.batches, 1);
  return estimates;
}

void Estimates::of_state(int level, double time) {
  in_space(level, hierarchy_[level].state, true);
  (*this)[level].temporal.fill(0);
  indicate(level, hierarchy_[level].state, time);
}

void Estimates::at_end(const LevelGroup& group, bool shown) {
  const LevelSpan levels = hierarchy_.levels_of(group);
  for (const Level* level : levels) {
    if (shown || are_needed()) in_space(level->grid.mesh.number, level->slab.u.back(), shown);
  }
  for (const Level* level : group.levels) {
    if (time_is_controlled_ && !problem_.source.empty()) add_sources(*level);
  }
  for (const Level* level : levels) indicate(level->grid.mesh.number, level->slab.u.back(), group.end);
}

void Estimates::add_sources(const Level& level) {
  const MeshLevel& mesh = level.grid.mesh;
  level.data.missed_in_space(level.slab.step(), transport_.speed, of_sources_);
  for (int slot = 0; slot < mesh.size(); ++slot) {
    const Origin origin = mesh.number == kLeaves ? mesh.origins[slot] : Origin{mesh.number, slot};
    double& estimate = levels_[origin.level].spatial.at(origin.slot, 0);
    estimate = std::max(estimate, of_sources_.at(slot, 0));
  }
}

/// A linearised step is bounded only by its error estimates, so these must also show a wave that the sensor
/// does not see. A variable that is not watched has the weight 1, or less if it is larger than the watched
/// ones.
std::optional<PointState> Estimates::weights_for(const Level& level) const {
  const Grid& grid = level.grid;
  if (grid.components == 1 || level.slab.linearized.nodes() == 0) return std::nullopt;
  PointState sizes = scales_;
  for (int c = 0; c < grid.components; ++c) {
    Pack largest(sizes[c]);
    for (int b = 0; b < grid.batches; ++b) {
      for (int k = c * grid.points; k < (c + 1) * grid.points; ++k)
        largest = max(largest, keep(grid.active[b], abs(level.slab.u.back()(b, k))));
    }
    sizes[c] = grid.ranks().max(lane_max(largest));
  }
  return capped_weights(problem_, sizes);
}

Pack Estimates::distance_from_end(const Level& level, int batch, const Pack* other,
                                  const std::optional<PointState>& weights) {
  const Pack* end = level.slab.u.back()[batch];
  const Pack of_sensor = estimator_.distance(level.grid, batch, end, other);
  return weights ? max(of_sensor, ErrorEstimator::max_distance(level.grid, batch, end, other, *weights))
                 : of_sensor;
}

void Estimates::in_space(int level, const Field& u, bool shown) {
  const Grid& grid = hierarchy_[level].grid;
  Field& spatial = (*this)[level].spatial;
  for_each_batch("estimate_space", grid.batches, [&](int b) {
    const Mask travels = grid.active[b] & ~hierarchy_[level].in_shock_region(b);
    const bool needed = shown || !shock_thresholds_ || xsimd::any(travels);
    spatial(b, 0) =
        needed ? keep(grid.active[b], estimator_.spatial(grid, b, u, transport_, travels)) : Pack(0);
  });
  if (time_is_controlled_) hierarchy_[level].data.missed_of_coefficients(u, spatial);
}

void Estimates::spread_from_leaves(const Grid& leaves) {
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l) (*this)[l].temporal.fill(0);
  for (int slot = 0; const Origin origin : leaves.mesh.origins)
    levels_[origin.level].temporal.at(origin.slot, 0) = on_leaves_.at(slot++, 0);
}

Estimates::InTime Estimates::in_time(Level& level, bool shown) {
  const Grid& grid = level.grid;
  Field& temporal = grid.mesh.number == kLeaves ? on_leaves_ : (*this)[grid.mesh.number].temporal;
  const std::span<const Field> u = Slab::at_nodes(level.slab.u);
  const Collocation& nodes = level.slab.collocation();
  temporal.resize(grid.batches, 1);
  // Linearised sweeps have no CFL limit. Their steps grow until the spectrum in time no longer tells their
  // error, so LocalError estimates it from the defect.
  const bool by_defect = time_is_controlled_ && level.slab.linearized.nodes() == nodes.count;
  const int order = 2 * nodes.count - 1;
  // The tail of the spectrum starts at the mode `from`.
  const int from = problem_.reacts() && !by_defect ? std::max(order - kEarlierModes, nodes.count + 1) : order;
  if (by_defect) {
    local_error_.estimate(level.slab);
    // A watched variable q may be nonlinear in u. So the fields now get u + e, and the norm is of q(u + e) -
    // q(u).
    for (Field* error : {&local_error_.total, &local_error_.undamped}) error->add_scaled(1, u.back());
  }
  // Two nodes give one mode and no decay, so the initial value joins them.
  const std::span<const Field> fitted = nodes.count > 2 ? u : std::span<const Field>(level.slab.u);
  const KernelMatrix& modal = nodes.count > 2 ? nodes.modal : nodes.modal_with_start;
  const std::optional<PointState> weights = weights_for(level);
  Pack by_spectrum(0);
  Pack undamped(0);
  Pack total(0);
  for_each_batch("estimate_time", grid.batches, [&](int b) {
    temporal(b, 0) = Pack(0);
    if (time_is_controlled_ && !shown && !xsimd::any(level.controlled(b))) return;
    const auto add_to = [&](Pack& squares, const Pack& estimate) {
      const Pack weighted = level.magnification_of(b) * estimate;
      squares += keep(level.controlled(b), weighted * weighted);
      return estimate;  // without the magnification
    };
    Pack estimate;
    if (time_is_controlled_) {
      estimate = add_to(by_spectrum, estimator_.truncation(grid, b, fitted, modal, from));
      estimate = max(estimate, distance_from_end(level, b, level.previous_end[b], weights));
    } else {
      estimate = estimator_.temporal(grid, b, u, nodes.modal, level.previous_end);
    }
    if (by_defect) {
      estimate =
          max(estimate, add_to(undamped, distance_from_end(level, b, local_error_.undamped[b], weights)));
      add_to(total, distance_from_end(level, b, local_error_.total[b], weights));
    }
    temporal(b, 0) = keep(grid.active[b], estimate);
  });
  if (grid.mesh.number == kLeaves) spread_from_leaves(grid);
  std::array squares{lane_sum(by_spectrum), lane_sum(undamped), lane_sum(total)};
  grid.ranks().sum(squares);
  return {std::sqrt(squares[0]), std::sqrt(squares[1]), std::sqrt(squares[2])};
}

Estimates::InTime Estimates::of_explicit_step(Level& level, double fraction) {
  const Grid& grid = level.grid;
  const Slab& slab = level.slab;
  const ExplicitScheme& scheme = *slab.explicit_scheme();
  Field& temporal = grid.mesh.number == kLeaves ? on_leaves_ : (*this)[grid.mesh.number].temporal;
  temporal.resize(grid.batches, 1);
  temporal.fill(0);
  // A watched variable may be nonlinear in u, so the mode is measured as a change of the end.
  with_mode_.resize(grid.entries());
  const int degree = ExplicitError::mode_of(scheme.rule);
  const auto norm_of_mode = [&](int k, int b) {
    Pack* values = with_mode_.data();
    const Pack* end = slab.u.back()[b];
    for (int m = 0; m < slab.nodes(); ++m) {
      const Pack weight(slab.collocation().modal_with_start(k, m));
      const Pack *u = slab.u[m][b], *sum = m == 0 ? end : values;
      for (int i = 0, count = grid.entries(); i < count; ++i) values[i] = sum[i] + weight * (u[i] - end[i]);
    }
    return distance_from_end(level, b, values, std::nullopt);
  };
  State<4> squares;  // of the undamped errors, the whole errors, and the two modes
  squares.fill(Pack(0));
  for_each_batch("estimate_time", grid.active_batches, [&](int b) {
    if (!xsimd::any(level.controlled(b))) return;
    const Pack lower_mode = norm_of_mode(degree - 1, b), mode = norm_of_mode(degree, b);
    const ExplicitError estimate(scheme, distance_from_end(level, b, level.previous_end[b], std::nullopt),
                                 lower_mode, mode);
    const Pack error = min(estimate.error, estimate.amplitude);
    temporal(b, 0) = keep(level.controlled(b), error);
    const Pack factor = level.magnification_of(b);
    const std::array terms{factor * min(error, fraction * estimate.amplitude), factor * error, lower_mode,
                           mode};
    for (int k = 0; k < 4; ++k) squares[k] += keep(level.controlled(b), terms[k] * terms[k]);
  });
  if (grid.mesh.number == kLeaves) spread_from_leaves(grid);
  std::array<double, 4> norms{};
  std::ranges::transform(squares, norms.begin(), lane_sum);
  grid.ranks().sum(norms);
  for (double& norm : norms) norm = std::sqrt(norm);
  if (!std::isfinite(norms[1]))
    throw Breakdown(Breakdown::Cause::not_finite, "the explicit step is not stable", grid.any_centre());
  const double angle = lane(ExplicitError(scheme, Pack(0), Pack(norms[2]), Pack(norms[3])).angle, 0);
  return {.undamped = norms[0], .total = norms[1], .frequency = norms[3] > 0 ? angle / slab.step() : 0};
}

void Estimates::indicate(int level, const Field& u, double time) {
  const Grid& grid = hierarchy_[level].grid;
  OfLevel& estimates = (*this)[level];
  Field& indicator = estimates.indicator;
  switch (criterion_) {
    case Criterion::estimator:
      indicator.assign_scaled(weight(grid), estimates.spatial);
      if (time_is_controlled_) {
        // What the nodes miss of the boundary data lies at single points, so it gets no weight for a row.
        hierarchy_[level].data.missed_along_sides(u, time, transport_.speed, transport_.duration, indicator);
      } else {
        indicator.add_scaled(1, estimates.temporal);
      }
      if (shock_thresholds_) indicate_in_shock_region(hierarchy_[level], u, indicator);
      break;
    case Criterion::henderson:
      for_each_batch("henderson", grid.batches,
                     [&](int b) { indicator(b, 0) = weight(grid) * estimator_.henderson(grid, b, u); });
      break;
    case Criterion::exact:
      for (int slot = 0; slot < grid.size(); ++slot)
        indicator.at(slot, 0) = weight(grid) * sampled_error_l2(grid.snapshot(u, slot), problem_, time);
      break;
    case Criterion::viscosity:
      hierarchy_[level].dg.sense_shocks(u, time, indicator);
      break;
    case Criterion::none:
      indicator.fill(1);
  }
}

/// A wider element takes longer steps and so costs less, which makes it worth refining for smaller modes. An
/// element below the threshold for coarsening gets the indicator 0.
void Estimates::indicate_in_shock_region(const Level& level, const Field& u, Field& indicator) {
  for (int b = 0; b < level.grid.batches; ++b) {
    const Mask inside = level.in_shock_region(b) & level.grid.active[b];
    if (!xsimd::any(inside)) continue;
    const Pack modes = level.grid.width * level.grid.front_factor * estimator_.henderson(level.grid, b, u);
    const auto [refine, coarsen] = *shock_thresholds_;
    indicator(b, 0) = select(inside, keep(modes > Pack(coarsen), refine_ / refine * modes), indicator(b, 0));
  }
}

double Estimates::iteration_change(LevelSpan solved) {
  Pack sum(0);
  for (const Level* level : solved) {
    const std::optional<PointState> weights = weights_for(*level);
    for_each_batch("change", level->grid.batches, [&](int b) {
      if (!xsimd::any(level->controlled(b))) return;
      const Pack change =
          level->magnification_of(b) * distance_from_end(*level, b, level->previous_end[b], weights);
      sum += keep(level->controlled(b), change * change);
    });
  }
  return std::sqrt(hierarchy_.ranks().sum(lane_sum(sum)));
}

double Estimates::over_leaves(Field OfLevel::* estimate, int level) {
  const Grid& grid = hierarchy_[level].grid;
  const Field& values = (*this)[level].*estimate;
  Pack sum(0);
  for (int b = 0; b < grid.batches; ++b) sum += keep(grid.leaf[b], values(b, 0) * values(b, 0));
  return std::sqrt(hierarchy_.ranks().sum(lane_sum(sum)));
}

double Estimates::over_leaves(Field OfLevel::* estimate) {
  double sum = 0;
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l) sum += std::pow(over_leaves(estimate, l), 2);
  return std::sqrt(sum);
}

}  // namespace coppice
