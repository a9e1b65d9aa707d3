#include "simulation/reaction_monitor.hpp"

#include <algorithm>
#include <cmath>

#include "fields/launch.hpp"

namespace coppice {
namespace {

/// The reactions of the initial state are compared with those of one that has grown by this fraction.
constexpr double kTrialGrowth = 1e-3;

/// Rounding leaves kRoundingOfEstimates times the solution in the estimates of a step. Once magnified, that
/// must stay below kFractionOfRounding times the aim, which is about the budget of a short step.
constexpr double kRoundingOfEstimates = 1e-15;
constexpr double kFractionOfRounding = 1e-4;

/// Returns Growth::limit. Within `time`, a disturbance that grows at `rate` has changed the growth rate of
/// the reactions by `change`. That change grows with the disturbance, and ends the growth when it reaches
/// `maximum`, the largest rate that the reactions allow.
double limit_of(double rate, double maximum, double change, double time) {
  return change > 0 ? std::clamp(rate * time * maximum / change, 1.0, Growth::kMaxFactor)
                    : Growth::kMaxFactor;
}

Reactivity over_ranks(const Ranks& ranks, const Reactivity& own) {
  return {ranks.max(own.rate), ranks.max(own.growth), ranks.point_of_max(own.growth, own.location)};
}

}  // namespace

/// Gershgorin's bounds, after a scaling that makes each pair of entries equal in size, so that the units of
/// the variables do not matter.
void ReactionMonitor::include(const Grid& grid, const Field& slopes, Reactivity& worst, Field& growth) {
  const int size = grid.components;

  growth.resize(grid.batches, grid.points);
  for_each_batch("reactivity", grid.batches, [&](int b) {
    Pack fastest(0);
    Pack growing(0);
    for (int i = 0; i < grid.points; ++i) {
      const auto entry = [&](int r, int c) { return slopes(b, (r * size + c) * grid.points + i); };
      growth(b, i) = Pack(0);
      for (int r = 0; r < size; ++r) {
        Pack coupling(0);
        Pack feedback(0);  // a pair of opposite signs only oscillates
        for (int c = 0; c < size; ++c) {
          if (c == r) continue;
          const Pack product = entry(r, c) * entry(c, r);
          const Pack magnitude = sqrt(abs(product));
          coupling += magnitude;
          feedback += keep(product > Pack(0), magnitude);
        }
        fastest = max(fastest, keep(grid.leaf[b], abs(entry(r, r)) + coupling));
        growth(b, i) = max(growth(b, i), keep(grid.leaf[b], entry(r, r) + feedback));
      }
      growing = max(growing, growth(b, i));
    }
    worst.rate = std::max(worst.rate, lane_max(fastest));
    if (!(lane_max(growing) > worst.growth)) return;
    worst.growth = lane_max(growing);
    worst.location = grid.centre(b * kLanes + first_lane(growing == Pack(worst.growth)));
  });
}

Reactivity ReactionMonitor::reactivity(LevelSpan solved) {
  Reactivity worst;
  for (Level* level : solved)
    include(level->grid, level->dg.reaction_slopes(0, level->state), worst, scratch_[0]);
  return over_ranks(solved[0]->grid.ranks(), worst);
}

double ReactionMonitor::change_of_growth(const Grid& grid, const Field& slopes, const Field& before) {
  Reactivity ignored;
  include(grid, slopes, ignored, scratch_[1]);
  Pack change(0);
  for (int k = 0; k < before.size(); ++k) change = max(change, abs(scratch_[1].data()[k] - before.data()[k]));
  return grid.ranks().max(lane_max(change));
}

Pack ReactionMonitor::squared_norm(const Grid& grid, int batch, const Field& u) const {
  Pack sum(0);
  for (int c = 0, k = 0; c < grid.components; ++c) {
    Pack squares(0);
    for (int i = 0; i < grid.points; ++i, ++k)
      squares += grid.norm[batch].times(k, u(batch, k) * u(batch, k));
    sum += keep(grid.leaf[batch], weights_[c] * weights_[c] * squares);
  }
  return sum;
}

double ReactionMonitor::squared_norm(const Grid& grid, const Field& u) const {
  Pack sum(0);
  for (int b = 0; b < grid.batches; ++b) sum += squared_norm(grid, b, u);
  return grid.ranks().sum(lane_sum(sum));
}

void ReactionMonitor::halve(const Slab& slab) {
  slab.interpolate(0.5, halves_[0]);
  halves_[1].assign(halves_[0]);
  halves_[0].add_scaled(-1, slab.u[0]);
  halves_[1].add_scaled(-1, slab.u.back());
}

void ReactionMonitor::magnify(LevelSpan solved, double remaining, double aim, double foreseen) {
  for (Level* level : solved) {
    const Grid& grid = level->grid;
    const Slab& slab = level->slab;
    Reactivity worst;
    level->magnification.clear();
    include(grid, level->dg.reaction_slopes(0, slab.u[0]), worst, scratch_[0]);
    if (worst.growth == 0) continue;
    include(grid, level->dg.reaction_slopes(0, slab.u.back()), worst, scratch_[1]);
    halve(slab);
    for (int b = 0; b < grid.batches; ++b) {
      Pack maximum(0);
      Pack change(0);
      for (int i = 0; i < grid.points; ++i) {
        maximum = max(maximum, scratch_[0](b, i));
        change = max(change, abs(scratch_[1](b, i) - scratch_[0](b, i)));
      }
      const Pack ratio = squared_norm(grid, b, halves_[1]) / squared_norm(grid, b, halves_[0]);
      const Mask grows = (ratio > Pack(1)) & (maximum > Pack(0));
      const Pack rate = min(log(select(grows, ratio, Pack(1))) / slab.step(), maximum);
      const Pack by_time = exp(min(rate * remaining, Pack(std::log(Growth::kMaxFactor))));
      const Pack by_change = rate * slab.step() * maximum / change;
      const Pack by_rounding =
          kFractionOfRounding / kRoundingOfEstimates * aim / sqrt(squared_norm(grid, b, slab.u.back()));
      level->magnification.push_back(
          select(grows, max(min(min(by_time, by_change) / foreseen, by_rounding), Pack(1)), Pack(1)));
    }
  }
}

double ReactionMonitor::norm_at_end(LevelSpan solved) const {
  double sum = 0;
  for (const Level* level : solved) sum += squared_norm(level->grid, level->slab.u.back());
  return std::sqrt(sum);
}

Growth ReactionMonitor::growth(LevelSpan solved, Reactivity& at_end) {
  at_end = {};
  at_end_.resize(solved.size());
  for (std::size_t k = 0; Level * level : solved)
    include(level->grid, level->dg.reaction_slopes(level->slab.nodes(), level->slab.u.back()), at_end,
            at_end_[k++]);
  at_end = over_ranks(solved[0]->grid.ranks(), at_end);
  const double maximum = at_end.growth;

  const double step = solved[0]->slab.step();
  std::array<double, 2> halves{};  // the squares of the changes in each half of the step
  for (const Level* level : solved) {
    halve(level->slab);
    // A level with a shorter step counts as if it had gone on alike over the whole one.
    const double steps = step / level->slab.step();
    const double first = steps * steps * squared_norm(level->grid, halves_[0]);
    halves[0] += first;
    halves[1] += std::lerp(first, steps * steps * squared_norm(level->grid, halves_[1]), steps);
  }
  if (!(halves[0] > 0 && halves[1] > 0)) return {};
  const double rate = std::min(std::log(halves[1] / halves[0]) / step, maximum);
  if (!(rate > 0)) return {rate};
  double change = 0;
  for (std::size_t k = 0; Level * level : solved) {
    const Field& slopes = level->dg.reaction_slopes(level->slab.nodes(), level->slab.u[0]);
    change =
        std::max(change, step / level->slab.step() * change_of_growth(level->grid, slopes, at_end_[k++]));
  }
  return {rate, limit_of(rate, maximum, change, step)};
}

Growth ReactionMonitor::initial_growth(const Grid& grid, LevelOperator& dg, const Field& u,
                                       double diffusivity) {
  const int n = grid.points;
  dg.set_times(std::array{0.0});
  Reactivity worst;
  const Field& slopes = dg.reaction_slopes(0, u);
  include(grid, slopes, worst, scratch_[0]);
  Pack gain(0);
  for (int b = 0; b < grid.batches; ++b) {
    for (int r = 0; r < grid.components; ++r) {
      Pack own = -diffusivity * grid.squared_gradient(b, u[b] + r * n);
      for (int k = 0; k < grid.entries(); ++k)
        own += grid.norm[b].times(k, u(b, r * n + k % n) * slopes(b, r * grid.entries() + k) * u(b, k));
      gain += keep(grid.leaf[b], weights_[r] * weights_[r] * own);
    }
  }
  if (!(lane_sum(gain) > 0 && worst.growth > 0)) return {};
  const double rate = std::min(lane_sum(gain) / squared_norm(grid, u), worst.growth);
  Field grown;
  grown.assign_scaled(1 + kTrialGrowth, u);
  const double change = change_of_growth(grid, dg.reaction_slopes(0, grown), scratch_[0]);
  return {rate, limit_of(rate, worst.growth, change, kTrialGrowth / rate)};
}

}  // namespace coppice
