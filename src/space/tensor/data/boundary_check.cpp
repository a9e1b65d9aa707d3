#include "space/tensor/data/boundary_check.hpp"

#include "basis/lagrange.hpp"
#include "space/tensor/lines.hpp"

namespace coppice::tensor {
namespace {

/// This many points on a side of a rectangle find a feature of about 1/700 of its length.
constexpr double kProbesOfSide = 1024;
/// The data are also checked this fraction of the run earlier or later. A feature that leaves a face within
/// that time is misplaced to either side in turn, so its errors do not add up.
constexpr double kFractionOfStay = 0.125;

/// The probes along one axis of a face: the nodes' own quadrature rule, repeated on several pieces of the
/// edge. For smooth data it adds no error of its own.
Rule probes_of(const Problem& problem, const Grid& grid) {
  const double across = grid.is_curved
                            ? std::pow(static_cast<double>(grid.mesh.extent), 1.0 / grid.dimension())
                            : problem.domain.max_length() / grid.width;
  const double nodes = std::round(across) * grid.degree;
  const double wanted = std::pow(kProbesOfSide, 1.0 / (grid.dimension() - 1));
  const int pieces = std::max(static_cast<int>(wanted / nodes) + 1, 2);
  const Rule& rule = grid.element.rule;
  Rule probes;
  for (int k = 0; k < pieces * grid.n; ++k) {
    const int piece = k / grid.n;
    probes.nodes.push_back((2 * piece + 1 + rule.nodes[k % grid.n]) / pieces - 1);
    probes.weights.push_back(rule.weights[k % grid.n] / (2 * pieces));
  }
  return probes;
}

}  // namespace

BoundaryCheck::BoundaryCheck(const InitialState& state, const Grid& grid, const LevelOperator& dg)
    : state_(state),
      grid_(grid),
      dg_(dg),
      probes_(probes_of(state.problem, grid)),
      weights_(
          multiply_along_axes<double>({probes_.size(), 1, probes_.weights}, grid.dimension() - 1, {1.0})),
      to_probes_(for_kernels(interpolation_matrix(grid.element.rule.nodes, probes_.nodes))),
      on_nodes_(state.problem, grid),
      on_probes_(state.problem, grid, probes_.nodes) {}

void BoundaryCheck::find_demands(const BoundaryData& data, int face, const Field& u, Demands& demands) const {
  const Face& of_face = grid_.boundary_faces[face];
  BoundaryRule::Inside inside{.width = grid_.depth(of_face)};
  for (int c = 0; c < grid_.components; ++c) inside.value[c] = grid_.mean(u, of_face.slot, c);
  demands.assign(data.size() / grid_.boundary_faces.size(), {});
  for (int point = face * static_cast<int>(demands.size()); auto& demand : demands) {
    const auto& [rule, given] = data.at(0, point);
    if (rule->boundary.has(BoundaryKind::dirichlet)) {
      demand.value = rule->imposed(given, inside.value);
      for (int c = 0; c < grid_.components; ++c) demand.value[c] -= inside.value[c];
    }
    if (rule->boundary.has(BoundaryKind::neumann))
      demand.slope = rule->gradient(given, data.where(point, 0), inside);
    ++point;
  }
}

BoundaryCheck::Miss BoundaryCheck::compare(PointState ByKind<PointState>::* kind, int component,
                                           double area) const {
  std::vector<double> values(at_nodes_.size());
  std::ranges::transform(at_nodes_, values.begin(),
                         [&](const auto& demand) { return (demand.*kind)[component]; });
  values = multiply_along_axes(to_probes_, grid_.dimension() - 1, std::move(values));
  Miss miss;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double difference = (at_probes_[k].*kind)[component] - values[k];
    miss.integral += area * weights_[k] * difference;
    miss.norm += area * weights_[k] * difference * difference;
  }
  return {std::abs(miss.integral), std::sqrt(miss.norm)};
}

void BoundaryCheck::measure(const Field& u, double time, std::vector<ByKind<Miss>>& misses) {
  on_nodes_.evaluate({&time, 1});
  on_probes_.evaluate({&time, 1});
  misses.assign(grid_.boundary_faces.size() * grid_.components, {});
  for (int face = 0; face < std::ssize(grid_.boundary_faces); ++face) {
    if (!on_nodes_.takes_data(grid_.boundary_faces[face])) continue;
    find_demands(on_nodes_, face, u, at_nodes_);
    find_demands(on_probes_, face, u, at_probes_);
    const double area = grid_.area(grid_.boundary_faces[face]);
    for (int c = 0; c < grid_.components; ++c)
      misses[face * grid_.components + c] = {compare(&ByKind<PointState>::value, c, area),
                                             compare(&ByKind<PointState>::slope, c, area)};
  }
}

/// An error in the data reaches about one node spacing into the domain. But its integral acts as a point
/// source for the whole run, which spreads over the volume that waves and diffusion reach.
void BoundaryCheck::raise(const Field& u, double time, double speed, double duration, Field& missed) {
  if (!state_.problem.has_boundary_data()) return;
  std::vector<ByKind<Miss>> now, at_other_time;
  grid_.ranks().together([&] {
    measure(u, time, now);
    measure(u, time + (time < duration / 2 ? kFractionOfStay : -kFractionOfStay) * duration, at_other_time);
  });
  if (!grid_.ranks().any(!grid_.boundary_faces.empty())) return;
  const double diffusivity = dg_.max_diffusivity(u, time);
  for (int k = 0; k < std::ssize(now); ++k) {
    const Face& face = grid_.boundary_faces[k / grid_.components];
    const double depth = grid_.depth(face) / grid_.n;
    const double across = std::sqrt(diffusivity * duration) + depth;
    const double reached = std::min(std::pow(across, grid_.dimension() - 1) * (across + speed * duration),
                                    state_.problem.volume());
    const auto lasting = [&](Miss ByKind<Miss>::* kind) {
      return std::min((now[k].*kind).integral, (at_other_time[k].*kind).integral);
    };
    const double error =
        std::sqrt(depth) * (now[k].value.norm + depth * now[k].slope.norm) +
        duration / std::sqrt(reached) *
            (speed * lasting(&ByKind<Miss>::value) + diffusivity * lasting(&ByKind<Miss>::slope));
    double& largest = missed.at(face.slot, 0);
    largest = std::max(largest, state_.units.weights[k % grid_.components] * error);
  }
}

}  // namespace coppice::tensor
