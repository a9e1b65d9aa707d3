#include "estimators/estimates.hpp"

#include <cmath>

#include "fields/launch.hpp"
#include "physics/units.hpp"
#include "results/exact_error.hpp"

namespace coppice {

Estimates::OfLevel& Estimates::operator[](int level) {
  if (level >= std::ssize(levels_)) levels_.resize(level + 1);
  OfLevel& estimates = levels_[level];
  for (Field* field : {&estimates.spatial, &estimates.temporal, &estimates.indicator}) {
    field->resize(hierarchy_[level].grid.batches, 1);
  }
  return estimates;
}

void Estimates::of_state(int level, double time) {
  in_space(level, hierarchy_[level].state);
  (*this)[level].temporal.fill(0);
  indicate(level, hierarchy_[level].state, time);
}

void Estimates::of_step(Solved solved, double time) {
  in_time_.clear();
  for (Level* level : solved) {
    const int number = level->grid.mesh.number;
    in_time_.push_back(in_time(*level, number == kLeaves ? on_leaves_ : (*this)[number].temporal));
    if (number == kLeaves) spread_from_leaves(level->grid);
  }
  const int depth = hierarchy_.depth();
  for (int l = 0; l < depth; ++l) in_space(l, hierarchy_[l].slab.u.back());
  for (const Level* level : solved) {
    if (time_is_controlled_ && !problem_.source.empty()) add_sources(*level);
  }
  for (int l = 0; l < depth; ++l) indicate(l, hierarchy_[l].slab.u.back(), time);
}

void Estimates::add_sources(const Level& level) {
  const MeshLevel& mesh = level.grid.mesh;
  level.data.missed_in_space(level.slab.step(), journey_.speed, of_sources_);
  for (int slot = 0; slot < mesh.size(); ++slot) {
    const Origin origin = mesh.number == kLeaves ? mesh.origins[slot] : Origin{mesh.number, slot};
    double& estimate = levels_[origin.level].spatial.at(origin.slot, 0);
    estimate = std::max(estimate, of_sources_.at(slot, 0));
  }
}

/// Only its errors bound a linearised step, so they must also show a wave that the sensor does not see. No
/// variable counts for more than its value, or for more than those that are watched relative to its size.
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
    sizes[c] = greatest(largest);
  }
  return modest_weights(problem_, sizes);
}

Pack Estimates::from_end(const Level& level, int batch, const Field& other,
                         const std::optional<PointState>& weights) {
  const Field& end = level.slab.u.back();
  const Pack of_sensor = estimator_.distance(level.grid, batch, end, other);
  return weights ? max(of_sensor, ErrorEstimator::greatest_distance(level.grid, batch, end, other, *weights))
                 : of_sensor;
}

void Estimates::in_space(int level, const Field& u) {
  const Grid& grid = hierarchy_[level].grid;
  Field& spatial = (*this)[level].spatial;
  for_each_batch("estimate_space", grid.batches, [&](int b) {
    const Mask travels = grid.active[b] & ~hierarchy_[level].in_wake(b);
    spatial(b, 0) = keep(grid.active[b], estimator_.spatial(grid, b, u, journey_, travels));
  });
  if (time_is_controlled_) hierarchy_[level].data.missed_of_coefficients(u, spatial);
}

void Estimates::spread_from_leaves(const Grid& leaves) {
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l) (*this)[l].temporal.fill(0);
  for (int slot = 0; const Origin origin : leaves.mesh.origins)
    levels_[origin.level].temporal.at(origin.slot, 0) = on_leaves_.at(slot++, 0);
}

Estimates::InTime Estimates::in_time(Level& level, Field& temporal) {
  const Grid& grid = level.grid;
  const std::span<const Field> u = Slab::at_nodes(level.slab.u);
  const Collocation& nodes = level.slab.collocation();
  const int from = 2 * nodes.count - 1;
  temporal.resize(grid.batches, 1);
  // Steps that no wave bounds grow until the spectrum in time no longer tells their error.
  const bool by_defect = time_is_controlled_ && level.slab.linearized.nodes() == nodes.count;
  if (by_defect) {
    local_error_.estimate(level.slab);
    for (Field* error : {&local_error_.all, &local_error_.lasting}) error->add_scaled(1, u.back());
  }
  const std::optional<PointState> weights = weights_for(level);
  Pack by_spectrum(0);
  Pack lasting(0);
  Pack all(0);
  for_each_batch("estimate_time", grid.batches, [&](int b) {
    const auto add_to = [&](Pack& squares, const Pack& estimate) {
      const Pack weighted = level.weight_in_time(b) * estimate;
      squares += keep(level.controlled(b), weighted * weighted);
      return estimate;
    };
    Pack estimate;
    if (time_is_controlled_) {
      // Two nodes give one mode and no decay, so the initial value joins them.
      estimate = add_to(by_spectrum, nodes.count > 2 ? estimator_.truncation(grid, b, u, nodes.modal, from)
                                                     : estimator_.truncation(grid, b, level.slab.u,
                                                                             nodes.modal_with_start, from));
      estimate = max(estimate, from_end(level, b, level.previous_end, weights));
    } else {
      estimate = estimator_.temporal(grid, b, u, nodes.modal, level.previous_end);
    }
    if (by_defect) {
      estimate = max(estimate, add_to(lasting, from_end(level, b, local_error_.lasting, weights)));
      add_to(all, from_end(level, b, local_error_.all, weights));
    }
    temporal(b, 0) = keep(grid.active[b], estimate);
  });
  return {std::sqrt(xsimd::hadd(by_spectrum)), std::sqrt(xsimd::hadd(lasting)), std::sqrt(xsimd::hadd(all))};
}

void Estimates::indicate(int level, const Field& u, double time) {
  const Grid& grid = hierarchy_[level].grid;
  OfLevel& estimates = (*this)[level];
  Field& indicator = estimates.indicator;
  switch (criterion_) {
    case Criterion::estimator:
      indicator.assign(estimates.spatial);
      if (!time_is_controlled_) indicator.add_scaled(1, estimates.temporal);
      for (int b = 0; weight_of_wake_ != 1 && b < grid.batches; ++b)
        indicator(b, 0) *= select(hierarchy_[level].in_wake(b), Pack(weight_of_wake_), Pack(1));
      break;
    case Criterion::henderson:
      for_each_batch("henderson", grid.batches,
                     [&](int b) { indicator(b, 0) = estimator_.henderson(grid, b, u); });
      break;
    case Criterion::exact:
      for (int slot = 0; slot < grid.size(); ++slot)
        indicator.at(slot, 0) = sampled_error_l2(grid.snapshot(u, slot), problem_, time);
      break;
    case Criterion::viscosity:
      hierarchy_[level].dg.sense_shocks(u, time, indicator);
      break;
    case Criterion::none:
      indicator.fill(1);
  }
}

double Estimates::iteration_change(Solved solved) {
  Pack sum(0);
  for (const Level* level : solved) {
    const std::optional<PointState> weights = weights_for(*level);
    for_each_batch("change", level->grid.batches, [&](int b) {
      const Pack change = level->weight_in_time(b) * from_end(*level, b, level->previous_end, weights);
      sum += keep(level->controlled(b), change * change);
    });
  }
  return std::sqrt(xsimd::hadd(sum));
}

double Estimates::over_leaves(Field OfLevel::*estimate, int level) {
  const Grid& grid = hierarchy_[level].grid;
  const Field& values = (*this)[level].*estimate;
  Pack sum(0);
  for (int b = 0; b < grid.batches; ++b) sum += keep(grid.leaf[b], values(b, 0) * values(b, 0));
  return std::sqrt(xsimd::hadd(sum));
}

double Estimates::over_leaves(Field OfLevel::*estimate) {
  double sum = 0;
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l) sum += std::pow(over_leaves(estimate, l), 2);
  return std::sqrt(sum);
}

}  // namespace coppice
