#include "estimators/estimates.hpp"

#include <cmath>

#include "fields/kernel.hpp"
#include "simulation/capture.hpp"

namespace coppice {

Estimates::OfLevel& Estimates::operator[](int level) {
  if (level >= std::ssize(levels_)) levels_.resize(level + 1);
  OfLevel& estimates = levels_[level];
  for (Field* field : {&estimates.space, &estimates.time, &estimates.indicator}) {
    field->resize(hierarchy_[level].grid.batches, 1);
  }
  return estimates;
}

void Estimates::of_state(int level, double time) {
  in_space(level, hierarchy_[level].state);
  (*this)[level].time.fill(0);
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
  Field& space = (*this)[level].space;
  for (int b = 0; b < grid.batches; ++b) space[b][0] = keep(grid.active[b], estimator_.spatial(grid, u[b]));
}

void Estimates::in_time(int l) {
  Level& level = hierarchy_[l];
  const Grid& grid = level.grid;
  const std::span<const Field> u = Slab::at_nodes(level.slab.u);
  const Collocation& nodes = level.slab.collocation();
  const int from = 2 * nodes.count - 1;
  OfLevel& estimates = (*this)[l];
  Pack sum(0);
  for (int b = 0; b < grid.batches; ++b) {
    Pack estimate;
    if (settings_.tolerance) {
      // Two nodes give one mode and no decay, so the initial value joins them.
      const Pack truncation =
          nodes.count > 2 ? estimator_.truncation(grid, b, u, nodes.modal, from)
                          : estimator_.truncation(grid, b, level.slab.u, nodes.modal_with_start, from);
      sum += keep(grid.leaf[b], truncation * truncation);
      estimate = max(truncation, estimator_.distance(grid, u.back()[b], level.previous_end[b]));
    } else {
      estimate = estimator_.temporal(grid, b, u, nodes.modal, level.previous_end);
    }
    estimates.time[b][0] = keep(grid.active[b], estimate);
  }
  estimates.truncation = std::sqrt(xsimd::hadd(sum));
}

void Estimates::indicate(int level, const Field& u, double time) {
  const Grid& grid = hierarchy_[level].grid;
  OfLevel& estimates = (*this)[level];
  switch (settings_.adaptivity.criterion) {
    case Criterion::estimator:
      estimates.indicator.assign(estimates.space);
      // With a tolerance, errors in time call for shorter steps or more nodes, not for smaller elements.
      if (!settings_.tolerance) estimates.indicator.add_scaled(1, estimates.time);
      break;
    case Criterion::henderson:
      for (int b = 0; b < grid.batches; ++b) estimates.indicator[b][0] = estimator_.henderson(grid, u[b]);
      break;
    case Criterion::exact:
      indicate_exact_error(grid, u, time, estimates.indicator);
      break;
    case Criterion::viscosity:
      indicate_viscosity(grid, u, estimates.indicator);
      break;
    case Criterion::none:
      estimates.indicator.fill(1);
  }
}

void Estimates::indicate_exact_error(const Grid& grid, const Field& u, double time, Field& indicator) const {
  for (int slot = 0; slot < grid.size(); ++slot) {
    indicator.at(slot, 0) = error_l2(capture_element(grid, u, slot), settings_.problem, time);
  }
}

/// The paper's sensor, whether or not its viscosity is in use.
void Estimates::indicate_viscosity(const Grid& grid, const Field& u, Field& indicator) const {
  const Equation& equation = *settings_.problem.equation;
  WaveSpeeds speeds;
  speeds.evaluate(equation, grid, u);
  Field viscosity;
  viscosity.resize(grid.batches, grid.points);
  make_modal_viscosity(equation, grid, settings_.space.shocks)->evaluate(u, speeds, 0, viscosity);
  for (int b = 0; b < grid.batches; ++b) indicator[b][0] = viscosity[b][0];
}

double Estimates::iteration_change() {
  Pack sum(0);
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l) {
    const Level& level = hierarchy_[l];
    for (int b = 0; b < level.grid.batches; ++b) {
      const Pack change = estimator_.distance(level.grid, level.slab.u.back()[b], level.previous_end[b]);
      sum += keep(level.grid.leaf[b], change * change);
    }
  }
  return std::sqrt(xsimd::hadd(sum));
}

double Estimates::damping_rate() const {
  if (!is_viscous(*settings_.problem.equation)) return 0;
  Pack dissipation(0);
  Pack energy(0);
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l) {
    const Level& level = hierarchy_[l];
    const Grid& grid = level.grid;
    const Variable<> n{grid.points};
    for (int b = 0; b < grid.batches; ++b) {
      PointValues<Variable<>> change;
      PointValues<Variable<>> slope;
      for (int i = 0; i < n; ++i) change[i] = level.slab.u.back()[b][i] - level.state[b][i];
      multiply(grid.element.gradient, n, n, change.data(), slope.data());
      const Pack diffusivity = 4 / (grid.width * grid.width) * level.space.typical_diffusivity(b);
      for (int i = 0; i < n; ++i) {
        dissipation += keep(grid.leaf[b], grid.mass[i] * diffusivity * slope[i] * slope[i]);
        energy += keep(grid.leaf[b], grid.mass[i] * change[i] * change[i]);
      }
    }
  }
  return xsimd::hadd(energy) > 0 ? xsimd::hadd(dissipation) / xsimd::hadd(energy) : 0;
}

double Estimates::over_leaves(Field OfLevel::*estimate, int level) {
  const Grid& grid = hierarchy_[level].grid;
  const Field& values = (*this)[level].*estimate;
  Pack sum(0);
  for (int b = 0; b < grid.batches; ++b) sum += keep(grid.leaf[b], values[b][0] * values[b][0]);
  return std::sqrt(xsimd::hadd(sum));
}

double Estimates::over_leaves(Field OfLevel::*estimate) {
  double sum = 0;
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l) sum += std::pow(over_leaves(estimate, l), 2);
  return std::sqrt(sum);
}

double Estimates::worst_leaf(int level) {
  const Grid& grid = hierarchy_[level].grid;
  const Field& space = (*this)[level].space;
  Pack worst(0);
  for (int b = 0; b < grid.batches; ++b) worst = max(worst, keep(grid.leaf[b], space[b][0]));
  return greatest(worst);
}

double Estimates::worst_leaf_with_boundary_data(int level) {
  const Grid& grid = hierarchy_[level].grid;
  double worst = 0;
  for (const Side side : kSides) {
    if (!hierarchy_[level].space.boundaries().takes_data(side)) continue;
    if (const int slot = grid.end_slot(side); grid.mesh.elements[slot].state == ElementState::leaf)
      worst = std::max(worst, (*this)[level].space.at(slot, 0));
  }
  return worst;
}

}  // namespace coppice
