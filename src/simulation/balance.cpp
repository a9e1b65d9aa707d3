#include "simulation/balance.hpp"

#include <cmath>

#include "fields/launch.hpp"
#include "physics/equations.hpp"

namespace coppice {
namespace {

/// A variable that starts at zero, and stays there up to round-off, still needs a scale for its balance. It
/// gets this fraction of its typical magnitude, which a variable that does grow soon exceeds.
constexpr double kFractionAtRest = 1e-3;
/// Below this fraction of the scale at rest, the integrals over the elements are mere rounding, as they are
/// if each element holds a whole wave.
constexpr double kRoundingOfTotals = 1e-6;

void measure_totals(LevelSpan solved, Statistics& statistics) {
  for (int c = 0; c < solved[0]->grid.components; ++c) {
    Pack total(0);
    Pack magnitude(0);
    for (const Level* level : solved) {
      const Grid& grid = level->grid;
      const Field& u = level->state;
      for_each_batch("totals", grid.batches, [&](int b) {
        const Pack integral =
            keep(grid.leaf[b], grid.mass[b].integral(c, grid.points, &u(b, c * grid.points)));
        total += integral;
        magnitude += abs(integral);
      });
    }
    std::array sums{lane_sum(total), lane_sum(magnitude)};
    solved[0]->grid.ranks().sum(sums);
    statistics.totals_final[c] = sums[0];
    statistics.magnitude[c] = std::max(statistics.magnitude[c], sums[1]);
  }
}

/// What the reactions have produced of a component on the leaves of a level, in the last step.
double produced_by_reactions(const Level& level, int component) {
  const Grid& grid = level.grid;
  Pack sum(0);
  for (int b = 0; grid.produces && b < grid.batches; ++b)
    sum += keep(grid.leaf[b], level.slab.applied_flux(grid.production_row(component), b));
  return lane_sum(sum);
}

void lower_minima(const Equation& equation, LevelSpan solved, std::span<double> minima) {
  const std::vector<int> positive = positive_primitives(equation);
  if (positive.empty()) return;
  thread_local std::vector<Pack> primitive;
  State<kMaxComponents> minimum;
  minimum.fill(Pack(HUGE_VAL));
  for (const Level* level : solved) {
    const Grid& grid = level->grid;
    primitive.resize(grid.entries());
    for_each_batch("minima", grid.batches, [&](int b) {
      equation.to_primitive(grid.points, level->state[b], primitive.data());
      for (std::size_t k = 0; k < positive.size(); ++k) {
        Pack here = minimum[k];
        for (int i = 0; i < grid.points; ++i) here = min(here, primitive[positive[k] * grid.points + i]);
        minimum[k] = select(grid.leaf[b], here, minimum[k]);
      }
    });
  }
  for (std::size_t k = 0; k < positive.size(); ++k) minima[k] = std::min(minima[k], -lane_max(-minimum[k]));
}

}  // namespace

void open_balance(const Equation& equation, const Domain& domain, const Hierarchy& hierarchy,
                  Statistics& statistics) {
  for (auto* sums :
       {&statistics.totals_final, &statistics.inflow, &statistics.produced, &statistics.magnitude})
    sums->assign(equation.components(), 0);
  statistics.minima.assign(positive_primitives(equation).size(), HUGE_VAL);
  measure_totals(hierarchy.in_use(), statistics);
  lower_minima(equation, hierarchy.in_use(), statistics.minima);
  for (double& minimum : statistics.minima) minimum = hierarchy.ranks().min(minimum);
  statistics.totals_initial = statistics.totals_final;
  for (int c = 0; c < equation.components(); ++c) {
    const double at_rest = kFractionAtRest * domain.scales()[c] * domain.volume();
    if (statistics.magnitude[c] <= kRoundingOfTotals * at_rest) statistics.magnitude[c] = at_rest;
  }
}

void ConservationBudget::add_fluxes(LevelSpan solved, const Stepper& stepper) {
  for (const Level* level : solved) {
    for (int c = 0; c < level->grid.components; ++c) {
      produced[c] += stepper.source_integral(*level, c) + produced_by_reactions(*level, c);
      inflow[c] += level->dg.inflow(level->slab.applied_flux, c);
    }
  }
}

void ConservationBudget::add(const Equation& equation, LevelSpan solved, const Stepper& stepper) {
  add_fluxes(solved, stepper);
  lower_minima(equation, solved, minima);
}

void add_to_balance(const Problem& problem, ConservationBudget conservation, LevelSpan solved,
                    Statistics& statistics) {
  const Ranks& ranks = solved[0]->grid.ranks();
  ranks.sum(conservation.produced);
  ranks.sum(conservation.inflow);
  for (std::size_t c = 0; c < statistics.inflow.size(); ++c) {
    statistics.produced[c] += conservation.produced[c];
    statistics.inflow[c] += conservation.inflow[c];
  }
  for (std::size_t k = 0; k < statistics.minima.size(); ++k)
    statistics.minima[k] = std::min(statistics.minima[k], ranks.min(conservation.minima[k]));
  for (std::size_t l = 0; l < conservation.steps.size() && conservation.steps[l] > 0; ++l) {
    statistics.level_steps.resize(std::max(statistics.level_steps.size(), l + 1));
    statistics.level_steps[l] += conservation.steps[l];
  }
  measure_totals(solved, statistics);
  // A vector that leaves through one face and comes back rotated changes its totals by a force that is not
  // recorded.
  for (int c = 0; c < std::ssize(statistics.produced); ++c) {
    if (problem.is_rotated(c))
      statistics.produced[c] =
          statistics.totals_final[c] - statistics.totals_initial[c] - statistics.inflow[c];
  }
}

}  // namespace coppice
