#include "control/accuracy_control.hpp"

#include <algorithm>
#include <cmath>

namespace coppice {
namespace {

// Measured limits of SI(1): unresolved modes grow once λ Δt (P + 1)² / h exceeds about 3 M, unless Δt λ² / ν
// is small.
constexpr double kConvectiveLimit = 2.5;
constexpr double kViscousLimit = 4;
/// At a shock a wave crosses this many node spacings in a step.
constexpr double kShockCfl = 0.8;
constexpr int kLeastSteps = 8;
/// Shares of the end time and of the stable step. The first lets a step close in on a jump in the data. The
/// second keeps too few given iterations from stalling a run.
constexpr double kShortestStep = 1e-14;
constexpr double kShortestForIteration = 0.01;
constexpr double kMostGrowth = 1.5;
constexpr double kMostShrinking = 0.25;

/// The estimates are high by about this factor, so a step may exceed its budget by as much.
constexpr double kLeeway = 5;
/// A leaf this many times above the threshold for refinement has spoilt its step.
constexpr double kFarTooCoarse = 10;
constexpr int kMostRejections = 20;
/// No step can be more accurate than this share of the solution's norm.
constexpr double kLeastBudget = 2e-15;

constexpr int kLeastNodes = 3;
constexpr int kMostNodes = 8;

/// Whether diffusion reaches further than the spacing of the points within the step.
bool is_stiff(const Level& level) {
  const Grid& grid = level.grid;
  Pack diffusivity(0);
  for (int b = 0; b < grid.batches; ++b)
    diffusivity = max(diffusivity, keep(grid.active[b], level.space.typical_diffusivity(b)));
  return level.slab.step() * greatest(diffusivity) * std::pow(grid.points / grid.width, 2) > 1;
}

}  // namespace

double AccuracyControl::step_size(double speed) const {
  const double longest = settings_.time.end / kLeastSteps;
  const Grid& finest = hierarchy_[hierarchy_.depth() - 1].grid;
  if (state_.at_shock) return std::min(kShockCfl * finest.width / (finest.points * speed), longest);
  const double wanted = state_.step > 0 ? state_.step : std::min(0.2 * finest.width / speed, longest / 10);
  return std::min({wanted, stable_step(speed), longest});
}

double AccuracyControl::stable_step(double speed) const {
  // A diffusion matrix does not count: it leaves the density of a gas undamped.
  const double viscosity = settings_.problem.equation->traits().viscosity;
  double size = HUGE_VAL;
  for (int l = 0, depth = hierarchy_.depth(); l < depth && speed > 0; ++l) {
    const Grid& grid = hierarchy_[l].grid;
    const double reach = kConvectiveLimit * nodes_for(l) * grid.width / (grid.points * grid.points);
    size = std::min(size, (reach + kViscousLimit * viscosity / speed) / speed);
  }
  return size;
}

int AccuracyControl::nodes_for(int level) const {
  if (!plan_.free_nodes || state_.nodes.empty()) return plan_.levels[level].nodes;
  const auto end = state_.nodes.begin() + std::min<std::ptrdiff_t>(level + 1, std::ssize(state_.nodes));
  return *std::max_element(state_.nodes.begin(), end);
}

/// The coarsest of many levels does not resolve the solution, so its first values would mislead the others.
/// Their error does not fall with the step either, so it needs free cycles.
Start AccuracyControl::start() const {
  return hierarchy_.depth() > 2 || state_.at_shock || settings_.method.cycles ? Start::predictor
                                                                              : Start::fmg1;
}

void AccuracyControl::begin(double step) {
  for (int l = 0; l < hierarchy_.depth(); ++l) hierarchy_.set_nodes(l, nodes_for(l));
  step_ = step;
  // The errors of the steps add up until the end, or until diffusion has removed them.
  const double share = step * (1 / settings_.time.end + state_.damping);
  const double tolerance = std::max(plan_.tolerance, state_.unresolved);
  budget_ = std::max(tolerance * std::clamp(share, 1e-5, 0.2), kLeastBudget * plan_.norm);
  iteration_ = {budget_, std::max(budget_, 0.03 * state_.space_error), std::max(budget_, 0.3 * tolerance)};
}

const std::optional<int>& AccuracyControl::given_iterations() const {
  return hierarchy_.depth() > 1 ? settings_.method.cycles : settings_.method.sweeps;
}

int AccuracyControl::usual_iterations() const {
  const int sweeps = 2 * hierarchy_[0].slab.nodes() - 2;
  const int cycles = state_.at_shock ? 1 : plan_.cycles;
  return given_iterations().value_or(hierarchy_.depth() > 1 ? cycles : std::max(sweeps, 2));
}

bool AccuracyControl::keep_iterating(int done) {
  const int usual = usual_iterations();
  if (state_.at_shock) return done < usual;
  if (done > 0) iteration_.add(estimates_.iteration_change());
  if (given_iterations()) return done < usual;
  const bool undamped_sweeps = hierarchy_.depth() == 1 && settings_.problem.equation->traits().viscosity == 0;
  if (done < (undamped_sweeps ? hierarchy_[0].slab.nodes() + 1 : 2)) return true;  // fewer are less stable
  return iteration_.worth_another() && done < (settings_.time.is_free() ? 4 : 10) * usual;
}

AccuracyControl::Verdict AccuracyControl::judge(double time, double speed, int rejections) {
  double truncation = 0;
  for (int l = 0; l < hierarchy_.depth() && !state_.at_shock; ++l) {
    estimates_[l].truncation =
        std::hypot(estimates_[l].truncation, kLeeway * forcing_.of(hierarchy_[l], time, speed));
    truncation = std::hypot(truncation, estimates_[l].truncation);
  }
  const bool truncated = truncation > kLeeway * budget_;
  const bool missed = truncated || (!state_.at_shock && iteration_.excess() > kLeeway);
  const double shortest = kShortestStep * settings_.time.end;
  const double shortest_for_iteration =
      given_iterations()
          ? kShortestForIteration * std::min(stable_step(speed), settings_.time.end / kLeastSteps)
          : shortest;
  const bool repeat = missed && step_ > 1.5 * (truncated ? shortest : shortest_for_iteration);
  const int order = std::max(2 * hierarchy_[hierarchy_.depth() - 1].slab.nodes() - 2, 2);
  const double for_iteration = std::max(factor_for_iteration(speed), shortest_for_iteration / step_);
  const bool too_coarse = review_space();
  const double for_truncation = std::pow(0.5 * budget_ / review_nodes(), 1.0 / order);
  state_.step =
      step_ * std::clamp(std::min(for_truncation, for_iteration), kMostShrinking, repeat ? 0.7 : kMostGrowth);
  state_.step = std::max(state_.step, shortest);

  if (too_coarse && rejections < kMostRejections) return Verdict::refine_and_repeat;
  if (repeat && settings_.time.is_free() && rejections < kMostRejections) return Verdict::repeat;
  state_.hit_step_limit = state_.hit_step_limit || missed;
  return Verdict::accept;
}

/// Part of the iteration's work does not shrink with the step. So an iteration that is slow, but converges,
/// makes the step no shorter than a share of the stable one.
double AccuracyControl::factor_for_iteration(double speed) const {
  if (given_iterations() || iteration_.excess() > 1) return std::pow(0.5 / iteration_.excess(), 1.0 / 5);
  const double factor = std::sqrt(1.5 * usual_iterations() / std::max(iteration_.count(), 1));
  return std::max(factor, std::min(0.4 * stable_step(speed) / step_, 1.2));
}

bool AccuracyControl::review_space() {
  const int depth = hierarchy_.depth();
  const double refine = adaptivity_.thresholds(state_.unresolved).refine;
  bool too_coarse = false;
  for (int l = 0; l < std::min(depth, adaptivity_.depth_limit() - 1); ++l) {
    // What enters through a boundary has no refined zone ahead of it, and its errors stay.
    too_coarse = too_coarse || estimates_.worst_leaf(l) > kFarTooCoarse * refine ||
                 estimates_.worst_leaf_with_boundary_data(l) > refine;
  }
  const bool at_limit = depth == adaptivity_.depth_limit();
  const double unresolved = at_limit ? estimates_.over_leaves(&Estimates::OfLevel::space, depth - 1) : 0;
  state_.unresolved = std::max(unresolved, 0.9 * state_.unresolved);
  state_.hit_depth_limit = state_.hit_depth_limit || unresolved > kLeeway * plan_.tolerance;
  state_.at_shock = plan_.discontinuous || (at_limit && hierarchy_[depth - 1].space.has_shock());
  state_.space_error = estimates_.over_leaves(&Estimates::OfLevel::space);
  state_.damping = estimates_.damping_rate();
  return too_coarse && settings_.adaptivity.criterion == Criterion::estimator;
}

/// The two finest levels keep the planned nodes at least: they set the stable step, and the accuracy within a
/// step, on which boundaries and frozen elements draw.
double AccuracyControl::review_nodes() {
  const int depth = hierarchy_.depth();
  double without_remedy = 0;
  state_.nodes.resize(depth);
  for (int l = 0; l < depth; ++l) {
    const double error = estimates_[l].truncation;
    const int planned = plan_.levels[l].nodes;
    const int least = l + 2 >= depth ? planned : std::max(kLeastNodes, planned - 2);
    int nodes = hierarchy_[l].slab.nodes();
    if (!plan_.free_nodes || nodes >= std::min(planned + 1, kMostNodes)) {
      without_remedy = std::hypot(without_remedy, error);
    } else if (error > 0.3 * budget_) {
      ++nodes;
    }
    if (error < 1e-5 * budget_) --nodes;
    state_.nodes[l] = state_.at_shock ? std::min(planned, kLeastNodes) : std::max(nodes, least);
  }
  // Across a stiff face between different nodes, the cycles leave an error that falls slowly and adds up.
  for (int l = depth - 2; l >= 0; --l) {
    if (is_stiff(hierarchy_[l])) state_.nodes[l] = nodes_for(l + 1);
  }
  return without_remedy;
}

}  // namespace coppice
