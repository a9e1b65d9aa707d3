#include "space/domain.hpp"

#include <algorithm>

#include "space/shared/find_timeline.hpp"
#include "space/shared/initial_state.hpp"

namespace coppice {
namespace {

/// Scales need only be right to a small factor, so few samples will do. These are the samples along each axis
/// in one, two and three dimensions.
constexpr std::array kScaleSamples{257, 65, 25};

struct Sample {
  PointInTime at;
  PointState u;
};

std::vector<Sample> take_samples(const Problem& problem) {
  PointList points;
  for (const Point& point : problem.points_within(kScaleSamples[problem.dimension() - 1])) points.add(point);
  std::vector<PointState> states(points.size());
  InitialState(problem, {}).at(points.coordinates(), states.data());
  std::vector<Sample> samples(states.size());
  for (int k = 0; k < points.size(); ++k) samples[k] = {{points[k]}, states[k]};
  return samples;
}

/// The scale of a variable is its largest magnitude. But a variable may start at zero, as momentum often
/// does, and then grows to about its flux divided by the wave speed.
PointState initial_scales(const Problem& problem, const std::vector<Sample>& samples) {
  const int components = problem.equation->components();
  PointState scales{};
  PointState fluxes{};
  double speed = 0;
  for (int axis = 0; axis < problem.dimension(); ++axis) {
    for (const auto& [at, u] : samples) {
      PointState f{};
      const Vector normal = outward_normal(upper_side(axis));
      flux(*problem.equation, u.data(), at, f.data(), normal);
      speed = std::max(speed, wave_speed(*problem.equation, u.data(), at, normal));
      for (int c = 0; c < components; ++c) {
        scales[c] = std::max(scales[c], std::abs(u[c]));
        fluxes[c] = std::max(fluxes[c], std::abs(f[c]) / problem.capacity_at(at.point.x, c));
      }
    }
  }
  for (int c = 1; c < components && speed > 0; ++c) scales[c] = std::max(scales[c], fluxes[c] / speed);
  return scales;
}

}  // namespace

Domain::Domain(const Problem& problem) : problem_(problem) {
  const std::vector<Sample> samples = take_samples(problem);
  scales_ = initial_scales(problem, samples);
  const int components = problem.equation->traits().diffuses_apart ? problem.equation->components() : 1;
  for (const auto& [at, u] : samples) {
    for (int c = 0; c < components; ++c) {
      const double here = std::max(coppice::diffusivity(*problem.equation, u.data(), at, c), 0.0);
      diffusivity_ = std::min(diffusivity_, here / problem.capacity_at(at.point.x, c));
    }
  }
}

Timeline Domain::timeline(double end) const { return find_timeline({problem_, scales_}, end); }

}  // namespace coppice
