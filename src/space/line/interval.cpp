#include "space/line/interval.hpp"

#include <algorithm>
#include <cmath>

#include "space/line/line_space.hpp"

namespace coppice::line {
namespace {

/// Scales need only be right to a small factor, so few samples will do.
constexpr int kScaleSamples = 257;
constexpr int kBoundaryIntervals = 16;

/// A variable that starts at zero, as momentum often does, reaches about its flux over the wave speed.
PointState initial_scales(const Problem& problem) {
  std::vector<double> places(kScaleSamples);
  for (int k = 0; k < kScaleSamples; ++k)
    places[k] = std::lerp(problem.left, problem.right, (k + 0.5) / kScaleSamples);
  std::vector<PointState> states(kScaleSamples);
  InitialState(problem, {}).at(places, states.data());

  const int components = problem.equation->components();
  PointState scales{};
  PointState fluxes{};
  double speed = 0;
  for (const PointState& u : states) {
    PointState f{};
    flux(*problem.equation, u.data(), f.data());
    speed = std::max(speed, wave_speed(*problem.equation, u.data()));
    for (int c = 0; c < components; ++c) {
      scales[c] = std::max(scales[c], std::abs(u[c]));
      fluxes[c] = std::max(fluxes[c], std::abs(f[c]));
    }
  }
  for (int c = 1; c < components && speed > 0; ++c) scales[c] = std::max(scales[c], fluxes[c] / speed);
  return scales;
}

class Interval final : public Domain {
 public:
  explicit Interval(const Problem& problem) : problem_(problem), scales_(initial_scales(problem)) {}

  [[nodiscard]] double volume() const override { return problem_.length(); }
  [[nodiscard]] const PointState& scales() const override { return scales_; }

  [[nodiscard]] double boundary_scale(double end) const override {
    double scale = 0;
    for (const auto& [boundary, x] :
         {std::pair{&problem_.left_boundary, problem_.left}, {&problem_.right_boundary, problem_.right}}) {
      if (boundary->kind != BoundaryKind::dirichlet) continue;
      const StateFunction& state =
          boundary->data.empty() || !boundary->data[0] ? problem_.exact : boundary->data;
      for (int k = 0; k <= kBoundaryIntervals && !state.empty(); ++k)
        scale = std::max(scale, std::abs(state[0](x, end * k / kBoundaryIntervals)));
    }
    return scale;
  }

  [[nodiscard]] std::unique_ptr<Space> discretize(const LevelShape& base, const SpaceOptions& options,
                                                  const TransferOptions& transfer) const override {
    return std::make_unique<LineSpace>(problem_, base, options, transfer, scales_);
  }

 private:
  const Problem& problem_;
  PointState scales_;
};

}  // namespace

std::unique_ptr<Domain> make_interval(const Problem& problem) { return std::make_unique<Interval>(problem); }

}  // namespace coppice::line
