#include "space/domain.hpp"

#include <algorithm>

#include "physics/equations.hpp"
#include "space/shared/find_timeline.hpp"
#include "space/shared/initial_state.hpp"

namespace coppice {
namespace {

/// Scales need only be right to a small factor, so few samples will do.
constexpr int kScaleSamples = 257;
constexpr int kScaleSamplesOnEachAxis = 65;

struct Sample {
  PointInTime at;
  PointState u;
};

std::vector<Sample> take_samples(const Problem& problem) {
  const bool plane = problem.dimension() == 2;
  const int columns = plane ? kScaleSamplesOnEachAxis : kScaleSamples;
  std::vector<double> x(plane ? columns * columns : columns);
  std::vector<double> y(plane ? x.size() : 0);
  for (int k = 0; k < std::ssize(x); ++k) {
    const int row = k / columns;
    x[k] = std::lerp(problem.domain.low.x, problem.domain.high.x, (k % columns + 0.5) / columns);
    if (plane) y[k] = std::lerp(problem.domain.low.y, problem.domain.high.y, (row + 0.5) / columns);
  }
  std::vector<PointState> states(x.size());
  InitialState(problem, {}).at(x, y, states.data());
  std::vector<Sample> samples(x.size());
  for (std::size_t k = 0; k < x.size(); ++k)
    samples[k] = {{plane ? Point{x[k], y[k]} : Point{x[k]}}, states[k]};
  return samples;
}

/// A variable that starts at zero, as momentum often does, reaches about its flux over the wave speed.
PointState initial_scales(const Problem& problem, const std::vector<Sample>& samples) {
  const int components = problem.equation->components();
  PointState scales{};
  PointState fluxes{};
  double speed = 0;
  for (int axis = 0; axis < problem.dimension(); ++axis) {
    for (const auto& [at, u] : samples) {
      PointState f{};
      flux(problem.equation->along(axis), u.data(), at, f.data());
      speed = std::max(speed, wave_speed(problem.equation->along(axis), u.data(), at));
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
    for (int c = 0; c < components; ++c)
      diffusivity_ =
          std::min(diffusivity_, std::max(coppice::diffusivity(*problem.equation, u.data(), at, c), 0.0) /
                                     problem.capacity_at(at.point.x, c));
  }
}

Timeline Domain::timeline(double end) const { return find_timeline({problem_, scales_}, end); }

}  // namespace coppice
