#include "simulation/balance.hpp"

#include <cmath>

#include "fields/launch.hpp"

namespace coppice {
namespace {

/// A variable that starts at zero, and stays there up to round-off, still needs a scale for its balance. It
/// gets this share of its typical magnitude, which a variable that does grow soon exceeds.
constexpr double kShareAtRest = 1e-3;

void measure_totals(const Hierarchy& hierarchy, Statistics& statistics) {
  const int depth = hierarchy.depth();
  for (int c = 0; c < hierarchy[0].grid.components; ++c) {
    Pack total(0);
    Pack magnitude(0);
    for (int l = 0; l < depth; ++l) {
      const Grid& grid = hierarchy[l].grid;
      const Field& u = hierarchy[l].state;
      for_each_batch("totals", grid.batches, [&](int b) {
        const Pack integral =
            keep(grid.leaf[b], grid.mass[b].integral(c, grid.points, &u(b, c * grid.points)));
        total += integral;
        magnitude += abs(integral);
      });
    }
    statistics.totals_final[c] = xsimd::hadd(total);
    statistics.magnitude[c] = std::max(statistics.magnitude[c], xsimd::hadd(magnitude));
  }
}

void measure_minima(const Equation& equation, const Hierarchy& hierarchy, Statistics& statistics) {
  const std::vector<int>& positive = equation.traits().positive;
  if (positive.empty()) return;
  std::vector<Pack> primitive(hierarchy.finest().grid.entries());  // no level has a higher degree
  State<kMaxComponents> least;
  least.fill(Pack(HUGE_VAL));
  for (int l = 0, depth = hierarchy.depth(); l < depth; ++l) {
    const Grid& grid = hierarchy[l].grid;
    for_each_batch("minima", grid.batches, [&](int b) {
      equation.to_primitive(grid.points, hierarchy[l].state[b], primitive.data());
      for (std::size_t k = 0; k < positive.size(); ++k) {
        Pack here = least[k];
        for (int i = 0; i < grid.points; ++i) here = min(here, primitive[positive[k] * grid.points + i]);
        least[k] = select(grid.leaf[b], here, least[k]);
      }
    });
  }
  for (std::size_t k = 0; k < positive.size(); ++k)
    statistics.minima[k] = std::min(statistics.minima[k], -greatest(-least[k]));
}

}  // namespace

void open_balance(const Equation& equation, const Domain& domain, const Hierarchy& hierarchy,
                  Statistics& statistics) {
  for (auto* sums :
       {&statistics.totals_final, &statistics.inflow, &statistics.produced, &statistics.magnitude})
    sums->assign(equation.components(), 0);
  statistics.minima.assign(equation.traits().positive.size(), HUGE_VAL);
  measure_totals(hierarchy, statistics);
  measure_minima(equation, hierarchy, statistics);
  statistics.totals_initial = statistics.totals_final;
  for (int c = 0; c < equation.components(); ++c) {
    if (statistics.magnitude[c] == 0)
      statistics.magnitude[c] = kShareAtRest * domain.scales()[c] * domain.volume();
  }
}

void add_to_balance(const Equation& equation, const Hierarchy& hierarchy, const Stepper& stepper,
                    Statistics& statistics) {
  for (int l = 0, depth = hierarchy.depth(); l < depth; ++l) {
    for (int c = 0; c < equation.components(); ++c) {
      statistics.produced[c] += stepper.produced(l, c);
      statistics.inflow[c] += hierarchy[l].dg.inflow(hierarchy[l].slab.applied_flux, c);
    }
  }
  measure_totals(hierarchy, statistics);
  measure_minima(equation, hierarchy, statistics);
}

}  // namespace coppice
