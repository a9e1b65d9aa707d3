#include "simulation/growth_guard.hpp"

#include <cmath>

#include "runtime/breakdown.hpp"

namespace coppice {
namespace {

/// How far |u| may exceed its data. A scalar law obeys a maximum principle, unless its boundaries let it pile
/// up.
double allowed_growth(const Problem& problem) {
  const auto has = [&](BoundaryKind kind) {
    return problem.left_boundary.kind == kind || problem.right_boundary.kind == kind;
  };
  if (has(BoundaryKind::neumann)) return HUGE_VAL;
  return problem.equation->components() == 1 && !has(BoundaryKind::wall) ? 10 : 1e12;
}

}  // namespace

double greatest_magnitude(const Hierarchy& hierarchy) {
  Pack result(0);
  for (int l = 0; l < hierarchy.depth(); ++l) {
    const Grid& grid = hierarchy[l].grid;
    for (int b = 0; b < grid.batches; ++b) {
      for (int k = 0; k < grid.entries(); ++k)
        result = max(result, keep(grid.active[b], abs(hierarchy[l].state[b][k])));
    }
  }
  return greatest(result);
}

double raise_data_bound(const Hierarchy& hierarchy, double bound) {
  double source = 0;
  for (int l = 0, depth = hierarchy.depth(); l < depth; ++l) {
    source = std::max(source, hierarchy[l].space.sources().greatest_value());
  }
  return std::max(bound, hierarchy[0].space.boundaries().greatest_value()) +
         hierarchy[0].slab.step() * source;
}

void check_growth(const Hierarchy& hierarchy, double data_bound) {
  const double growth = allowed_growth(hierarchy.problem());
  const Pack limit(std::isfinite(growth) ? growth * data_bound : 1e300);
  for (int l = hierarchy.depth() - 1; l >= 0; --l) {
    const Grid& grid = hierarchy[l].grid;
    const int entries = grid.entries();
    for (int b = 0; b < grid.batches; ++b) {
      const Pack* u = hierarchy[l].slab.u.back()[b];
      Pack largest(0);
      Pack sum(0);  // unlike a maximum, it keeps what is not a number
      for (int k = 0; k < entries; ++k) largest = max(largest, abs(u[k])), sum += u[k];
      const Pack beyond = keep(grid.leaf[b] & ((largest > limit) | xsimd::isnan(sum)), Pack(1));
      if (!xsimd::any(beyond > Pack(0))) continue;
      int first = 0;
      while (lane(beyond, first) == 0) ++first;
      throw Breakdown(
          std::isfinite(lane(grid.mean(u), first)) ? "the solution blows up" : "the solution is not finite",
          grid.x(b * kLanes + first, 0));
    }
  }
}

void check_convergence(const Hierarchy& hierarchy) {
  const Level& finest = hierarchy[hierarchy.depth() - 1];
  const Grid& grid = finest.grid;
  Pack by_iteration(0);
  Pack by_step(0);
  Pack size(0);
  int worst = 0;
  double most = 0;
  for (int b = 0; b < grid.batches; ++b) {
    const Pack* end = finest.slab.u.back()[b];
    Pack here(0);
    for (int i = 0; i < grid.points; ++i) {
      here += keep(grid.active[b], grid.mass[i] * abs(end[i] - finest.previous_end[b][i]));
      by_step += keep(grid.active[b], grid.mass[i] * abs(end[i] - finest.state[b][i]));
      size = max(size, keep(grid.active[b], abs(end[i])));
    }
    by_iteration += here;
    for (int l = 0; xsimd::any(here > Pack(most)) && l < kLanes; ++l) {
      if (lane(here, l) > most) most = lane(here, l), worst = b * kLanes + l;
    }
  }
  // A standing shock changes little in a step, so the scale is at least that of moving a jump by a node.
  const double scale = std::max(xsimd::hadd(by_step), 0.1 * greatest(size) * grid.width / grid.points);
  if (xsimd::hadd(by_iteration) > 0.1 * scale)
    throw Breakdown("the iteration does not converge", grid.x(worst, 0));
}

}  // namespace coppice
