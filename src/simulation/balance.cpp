#include "simulation/balance.hpp"

#include <cmath>

#include "fields/kernel.hpp"

namespace coppice {
namespace {

void measure_totals(const Hierarchy& hierarchy, Statistics& statistics) {
  const int depth = hierarchy.depth();
  for (int c = 0; c < hierarchy[0].grid.components; ++c) {
    Pack total(0);
    Pack magnitude(0);
    for (int l = 0; l < depth; ++l) {
      const Grid& grid = hierarchy[l].grid;
      for (int b = 0; b < grid.batches; ++b) {
        const Pack integral =
            keep(grid.leaf[b], grid.width * grid.mean(hierarchy[l].state[b] + c * grid.points));
        total += integral;
        magnitude += abs(integral);
      }
    }
    statistics.totals_final[c] = xsimd::hadd(total);
    statistics.magnitude[c] = std::max(statistics.magnitude[c], xsimd::hadd(magnitude));
  }
}

void measure_minima(const Hierarchy& hierarchy, Statistics& statistics) {
  const Equation& equation = *hierarchy.problem().equation;
  const std::vector<int>& positive = equation.traits().positive;
  if (positive.empty()) return;
  PointValues<Variable<>, kMaxComponents> primitive;
  State<kMaxComponents> least;
  least.fill(Pack(HUGE_VAL));
  for (int l = 0, depth = hierarchy.depth(); l < depth; ++l) {
    const Grid& grid = hierarchy[l].grid;
    for (int b = 0; b < grid.batches; ++b) {
      equation.to_primitive(grid.points, hierarchy[l].state[b], primitive.data());
      for (std::size_t k = 0; k < positive.size(); ++k) {
        for (int i = 0; i < grid.points; ++i) {
          least[k] = select(grid.leaf[b], min(least[k], primitive[positive[k] * grid.points + i]), least[k]);
        }
      }
    }
  }
  for (std::size_t k = 0; k < positive.size(); ++k)
    statistics.minima[k] = std::min(statistics.minima[k], -greatest(-least[k]));
}

}  // namespace

void open_balance(const Hierarchy& hierarchy, const PointState& scales, Statistics& statistics) {
  const int components = hierarchy[0].grid.components;
  for (auto* sums :
       {&statistics.totals_final, &statistics.inflow, &statistics.produced, &statistics.magnitude}) {
    sums->assign(components, 0);
  }
  statistics.minima.assign(hierarchy.problem().equation->traits().positive.size(), HUGE_VAL);
  measure_totals(hierarchy, statistics);
  measure_minima(hierarchy, statistics);
  statistics.totals_initial = statistics.totals_final;
  // A variable that starts at zero and stays there up to round-off still needs a scale.
  for (int c = 0; c < components; ++c) {
    if (statistics.magnitude[c] == 0)
      statistics.magnitude[c] = 1e-3 * scales[c] * hierarchy.problem().length();
  }
}

void add_to_balance(const Hierarchy& hierarchy, const Stepper& stepper, Statistics& statistics) {
  for (int l = 0, depth = hierarchy.depth(); l < depth; ++l) {
    const Grid& grid = hierarchy[l].grid;
    for (int c = 0; c < grid.components; ++c) {
      statistics.produced[c] += stepper.produced(l, c);
      double inflow = 0;
      for (const Side side : kSides) {
        if (!grid.has_boundary(side) || grid.mesh.elements[grid.end_slot(side)].state != ElementState::leaf)
          continue;
        inflow += (side == kLeft ? 1 : -1) * hierarchy[l].slab.applied_flux.at(grid.end_face(side), c);
      }
      statistics.inflow[c] += inflow;
    }
  }
  measure_totals(hierarchy, statistics);
  measure_minima(hierarchy, statistics);
}

}  // namespace coppice
