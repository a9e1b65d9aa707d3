#include "simulation/guards.hpp"

#include <cmath>

#include "coppice/detail/equation_interface.hpp"
#include "fields/launch.hpp"

namespace coppice {
namespace {

/// How far |u| may exceed its data. A scalar law obeys a maximum principle, of which overshoots use a small
/// part. A system, or a law that piles up at a wall, has none, and only an instability reaches
/// kGrowthOfSystems.
constexpr double kGrowthOfScalars = 10;
constexpr double kGrowthOfSystems = 1e12;
/// A Neumann end or a reaction can feed the solution without bound, and a medium that varies can gather it.
/// Then only the overflow of its norms is near.
constexpr double kAlmostInfinite = 1e150;

/// The last iteration of a step that converges changes less than this fraction of what the step did.
constexpr double kConvergedFraction = 0.1;
/// The first iteration changes more, by about a tenth of the step at a shock that is well captured.
constexpr double kFractionOfFirst = 0.2;
/// A standing shock changes little in a step. So the change of a step counts as at least that of moving a
/// jump by this fraction of a node spacing.
constexpr double kMinMove = 0.1;

/// A solution that grows by e in this fraction of the time so far has found the time of its singularity to as
/// many digits.
constexpr double kTimeScaleOfSingularity = 1e-9;
/// A step follows the growth if the step times the growth rate is between these bounds. A much longer step
/// rests on an unstable state.
constexpr double kMinGrowthInStep = 1e-4;
constexpr double kMaxGrowthInStep = 10;
/// Growth that takes more than this fraction of the time so far to gain a factor e is not why a step breaks
/// down.
constexpr double kTimeScaleOfRunaway = 1e-3;

double max_allowed(const Problem& problem, double data_bound) {
  const EquationTraits& traits = problem.equation->traits();
  const bool gathers = traits.has_flux && !traits.advective && (traits.uses_coordinates || problem.area);
  if (problem.has_boundary(BoundaryKind::neumann) || problem.reacts() || gathers) return kAlmostInfinite;
  const bool bounded = problem.equation->components() == 1 && !problem.has_boundary(BoundaryKind::wall);
  return (bounded ? kGrowthOfScalars : kGrowthOfSystems) * data_bound;
}

}  // namespace

double max_magnitude(const Hierarchy& hierarchy) {
  Pack result(0);
  for (const Level* level : hierarchy.in_use()) {
    for_each_batch("magnitude", level->grid.batches, [&](int b) {
      for (int k = 0; k < level->grid.entries(); ++k)
        result = max(result, keep(level->grid.active[b], abs(level->state(b, k))));
    });
  }
  return hierarchy.ranks().max(lane_max(result));
}

double raise_data_bound(LevelSpan solved, double bound) {
  double source = 0;
  for (const Level* level : solved) source = std::max(source, level->dg.sources().max_value());
  // On a side of a rectangle, the finer levels may see data that the coarsest misses.
  for (const Level* level : solved) bound = std::max(bound, level->dg.boundary_data().max_value());
  return bound + solved[0]->slab.step() * source;
}

void check_growth(const Problem& problem, LevelSpan solved, double data_bound) {
  const Pack limit(max_allowed(problem, data_bound));
  for (std::size_t k = solved.size(); k-- > 0;) {  // the finest first, which locates a fault best
    const Grid& grid = solved[k]->grid;
    const Field& u = solved[k]->slab.u.back();
    const auto check = [&, entries = grid.entries()](int b) {
      Pack largest(0);
      Pack sum(0);  // unlike a maximum, it keeps what is not a number
      for (int k = 0; k < entries; ++k) largest = max(largest, abs(u(b, k))), sum += u(b, k);
      const Mask beyond = grid.leaf[b] & ((largest > limit) | xsimd::isnan(sum));
      if (!xsimd::any(beyond)) return;
      const Point location = grid.centre(b * kLanes + first_lane(beyond));
      if (std::isfinite(lane(sum, first_lane(beyond))))
        throw Breakdown(Breakdown::Cause::blow_up, "the solution blows up", location);
      throw Breakdown(Breakdown::Cause::not_finite, "the solution is not finite", location);
    };
    grid.ranks().together([&] { for_each_batch("check_growth", grid.batches, check); });
  }
}

bool is_singular(double growth, double step, double time) {
  return growth * time * kTimeScaleOfSingularity > 1 && growth * step < kMaxGrowthInStep;
}

bool runs_away(double growth, double step, double time) {
  return growth * time * kTimeScaleOfRunaway > 1 && growth * step > kMinGrowthInStep;
}

void check_convergence(const Level& level, int iterations) {
  const Grid& grid = level.grid;
  const Field& end = level.slab.u.back();
  Pack by_iteration(0);
  Pack by_step(0);
  Pack size(0);
  int worst = 0;
  double maximum = 0;
  for_each_batch("convergence", grid.batches, [&](int b) {
    const Mass::OfBatch norm = grid.norm[b];
    Pack here(0);
    for (int i = 0; i < grid.points; ++i) {
      here += keep(grid.leaf[b], norm.times(i, abs(end(b, i) - level.previous_end(b, i))));
      by_step += keep(grid.leaf[b], norm.times(i, abs(end(b, i) - level.state(b, i))));
      size = max(size, keep(grid.leaf[b], norm.total(0) * abs(end(b, i))));
    }
    by_iteration += here;
    for (int l = 0; xsimd::any(here > Pack(maximum)) && l < kLanes; ++l) {
      if (lane(here, l) > maximum) maximum = lane(here, l), worst = b * kLanes + l;
    }
  });
  const Ranks& ranks = grid.ranks();
  std::array changes{lane_sum(by_step), lane_sum(by_iteration)};
  ranks.sum(changes);
  const double scale = std::max(changes[0], kMinMove * ranks.max(lane_max(size)) / (grid.degree + 1));
  if (changes[1] > (iterations > 1 ? kConvergedFraction : kFractionOfFirst) * scale)
    throw Breakdown(Breakdown::Cause::no_convergence, "the iteration does not converge",
                    ranks.point_of_max(maximum, maximum > 0 ? grid.centre(worst) : Point{}));
}

}  // namespace coppice
