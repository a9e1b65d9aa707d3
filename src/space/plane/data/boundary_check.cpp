#include "space/plane/data/boundary_check.hpp"

#include "basis/lagrange.hpp"

namespace coppice::plane {
namespace {

/// This many points along a side find a feature of about 1/700 of its length.
constexpr int kProbesOfSide = 1024;
/// Of the duration. A feature that leaves an edge within this time is misplaced to either side in turn, so
/// its errors do not add up.
constexpr double kFractionOfStay = 0.125;

/// The rule of the nodes on several pieces of an edge, which adds no error of its own for smooth data.
Rule probes_of(const PlaneGrid& grid) {
  const Position nodes = std::max(grid.level.across(0), grid.level.across(1)) * grid.degree;
  const int pieces = static_cast<int>(std::max<Position>(kProbesOfSide / nodes + 1, 2));
  const Rule& rule = grid.element.rule;
  Rule probes;
  for (int k = 0; k < pieces * grid.n; ++k) {
    const int piece = k / grid.n;
    probes.nodes.push_back((2 * piece + 1 + rule.nodes[k % grid.n]) / pieces - 1);
    probes.weights.push_back(rule.weights[k % grid.n] / pieces);
  }
  return probes;
}

}  // namespace

BoundaryCheck::BoundaryCheck(const InitialState& state, const PlaneGrid& grid, const LevelOperator& dg)
    : state_(state),
      grid_(grid),
      dg_(dg),
      probes_(probes_of(grid)),
      to_probes_(for_kernels(interpolation_matrix(grid.element.rule.nodes, probes_.nodes))),
      on_nodes_(state.problem, grid),
      on_probes_(state.problem, grid, probes_.nodes) {}

void BoundaryCheck::find_demands(const BoundaryData& data, const std::vector<BoundaryData::Point>& points,
                             int edge, const Field& u, double time, std::vector<Demand>& demands) const {
  const auto [slot, side] = grid_.edges[edge];
  BoundaryRule::Inside inside{.width = grid_.widths[axis_of(side)]};
  for (int c = 0; c < grid_.components; ++c) inside.value[c] = grid_.mean(u, slot, c);
  const int count = static_cast<int>(points.size()) / data.edges();
  demands.assign(count, {});
  for (int k = 0; k < count; ++k) {
    const auto& [rule, given] = points[edge * count + k];
    if (rule->boundary.has(BoundaryKind::dirichlet)) {
      demands[k][0] = rule->imposed(given, inside.value);
      for (int c = 0; c < grid_.components; ++c) demands[k][0][c] -= inside.value[c];
    }
    if (rule->boundary.has(BoundaryKind::neumann))
      demands[k][1] = rule->gradient(given, data.site(edge * count + k, time), inside);
  }
}

BoundaryCheck::Miss BoundaryCheck::compare(int kind, int component, double length) const {
  Miss miss;
  for (int k = 0; k < probes_.size(); ++k) {
    double difference = demands_[1][k][kind][component];
    for (int i = 0; i < grid_.n; ++i) difference -= to_probes_(k, i) * demands_[0][i][kind][component];
    miss.integral += length / 2 * probes_.weights[k] * difference;
    miss.norm += length / 2 * probes_.weights[k] * difference * difference;
  }
  return {std::abs(miss.integral), std::sqrt(miss.norm)};
}

void BoundaryCheck::measure(const Field& u, double time, std::vector<std::array<Miss, 2>>& misses) {
  on_nodes_.evaluate(time, points_[0]);
  on_probes_.evaluate(time, points_[1]);
  misses.assign(static_cast<std::size_t>(on_nodes_.edges()) * grid_.components, {});
  for (int edge = 0; edge < on_nodes_.edges(); ++edge) {
    const Side side = grid_.edges[edge].side;
    if (std::ranges::none_of(state_.problem.parts(side), &Boundary::takes_data)) continue;
    find_demands(on_nodes_, points_[0], edge, u, time, demands_[0]);
    find_demands(on_probes_, points_[1], edge, u, time, demands_[1]);
    const double length = grid_.widths[1 - axis_of(side)];
    for (int c = 0; c < grid_.components; ++c)
      misses[edge * grid_.components + c] = {compare(0, c, length), compare(1, c, length)};
  }
}

/// What is missed reaches about one node deep. But its integral acts as a point source for the whole run,
/// which spreads over the area that waves and diffusion reach.
void BoundaryCheck::raise(const Field& u, double time, double speed, double duration, Field& missed) {
  if (!state_.problem.has_boundary_data()) return;
  grid_.ranks().together([&] {
    measure(u, time, now_);
    measure(u, time + (time < duration / 2 ? kFractionOfStay : -kFractionOfStay) * duration, another_time_);
  });
  if (!grid_.ranks().any(on_nodes_.edges() > 0)) return;
  const double diffusivity = dg_.max_diffusivity(u, time);
  const double depth = grid_.spacing();
  const double across = std::sqrt(diffusivity * duration) + depth;
  const double of_source =
      duration / std::sqrt(std::min(across * (across + speed * duration), grid_.domain.volume()));

  for (int k = 0; k < std::ssize(now_); ++k) {
    const auto lasting = [&](int kind) {
      return std::min(now_[k][kind].integral, another_time_[k][kind].integral);
    };
    const double error = std::sqrt(depth) * (now_[k][0].norm + depth * now_[k][1].norm) +
                         of_source * (speed * lasting(0) + diffusivity * lasting(1));
    double& maximum = missed.at(grid_.edges[k / grid_.components].slot, 0);
    maximum = std::max(maximum, state_.units.weights[k % grid_.components] * error);
  }
}

}  // namespace coppice::plane
