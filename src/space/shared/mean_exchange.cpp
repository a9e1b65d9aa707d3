#include "space/shared/mean_exchange.hpp"

#include <algorithm>

#include "physics/equations.hpp"
#include "physics/point_state.hpp"

namespace coppice {
namespace {

/// The exchanged fraction of the difference between two means doubles in each of the growing rounds, up to
/// kMaxExchange divided by the dimension. An element takes part in four exchanges at most along each axis, so
/// no mean becomes an extremum.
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
  for (int c = 0; c < grid.components; ++c)
    masses[c] = lane(grid.mass[slot / kLanes].total(c), slot % kLanes);
  return masses;
}

PointState means_of(const Grid& grid, const Field& u, int slot) {
  PointState means{};
  for (int c = 0; c < grid.components; ++c) means[c] = grid.mean(u, slot, c);
  return means;
}

}  // namespace

void exchange_means(const Equation& equation, const Grid& grid, Field& u) {
  const std::vector<Element>& elements = grid.mesh.elements;
  std::vector<PointState> masses(grid.size()), means(grid.size());
  for (int slot = 0; slot < grid.size(); ++slot) {
    masses[slot] = masses_of(grid, slot);
    means[slot] = means_of(grid, u, slot);
  }
  grid.mesh.add_ghosts(masses);
  grid.mesh.add_ghosts(means);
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
    std::erase_if(touched, [&](int slot) { return violated_variable(equation, mended[slot]) < 0; });
    std::ranges::sort(touched);
    bad.assign(touched.begin(), std::ranges::unique(touched).begin());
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
    double mass;         ///< the mass that may be mixed
    PointState amounts;  ///< what `slot` gains; until that is known, the means of `other`
  };
  std::vector<Exchange> exchanges;
  struct Content {
    PointState means;
    double mass;  ///< for the component
  };
  const auto own_content = [&](int slot) {
    return Content{means_of(grid, u, slot), masses_of(grid, slot)[component]};
  };
  std::vector<Content> of_ghosts;
  of_ghosts.reserve(grid.mesh.hosts.size());
  for (const int host : grid.mesh.hosts) of_ghosts.push_back(own_content(host));
  of_ghosts = grid.mesh.halo.carry(of_ghosts);
  for (const auto& [slot, low, high] : elements) {
    const auto [means, mass] = own_content(slot);
    const double need = std::clamp(means[component], low, high) - means[component];
    const std::size_t first = exchanges.size();
    double offer = 0;
    for (const int other : grid.neighbours(slot)) {
      if (other == kNoElement || grid.mesh.elements[other].state != ElementState::leaf) continue;
      const Content next = other < grid.size() ? own_content(other) : of_ghosts[other - grid.size()];
      if (!((next.means[component] - means[component]) * need > 0)) continue;
      exchanges.push_back({slot, other, std::min(mass, next.mass), next.means});
      offer += exchanges.back().mass * (next.means[component] - means[component]);
    }
    for (Exchange& exchange : std::span(exchanges).subspan(first)) {
      const double fraction = std::min(need * mass / offer, kMaxExchange / grid.dimension());
      for (int c = 0; c < grid.components; ++c)
        exchange.amounts[c] = fraction * exchange.mass * (exchange.amounts[c] - means[c]);
    }
  }
  std::vector<PointState> taken(of_ghosts.size());
  for (const auto& [slot, other, mass, amounts] : exchanges) {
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
