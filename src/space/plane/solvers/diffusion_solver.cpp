#include "space/plane/solvers/diffusion_solver.hpp"

#include <cmath>
#include <numeric>

#include "fields/kernel.hpp"
#include "fields/launch.hpp"

namespace coppice::plane {
namespace {

/// Far more than a system needs whose data are finite.
constexpr int kMaxIterations = 10000;

/// A large correction is followed by more sweeps, which damp what its solve has left. So it may leave more
/// than the allowed error, by this power of its size over that.
constexpr double kEasing = 0.1;
/// Of the square of the first residual: the rounding of the iteration.
constexpr double kMinResidual = 1e-28;

/// ν step / h². Up to it, diffusion joins little more than the two sides of a face. A block with open faces
/// is then exact for data that are even about them, as smooth data nearly are. Beyond it, the iteration is
/// faster if the penalty holds the faces of the block.
constexpr double kMaxForOpenFaces = 0.05;

template <class Size>
[[gnu::always_inline]] inline PointValues<Size> times(Size n, const std::vector<double>& row,
                                                      const Pack& factor) {
  PointValues<Size> result;
  for (int k = 0; k < n; ++k) result[k] = row[k] * factor;
  return result;
}

}  // namespace

/// Each parity has a loop of its own, so that its weights stay in registers.
template <class Size>
[[gnu::noinline]] void DiffusionSolver::set_traces(Size n, int batch, const Pack* modes) {
  const PointValues<Size> values = times(n, basis_->end_values, Pack(1));
  const PointValues<Size> slopes = times(n, basis_->end_slopes, coefficient(batch));
  Pack* traces = traces_[batch];
  const auto for_each_line = [&](int begin, int end, auto emit) __attribute__((always_inline)) {
    const auto along = [&](const Pack* x, int step, Pack* lower) __attribute__((always_inline)) {
      Pack value = values[begin] * x[begin * step], slope = slopes[begin] * x[begin * step];
      for (int k = begin + 1; k < end; ++k)
        value += values[k] * x[k * step], slope += slopes[k] * x[k * step];
      emit(value, lower), emit(slope, lower + n);
    };
#pragma GCC unroll 1
    for (int line = 0, count = n; line < count; ++line) {
      along(modes + line * n, 1, traces + line);
      along(modes + line, n, traces + 4 * n + line);
    }
  };
  for_each_line(0, (n + 1) / 2, [](const Pack& even, Pack* lower) { *lower = even; });
  for_each_line((n + 1) / 2, n, [n](const Pack& odd, Pack* lower) {
    const Pack even = *lower;
    *lower = even - odd, lower[2 * n] = even + odd;
  });
}

/// A boundary that holds the value acts as a mirror image of the opposite sign.
DiffusionSolver::Face DiffusionSolver::face(int batch, Side side) const {
  const PlaneGrid::Beyond& beyond = grid_.beyond(batch, side);
  const Pack a = coefficient(batch);
  const Mask inner = beyond.exists & grid_.active[batch];
  const Pack penalty =
      keep(inner, 0.5 * penalty_ * (a + grid_.across(system_->coefficients, batch, side)[0]));
  Face result{penalty, penalty, keep(inner, Pack(0.5)), keep(inner, Pack(0.5))};
  if (!beyond.has_boundary) return result;
  boundaries_.for_each_lane(batch, side, [&](int l, int edge) {
    const Boundaries::Hold& hold = boundaries_.hold(edge, system_->component);
    lane(result.penalty, l) =
        lane(a, l) * (hold.held ? 2 * penalty_ : hold.leak / grid_.metric(axis_of(side)));
    lane(result.fraction, l) = hold.held ? 1 : 0;
  });
  return result;
}

template <class Size>
[[gnu::noinline]] Pack DiffusionSolver::couple(Size n, int batch) {
  const Pack a = coefficient(batch);
  Pack product(0);
  for (const Side side : kSides) {
    const double scale = scales_[axis_of(side)];
    const Face& terms = faces_[batch][side];
    // The diagonal has the terms that an element's own values add on a held face.
    const Pack penalty = scale * (terms.penalty - basis_->penalty * a);
    const Pack fraction = scale * (terms.fraction - (holds_faces() ? 0.5 : 0));
    const Pack penalty_beyond = scale * terms.penalty_beyond, share_beyond = scale * terms.share_beyond;
    const Pack* own = traces_[batch] + 2 * n * side;
    const Gather next = grid_.across(traces_, batch, side);
    const int facing = 2 * n * opposite(side);
    Pack* sums = couplings_[batch] + 4 * n * axis_of(side);
    const auto for_each_mode = [&](auto emit) __attribute__((always_inline)) {
      Pack of_slopes(0);
      for (int k = 0; k < n; ++k) {
        const Pack value = own[k], slope = own[n + k], beyond = next[facing + k];
        const Pack outflow = penalty * value - fraction * slope +
                             (share_beyond * next[facing + n + k] - penalty_beyond * beyond);
        const Pack jump = share_beyond * beyond - fraction * value;
        product += outflow * value, of_slopes += jump * slope;
        emit(outflow, sums + k), emit(a * jump, sums + n + k);
      }
      product += of_slopes;
    };
    if (is_upper(side)) {
      for_each_mode([n](const Pack& upper, Pack* sum) {
        const Pack lower = *sum;
        *sum = upper + lower, sum[2 * n] = upper - lower;
      });
    } else {
      for_each_mode([](const Pack& lower, Pack* sum) { *sum = lower; });
    }
  }
  return product;
}

template <class Size>
void DiffusionSolver::start(Size n, int batch, const Pack* b, Norms& norms) {
  const Pack scale(4 / grid_.cell);
  const Mask active = grid_.active[batch];
  const Pack* inverse = inverse_diagonal(batch);
  Pack* r = residuals_[0][batch];
  Pack* z = preconditioned_.data();
  basis_->to_modes(b, z);
  totals_(batch, 0) = std::reduce(b, b + n * n, Pack(0));
  Pack residual(0);
  for (int k = 0, count = grid_.points; k < count; ++k) {
    const Pack mode = keep(active, scale * z[k]), preconditioned = inverse[k] * mode;
    r[k] = mode, z[k] = preconditioned;
    residual += mode * preconditioned;
  }
  norms.residual += residual;
  set_traces(n, batch, z);
}

template <class Size>
[[gnu::noinline]] void DiffusionSolver::advance(Size n, int batch, int done, double gamma, double rho,
                                                Norms& norms) {
  const int even = (n + 1) / 2;
  const Pack* couplings = couplings_[batch];
  const Pack* inverse = inverse_diagonal(batch);
  const Pack* r = residuals_[done % 2][batch];
  const Pack* x = done > 0 ? solutions_[done % 2][batch] : zeros_.data();
  Pack* next_r = residuals_[1 - done % 2][batch];
  Pack* next_x = solutions_[1 - done % 2][batch];
  const Pack* last_r = done > 0 ? next_r : zeros_.data();
  const Pack* last_x = done > 1 ? next_x : zeros_.data();
  Pack* z = preconditioned_.data();
  const Pack step(rho * gamma), of_now(rho), of_last(1 - rho), of_residual(rho * (1 - gamma));
  const PointValues<Size> values = times(n, basis_->end_values, -step);
  const PointValues<Size> slopes = times(n, basis_->end_slopes, -step);
  Pack residual(0);
#pragma GCC unroll 1
  for (int j = 0, count = n; j < count; ++j) {
    const Pack* along_y = couplings + (j < even ? 4 : 6) * n;
    const Pack value_y = values[j], slope_y = slopes[j];
    const std::array along_x{couplings[j], couplings[n + j], couplings[2 * n + j], couplings[3 * n + j]};
    for (int i = 0, k = j * n; i < n; ++i, ++k) {
      const int parity = i < even ? 0 : 2;
      const Pack left = (of_residual * r[k] + values[i] * along_x[parity] + slopes[i] * along_x[parity + 1]) +
                        (of_last * last_r[k] + value_y * along_y[i] + slope_y * along_y[n + i]);
      const Pack moved = of_now * x[k] + of_last * last_x[k] + step * (inverse[k] * r[k]);
      const Pack preconditioned = inverse[k] * left;
      next_x[k] = moved, next_r[k] = left, z[k] = preconditioned;
      residual += left * preconditioned;
    }
  }
  norms.residual += residual, norms.on_leaves += keep(grid_.leaf[batch], residual);
  set_traces(n, batch, z);
}

/// With open faces the constant is a mode, whose residual counts in full.
bool DiffusionSolver::means_are_settled(int done) const {
  if (!holds_faces()) return true;
  const int n = grid_.n;
  const double* integrals = basis_->integrals.data();
  Pack of_means(0), solution(0);
  for_each_batch("cg_means", grid_.active_batches, [&](int batch) {
    Pack total(0);
    for (int j = 0, even = (n + 1) / 2; j < even; ++j)
      total += integrals[j] * dot(integrals, residuals_[done % 2][batch] + j * n, even);
    of_means += 0.25 * total * total;
    const Pack* x = solutions_[done % 2][batch];
    solution += std::transform_reduce(x, x + n * n, x, Pack(0));
  });
  const auto [of_all_means, of_solution] = sums_of(of_means, solution);
  return !(of_all_means > system_->fraction * system_->fraction * of_solution);
}

void DiffusionSolver::finish(int batch, const Pack* modes, Pack* delta, FaceField& applied) {
  const int n = grid_.n;
  Pack total = totals_(batch, 0);
  for (const Side side : kSides) {
    const PlaneGrid::Beyond& beyond = grid_.beyond(batch, side);
    const Face& terms = faces_[batch][side];
    const Pack* own = traces_[batch] + 2 * n * side;
    const Gather next = grid_.across(traces_, batch, side);
    const int facing = 2 * n * opposite(side);
    const int with_integral = holds_faces() ? (n + 1) / 2 : 1;
    PointValues<Variable<>> outflow;
    for (int k = 0; k < (beyond.has_edge ? n : with_integral); ++k)
      outflow[k] = terms.penalty_beyond * (own[k] - next[facing + k]) -
                   terms.share_beyond * (own[n + k] - next[facing + n + k]) +
                   (terms.penalty - terms.penalty_beyond) * own[k] -
                   (terms.fraction - terms.share_beyond) * own[n + k];
    const double scale = scales_[axis_of(side)] * grid_.cell / 4;
    total -= scale * dot(basis_->integrals.data(), outflow.data(), with_integral);
    if (!beyond.has_edge) continue;
    basis_->line_to_nodes(outflow.data(), outflow.data());
    for (int i = 0; i < n; ++i) outflow[i] *= scale * grid_.element.rule.weights[i];
    grid_.record(batch, side, system_->component, outflow.data(), applied);
  }
  basis_->to_nodes(modes, delta);
  const Mass::OfBatch mass = grid_.mass[batch];
  const Pack shift = keep(grid_.active[batch], mass.spread(0, total - mass.integral(0, grid_.points, delta)));
  for (int k = 0, count = grid_.points; k < count; ++k) delta[k] += shift;
}

template <class Size>
int DiffusionSolver::iterate(Size n, Field& b, FaceField& applied) {
  const int batches = grid_.active_batches;
  const int first = system_->component * n * n;
  Norms norms;
  for_each_batch("cg_start", batches, [&](int batch) { start(n, batch, b[batch] + first, norms); });
  double residual = sum_of(norms.residual);
  const double allowed = system_->error * system_->error * 4 / grid_.cell;
  const double enough_on_leaves =
      std::max(allowed * std::pow(std::max(residual / allowed, 1.0), kEasing), kMinResidual * residual);
  double rho = 1;
  double gain = 0;    // γ r·z of the iteration before
  double energy = 0;  // x·A x, to which each iteration adds ρ γ r·z
  int done = 0;
  for (bool open = residual > 0; open && done < kMaxIterations;) {
    Pack product(0);
    grid_.exchange_for_batches(traces_, traces_on_faces_, "cg_couple", batches,
                               [&](int batch) { product += couple(n, batch); });
    const double gamma = residual / (residual + sum_of(product));
    if (done > 0) rho = 1 / (1 - gamma * residual / (gain * rho));
    gain = gamma * residual;
    energy += rho * gain;
    norms = {};
    for_each_batch("cg_advance", batches, [&](int batch) { advance(n, batch, done, gamma, rho, norms); });
    ++done;
    const auto [overall, on_leaves] = sums_of(norms.residual, norms.on_leaves);
    residual = overall;
    // The first residual is no measure: with open faces, that of rough data is far above their solution.
    open = residual > system_->fraction * system_->fraction * energy || on_leaves > enough_on_leaves ||
           (residual > 0 && !means_are_settled(done));
  }
  // Without an iteration b is 0, or no number.
  const Field& x = done > 0 ? solutions_[done % 2] : residuals_[0];
  for_each_batch("cg_traces", batches, [&](int batch) { set_traces(n, batch, x[batch]); });
  grid_.exchange_for_batches(traces_, traces_on_faces_, "cg_finish", batches,
                             [&](int batch) { finish(batch, x[batch], b[batch] + first, applied); });
  return done;
}

void DiffusionSolver::set_up(const System& system) {
  const int batches = grid_.active_batches;
  system_ = &system;
  penalty_ = system.penalty * grid_.degree * grid_.n / 2;
  for (const int axis : {0, 1}) scales_[axis] = system.step * grid_.metric(axis) * grid_.metric(axis);
  faces_.resize(batches);
  grid_.fraction(system.coefficients);
  Pack highest(0), lowest(HUGE_VAL);
  for (int batch = 0; batch < batches; ++batch) {
    for (const Side side : kSides) faces_[batch][side] = face(batch, side);
    highest = max(highest, coefficient(batch));
    lowest = select(grid_.active[batch], min(lowest, coefficient(batch)), lowest);
  }
  const double maximum = grid_.level.holders.max(lane_max(highest));
  const bool uniform = xsimd::all(lowest >= Pack(maximum));

  const bool held = maximum * std::max(scales_[0], scales_[1]) / 4 > kMaxForOpenFaces;
  std::optional<Eigenbasis>& basis = bases_[held ? 1 : 0];
  if (!basis || (held && basis->penalty != penalty_)) basis.emplace(grid_.element, held ? penalty_ : 0);
  basis_ = &*basis;

  inverse_diagonals_.resize(uniform ? 1 : batches, grid_.points);
  for (int batch = 0; batch < inverse_diagonals_.batches(); ++batch) {
    const Pack a = uniform ? Pack(maximum) : coefficient(batch);
    Pack* inverse = inverse_diagonals_[batch];
    for (const double along_y : basis_->eigenvalues) {
      for (const double along_x : basis_->eigenvalues)
        *inverse++ = 1.0 / (1.0 + a * (scales_[0] * along_x + scales_[1] * along_y));
    }
  }
}

int DiffusionSolver::solve(const System& system, Field& b, FaceField& applied) {
  const int n = grid_.n;
  set_up(system);
  for (const int k : {0, 1}) {
    residuals_[k].resize(grid_.active_batches, grid_.points);
    solutions_[k].resize(grid_.active_batches, grid_.points);
  }
  couplings_.resize(grid_.active_batches, 8 * n);
  totals_.resize(grid_.active_batches, 1);
  traces_.resize(grid_.batches, 8 * n);
  std::fill(traces_.data() + grid_.active_batches * traces_.entries(), traces_.data() + traces_.size(),
            Pack(0));
  int iterations = 0;
  with_points(n, [&](auto size) { iterations = iterate(size, b, applied); });
  return iterations;
}

}  // namespace coppice::plane
