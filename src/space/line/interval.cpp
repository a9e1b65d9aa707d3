#include "space/line/interval.hpp"

#include <algorithm>
#include <cmath>

#include "space/line/data/timeline.hpp"
#include "space/line/line_space.hpp"

namespace coppice::line {
namespace {

/// Scales need only be right to a small factor, so few samples will do.
constexpr int kScaleSamples = 257;

double sample_place(const Problem& problem, int k) {
  return std::lerp(problem.left, problem.right, (k + 0.5) / kScaleSamples);
}

std::vector<PointState> sample_states(const Problem& problem) {
  std::vector<double> places(kScaleSamples);
  for (int k = 0; k < kScaleSamples; ++k) places[k] = sample_place(problem, k);
  std::vector<PointState> states(kScaleSamples);
  InitialState(problem, {}).at(places, states.data());
  return states;
}

/// A variable that starts at zero, as momentum often does, reaches about its flux over the wave speed.
PointState initial_scales(const Problem& problem, const std::vector<PointState>& states) {
  const int components = problem.equation->components();
  PointState scales{};
  PointState fluxes{};
  double speed = 0;
  for (int k = 0; const PointState& u : states) {
    const Site at{sample_place(problem, k++), 0};
    PointState f{};
    flux(*problem.equation, u.data(), at, f.data());
    speed = std::max(speed, wave_speed(*problem.equation, u.data(), at));
    for (int c = 0; c < components; ++c) {
      scales[c] = std::max(scales[c], std::abs(u[c]));
      fluxes[c] = std::max(fluxes[c], std::abs(f[c]) / problem.capacity_at(at.x, c));
    }
  }
  for (int c = 1; c < components && speed > 0; ++c) scales[c] = std::max(scales[c], fluxes[c] / speed);
  return scales;
}

class Interval final : public Domain {
 public:
  explicit Interval(const Problem& problem) : problem_(problem) {
    const std::vector<PointState> states = sample_states(problem);
    scales_ = initial_scales(problem, states);
    const int components = problem.equation->traits().diffuses_apart ? problem.equation->components() : 1;
    for (int k = 0; k < kScaleSamples; ++k) {
      const double x = sample_place(problem, k);
      for (int c = 0; c < components; ++c)
        diffusivity_ =
            std::min(diffusivity_,
                     std::max(coppice::diffusivity(*problem.equation, states[k].data(), {x, 0}, c), 0.0) /
                         problem.capacity_at(x, c));
    }
  }

  [[nodiscard]] double volume() const override { return problem_.length(); }
  [[nodiscard]] const PointState& scales() const override { return scales_; }
  [[nodiscard]] double diffusivity() const override { return diffusivity_; }
  [[nodiscard]] Timeline timeline(double end) const override {
    return find_timeline({problem_, scales_}, end);
  }

  [[nodiscard]] std::unique_ptr<Space> discretize(const LevelShape& base, const SpaceOptions& options,
                                                  const TransferOptions& transfer) const override {
    return std::make_unique<LineSpace>(problem_, base, options, transfer, scales_);
  }

 private:
  const Problem& problem_;
  PointState scales_{};
  double diffusivity_ = HUGE_VAL;
};

}  // namespace

std::unique_ptr<Domain> make_interval(const Problem& problem) { return std::make_unique<Interval>(problem); }

}  // namespace coppice::line
