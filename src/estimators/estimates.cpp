#include "estimators/estimates.hpp"

#include <cmath>

#include "fields/launch.hpp"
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

void Estimates::of_step(double time) {
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l) {
    in_space(l, hierarchy_[l].slab.u.back());
    in_time(l);
    indicate(l, hierarchy_[l].slab.u.back(), time);
  }
}

void Estimates::in_space(int level, const Field& u) {
  const Grid& grid = hierarchy_[level].grid;
  Field& spatial = (*this)[level].spatial;
  for_each_batch("estimate_space", grid.batches,
                 [&](int b) { spatial(b, 0) = keep(grid.active[b], estimator_.spatial(grid, b, u)); });
}

void Estimates::in_time(int l) {
  Level& level = hierarchy_[l];
  const Grid& grid = level.grid;
  const std::span<const Field> u = Slab::at_nodes(level.slab.u);
  const Collocation& nodes = level.slab.collocation();
  const int from = 2 * nodes.count - 1;
  OfLevel& estimates = (*this)[l];
  Pack sum(0);
  for_each_batch("estimate_time", grid.batches, [&](int b) {
    Pack estimate;
    if (time_is_controlled_) {
      // Two nodes give one mode and no decay, so the initial value joins them.
      const Pack truncation =
          nodes.count > 2 ? estimator_.truncation(grid, b, u, nodes.modal, from)
                          : estimator_.truncation(grid, b, level.slab.u, nodes.modal_with_start, from);
      sum += keep(grid.leaf[b], truncation * truncation);
      estimate = max(truncation, estimator_.distance(grid, b, u.back(), level.previous_end));
    } else {
      estimate = estimator_.temporal(grid, b, u, nodes.modal, level.previous_end);
    }
    estimates.temporal(b, 0) = keep(grid.active[b], estimate);
  });
  estimates.truncation = std::sqrt(xsimd::hadd(sum));
}

void Estimates::indicate(int level, const Field& u, double time) {
  const Grid& grid = hierarchy_[level].grid;
  OfLevel& estimates = (*this)[level];
  Field& indicator = estimates.indicator;
  switch (criterion_) {
    case Criterion::estimator:
      indicator.assign(estimates.spatial);
      if (!time_is_controlled_) indicator.add_scaled(1, estimates.temporal);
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
      hierarchy_[level].dg.sense_shocks(u, indicator);
      break;
    case Criterion::none:
      indicator.fill(1);
  }
}

double Estimates::iteration_change() {
  Pack sum(0);
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l) {
    const Level& level = hierarchy_[l];
    for_each_batch("change", level.grid.batches, [&](int b) {
      const Pack change = estimator_.distance(level.grid, b, level.slab.u.back(), level.previous_end);
      sum += keep(level.grid.leaf[b], change * change);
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
