#include "space/shared/mean_exchange.hpp"

#include <algorithm>
#include <vector>

#include "physics/equations.hpp"
#include "physics/point_state.hpp"
#include "runtime/breakdown.hpp"

namespace coppice {
namespace {

/// The share of the difference between two means that is exchanged doubles from round to round, up to a
/// quarter. An element takes part in four exchanges at most along each axis, so no mean becomes an extremum.
constexpr double kMaxExchange = 0.25;
constexpr int kGrowingRounds = 28;
constexpr int kFullRounds = 8;

/// The first variable that is not positive, or -1.
int violated_variable(const Equation& equation, const PointState& mean) {
  PointState primitive{};
  to_primitive(equation, mean.data(), primitive.data());
  for (const int variable : equation.traits().positive) {
    if (!(primitive[variable] > 0)) return variable;
  }
  return -1;
}

PointState masses_of(const Grid& grid, int slot) {
  PointState masses{};
  for (int c = 0; c < grid.components; ++c) masses[c] = lane(grid.mass[slot / kLanes].total(c), slot % kLanes);
  return masses;
}

/// The means of every slot and every ghost.
std::vector<PointState> all_means(const Grid& grid, const Field& u) {
  std::vector<PointState> means(grid.size());
  for (int slot = 0; slot < grid.size(); ++slot) {
    for (int c = 0; c < grid.components; ++c) means[slot][c] = grid.mean(u, slot, c);
  }
  grid.mesh.add_ghosts(means);
  return means;
}

}  // namespace

void exchange_means(const Equation& equation, const Grid& grid, Field& u) {
  const std::vector<Element>& elements = grid.mesh.elements;
  std::vector<PointState> masses(grid.size());
  for (int slot = 0; slot < grid.size(); ++slot) masses[slot] = masses_of(grid, slot);
  grid.mesh.add_ghosts(masses);
  const std::vector<PointState> means = all_means(grid, u);
  std::vector<int> bad;
  for (int slot = 0; slot < std::ssize(means); ++slot) {
    if (violated_variable(equation, means[slot]) >= 0) bad.push_back(slot);
  }

  // All exchanges of a round start from the same means, so a mirrored solution is mended in the mirrored way.
  std::vector<PointState> mended = means;
  for (int round = 0; grid.ranks().any(!bad.empty()); ++round) {
    const double fraction =
        std::min(std::ldexp(1.0, round - kGrowingRounds), 1.0) * kMaxExchange / grid.dimension();
    if (round > kGrowingRounds + kFullRounds) {
      grid.ranks().together([&] {
        if (bad.empty()) return;
        const int variable = violated_variable(equation, mended[bad[0]]);
        throw Breakdown(Breakdown::Cause::not_physical,
                        "the " + equation.traits().primitive[variable] + " is not positive",
                        grid.centre(bad[0]));
      });
    }
    const std::vector<PointState> before = mended;
    std::vector<int> touched = bad;
    for (const int slot : bad) {
      for (const int other : grid.neighbours(slot)) {
        const bool frozen = !elements[slot].active();  // belongs to no balance
        if (other == kNoElement || (!frozen && elements[other].state != elements[slot].state)) continue;
        for (int c = 0; c < grid.components; ++c) {
          const double lighter = std::min(masses[slot][c], masses[other][c]);
          const double change = fraction * (before[other][c] - before[slot][c]);
          mended[slot][c] += lighter / masses[slot][c] * change;
          if (!frozen) mended[other][c] -= lighter / masses[other][c] * change;
        }
        touched.push_back(other);
      }
    }
    grid.mesh.add_ghosts(mended);
    for (int ghost = grid.size(); ghost < std::ssize(mended); ++ghost) touched.push_back(ghost);
    std::sort(touched.begin(), touched.end());
    touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
    std::erase_if(touched, [&](int slot) { return violated_variable(equation, mended[slot]) < 0; });
    bad = touched;
  }

  for (int slot = 0; slot < grid.size(); ++slot) {
    for (int k = 0; k < grid.entries(); ++k)
      u.at(slot, k) += mended[slot][k / grid.points] - means[slot][k / grid.points];
  }
}

/// All exchanges start from the same means, so a mirrored solution is mended in the mirrored way.
void mend_means(const Grid& grid, int component, std::span<const Bounded> elements, Field& u) {
  struct Exchange {
    int slot;
    int other;
    PointState amounts;
  };
  std::vector<Exchange> exchanges;
  struct Ghost {
 PointState means;
 double mass;
};
 std::vector<Ghost> of_ghosts(grid.mesh.ghosts());
  for (int ghost = 0; const int host : grid.mesh.hosts) {
    for (int c = 0; c < grid.components; ++c) of_ghosts[ghost].means[c] = grid.mean(u, host, c);
 of_ghosts[ghost++].mass = masses_of(grid, host)[component];
  }
  of_ghosts = grid.mesh.halo.carry(of_ghosts);
  const auto mean_of = [&](int k, int c) {
    return k < grid.size() ? grid.mean(u, k, c) : of_ghosts[k - grid.size()].means[c];
  };
  const auto mass_of = [&](int k) { return k < grid.size() ? masses_of(grid, k)[component] : of_ghosts[k - grid.size()].mass; };
  for (const auto& [slot, low, high] : elements) {
    const double mean = grid.mean(u, slot, component);
    const double need = std::clamp(mean, low, high) - mean;
    if (need == 0) continue;
    const std::span<const int> others = grid.neighbours(slot);
    std::array<double, kAllSides.size()> mixed{};  // the mass that may be mixed on each side
    double offer = 0;
    for (std::size_t side = 0; side < others.size(); ++side) {
      const int other = others[side];
      if (other == kNoElement || grid.mesh.elements[other].state != ElementState::leaf) continue;
      const double difference = mean_of(other, component) - mean;
      if (difference * need > 0) mixed[side] = std::min(mass_of(slot), mass_of(other));
      offer += mixed[side] * difference;
    }
    for (std::size_t side = 0; side < others.size(); ++side) {
      if (mixed[side] == 0) continue;
      const double fraction = std::min(need * mass_of(slot) / offer, kMaxExchange / grid.dimension());
      Exchange& exchange = exchanges.emplace_back(Exchange{slot, others[side], {}});
      for (int c = 0; c < grid.components; ++c)
        exchange.amounts[c] = fraction * mixed[side] * (mean_of(exchange.other, c) - mean_of(slot, c));
    }
  }
  std::vector<PointState> taken(of_ghosts.size());
  for (const auto& [slot, other, amounts] : exchanges) {
    if (other >= grid.size()) taken[other - grid.size()] = amounts;
    for (int c = 0; c < grid.components; ++c) {
      grid.shift(u, slot, c, amounts[c]);
      if (other < grid.size()) grid.shift(u, other, c, -amounts[c]);
    }
  }
  for (int ghost = 0; const PointState& amounts : grid.mesh.halo.carry(taken)) {
    for (int c = 0; c < grid.components; ++c) grid.shift(u, grid.mesh.hosts[ghost], c, -amounts[c]);
    ++ghost;
  }
}

}  // namespace coppice
