#include "simulation/accuracy_control.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "space/tune.hpp"

namespace coppice {
namespace {

const double kTimeShare = tune("THETAT", 1);
const double kIterationShare = tune("THETAI", 1);
const double kShareOfUnresolved = tune("KAPPAT", 1);
const double kCrossings = tune("CROSS", 0.7);
const double kShockCfl = tune("SHOCKCFL", 0.8);
const int kUsualCycles = static_cast<int>(tune("CYC", 3));
const bool kDebug = tune("DEBUG", 0) > 0;
constexpr int kLeastNodes = 3;
constexpr int kMostNodes = 8;

}  // namespace

double AccuracyControl::step_size(double crossing_time) const {
  const double end = settings_.time.end;
  const int points = hierarchy_[hierarchy_.depth() - 1].grid.points;
  if (at_shock()) return std::min(kShockCfl * crossing_time / points, end / 8);
  const double wanted = state_.step > 0 ? state_.step : std::min(0.2 * crossing_time, end / 100);
  return std::min({wanted, kCrossings * crossing_time, end / 8});
}

Start AccuracyControl::start() const {
  return hierarchy_.depth() > tune("FMGDEPTH", 2) || at_shock() ? Start::predictor : Start::fmg1;
}

void AccuracyControl::begin(double step) {
  step_ = step;
  const double tolerance = std::max(plan_.tolerance, state_.unresolved);
  budget_ = std::max(tolerance * std::max(step / settings_.time.end, 1e-5), 2e-15 * plan_.norm);
  for (int l = 0; plan_.free_nodes && l < hierarchy_.depth(); ++l) {
    int nodes = l < std::ssize(state_.nodes) ? state_.nodes[l] : plan_.levels[l].nodes;
    if (l > 0) nodes = std::max(nodes, hierarchy_[l - 1].slab.nodes());
    hierarchy_.set_nodes(l, nodes);
  }
}

int AccuracyControl::usual_iterations() const {
  const int depth = hierarchy_.depth();
  if (depth > 1) return settings_.method.cycles.value_or(at_shock() ? static_cast<int>(tune("SHOCKCYC", 1)) : kUsualCycles);
  return settings_.method.sweeps.value_or(2 * hierarchy_[0].slab.nodes() - (at_shock() ? 2 : 0));
}

bool AccuracyControl::keep_iterating(int done) {
  const int usual = usual_iterations();
  const bool fixed = at_shock() || (hierarchy_.depth() > 1 ? settings_.method.cycles : settings_.method.sweeps);
  iterations_ = done;
  if (done == 0) {
    iteration_error_ = usual_error_ = 0;
    return usual > 0;
  }
  if (at_shock()) return done < usual;
  const double previous = std::exchange(change_, estimates_.iteration_change());
  const double contraction = done > 1 && previous > 0 ? change_ / previous : 1;
  iteration_error_ = change_ * std::min(1.0, std::max(2 * contraction, 0.05)) / kIterationShare;
  if (kDebug) std::fprintf(stderr, " %.1e", change_);
  if (done <= usual) usual_error_ = iteration_error_ * std::pow(std::min(contraction, 0.5), usual - done);
  if (fixed) return done < usual;
  if (iteration_error_ <= budget_) return false;
  const bool contracts = done <= usual || contraction < 0.9;
  return contracts && done < (free_steps() ? 3 : 10) * usual;
}

bool AccuracyControl::review_space() {
  const int depth = hierarchy_.depth();
  const double refine = adaptivity_.thresholds(state_.unresolved).refine;
  bool too_coarse = false;
  const bool has_shock = hierarchy_[depth - 1].space.has_shock();
  for (int l = 0; l < depth; ++l) {
    if (l + 1 < adaptivity_.depth_limit()) too_coarse = too_coarse || estimates_.worst_leaf(l) > 30 * refine;
  }
  const bool at_limit = depth == adaptivity_.depth_limit();
  const double error = at_limit ? estimates_.over_leaves(&Estimates::OfLevel::space, depth - 1) : 0;
  state_.unresolved = std::max(error, 0.9 * state_.unresolved);
  state_.hit_depth_limit = state_.hit_depth_limit || error > 3 * plan_.tolerance;
  state_.at_shock = plan_.discontinuous || (has_shock && at_limit);
  return too_coarse && settings_.adaptivity.criterion == Criterion::estimator && !settings_.adaptivity.refine;
}

double AccuracyControl::review_nodes() {
  const int depth = hierarchy_.depth();
  double stuck = 0;
  state_.nodes.resize(depth);
  for (int l = 0; l < depth; ++l) {
    const double error = estimates_[l].truncation / kTimeShare;
    int& nodes = state_.nodes[l] = hierarchy_[l].slab.nodes();
    if (kDebug) std::fprintf(stderr, " [M%d n%d %.0e]", nodes, hierarchy_[l].grid.active_count, error);
    if (at_shock()) {
      nodes = plan_.discontinuous ? plan_.levels[l].nodes : kLeastNodes;
    } else if (!plan_.free_nodes || nodes >= std::min(plan_.levels[l].nodes + 1, kMostNodes)) {
      stuck = std::hypot(stuck, error);
    } else if (error > 0.3 * budget_) {
      ++nodes;
    }
    if (!at_shock() && error < 1e-4 * budget_ && nodes > kLeastNodes) --nodes;
  }
  return stuck;
}

AccuracyControl::Verdict AccuracyControl::judge(int rejections) {
  const bool too_coarse = review_space();
  const double stuck = review_nodes();
  double truncation = 0;
  for (int l = 0; l < hierarchy_.depth(); ++l) truncation = std::hypot(truncation, estimates_[l].truncation / kTimeShare);
  if (kDebug) std::fprintf(stderr, " dt %.2e budget %.1e it %d err %.1e coarse %d\n", step_, budget_, iterations_, iteration_error_, too_coarse);

  const int order = 2 * hierarchy_[hierarchy_.depth() - 1].slab.nodes() - 2;
  const double for_truncation = std::pow(0.5 * budget_ / stuck, 1.0 / std::max(order, 2));
  const double for_iteration = std::pow(0.5 * budget_ / usual_error_, 1.0 / 6);
  const bool missed = !at_shock() && std::max(truncation, iteration_error_) > 5 * budget_;
  state_.step = step_ * std::clamp(std::min({for_truncation, for_iteration, missed ? 0.7 : 1.5}), 0.25, 1.5);

  if (too_coarse && rejections < 20) return Verdict::refine_and_repeat;
  if (missed && free_steps() && rejections < 20) return Verdict::repeat;
  state_.hit_step_limit = state_.hit_step_limit || missed;
  return Verdict::accept;
}

}  // namespace coppice
