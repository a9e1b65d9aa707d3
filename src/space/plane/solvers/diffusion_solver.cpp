#include "space/plane/solvers/diffusion_solver.hpp"

#include <cmath>
#include <numeric>

#include "fields/kernel.hpp"
#include "fields/launch.hpp"

namespace coppice::plane {
namespace {

/// Far more than a system needs whose data are finite.
constexpr int kMostIterations = 10000;

/// A large correction is followed by more sweeps, which damp what its solve has left. So it may leave more
/// than the allowed error, by this power of its size over that.
constexpr double kEasing = 0.1;
/// Of the square of the first residual: the rounding of the iteration.
constexpr double kLeastResidual = 1e-28;

/// The vectors of the iteration, each with the modes of one batch.
enum Vector : int { kPreconditioned, kDirection, kImage, kSolution, kVectors };

}  // namespace

template <class Size>
[[gnu::noinline]] void DiffusionSolver::set_traces(Size n, int batch, const Pack* modes) {
  const int even = (n + 1) / 2;
  const double* values = basis_->end_values.data();
  const double* slopes = basis_->end_slopes.data();
  const Pack a = coefficient(batch);
  const auto along = [&](auto step, auto stride, Pack* lower) {
    Pack* upper = lower + 2 * n;
#pragma GCC unroll 1
    for (int line = 0, count = n; line < count; ++line) {
      PointValues<Size> x;
      for (int k = 0; k < n; ++k) x[k] = modes[line * stride + k * step];
      const Pack even_value = dot(values, x.data(), even),
                 odd_value = dot(values + even, x.data() + even, n - even);
      const Pack even_slope = dot(slopes, x.data(), even),
                 odd_slope = dot(slopes + even, x.data() + even, n - even);
      lower[line] = even_value - odd_value, upper[line] = even_value + odd_value;
      lower[n + line] = a * (even_slope - odd_slope), upper[n + line] = a * (even_slope + odd_slope);
    }
  };
  along(Fixed<1>{}, n, traces_[batch]);
  along(n, Fixed<1>{}, traces_[batch] + 4 * n);
}

/// A boundary that holds the value acts as a mirror image of the opposite sign.
template <class Size>
[[gnu::always_inline]] inline void DiffusionSolver::face_terms(Size n, int batch, Side side, Pack* of_value,
                                                               Pack* of_slope) const {
  const PlaneGrid::Beyond& beyond = grid_.beyond(batch, side);
  const Pack a = coefficient(batch);
  const Pack* own = traces_[batch] + 2 * n * side;
  const Gather next(traces_, beyond.slots);
  const int facing = 2 * n * opposite(side);
  const Mask inner = beyond.exists & grid_.active[batch];
  const Pack penalty =
      keep(inner, 0.5 * basis_->penalty * (a + Gather(system_->coefficients, beyond.slots)[0]));
  const Pack half = keep(inner, Pack(0.5));
  for (int k = 0; k < n; ++k) {
    const Pack jump = own[k] - next[facing + k];
    of_value[k] = penalty * jump - half * (own[n + k] - next[facing + n + k]);
    of_slope[k] = -half * a * jump;
  }
  if (!beyond.has_boundary) return;
  Pack held(0);
  Pack conductance(0);
  boundaries_.for_each_lane(batch, side, [&](int l, int edge) {
    const Boundaries::Hold& hold = boundaries_.hold(edge, system_->component);
    lane(held, l) = hold.held ? 1 : 0;
    lane(conductance, l) = hold.held ? 2 * basis_->penalty : hold.leak / grid_.metric(axis_of(side));
  });
  for (int k = 0; k < n; ++k) {
    of_value[k] += a * conductance * own[k] - held * own[n + k];
    of_slope[k] -= held * a * own[k];
  }
}

template <class Size>
[[gnu::noinline]] Pack DiffusionSolver::couple(Size n, int batch) {
  const Pack a = coefficient(batch);
  const Pack own_penalty = basis_->penalty * a;
  const Pack per_coefficient = keep(a > Pack(0), 1.0 / a);
  Pack product(0);
  for (const Side side : kSides) {
    PointValues<Size> of_value;
    PointValues<Size> of_slope;
    face_terms(n, batch, side, of_value.data(), of_slope.data());
    const Pack* own = traces_[batch] + 2 * n * side;
    Pack* sums = couplings_[batch] + 4 * n * axis_of(side);
    Pack* differences = sums + 2 * n;
    const double scale = scales_[axis_of(side)];
    for (int k = 0; k < n; ++k) {
      const Pack alpha = scale * (of_value[k] - own_penalty * own[k] + 0.5 * own[n + k]);
      const Pack beta = scale * (of_slope[k] + 0.5 * a * own[k]);
      product += alpha * own[k] + beta * per_coefficient * own[n + k];
      if (is_upper(side)) {
        differences[k] = alpha - sums[k], differences[n + k] = beta - sums[n + k];
        sums[k] += alpha, sums[n + k] += beta;
      } else {
        sums[k] = alpha, sums[n + k] = beta;
      }
    }
  }
  return product;
}

template <class Size>
void DiffusionSolver::start(Size n, int batch, const Pack* b, Norms& norms) {
  const int points = n * n;
  const Mask active = grid_.active[batch];
  const Pack a = coefficient(batch);
  Pack* z = vectors_[batch];
  totals_(batch, 0) = std::accumulate(b, b + points, Pack(0));
  basis_->to_modes(b, z);
  for (int k = 0, count = grid_.points; k < count; ++k) {
    const Pack r = keep(active, (4 / grid_.cell) * z[k]);
    z[k] = r / (1.0 + a * diagonal_[k]);
    norms.residual += r * z[k];
  }
  std::fill(z + points, z + kVectors * points, Pack(0));
  set_traces(n, batch, z);
}

template <class Size>
[[gnu::noinline]] void DiffusionSolver::advance(Size n, int batch, double alpha, double beta, Norms& norms) {
  const int even = (n + 1) / 2;
  const Pack a = coefficient(batch);
  const double* values = basis_->end_values.data();
  const double* slopes = basis_->end_slopes.data();
  const double* integrals = basis_->integrals.data();
  const double* diagonal = diagonal_.data();
  const Pack* couplings = couplings_[batch];
  Pack* vectors = vectors_[batch];
  Pack residual(0), solution(0), total(0);
#pragma GCC unroll 1
  for (int j = 0, count = n; j < count; ++j) {
    const Pack* along_y = couplings + (j < even ? 4 : 6) * n;
    const Pack value_y(values[j]), slope_y(slopes[j]);
    Pack* z = vectors + j * n;
    Pack *p = z + kDirection * n * n, *image = z + kImage * n * n, *x = z + kSolution * n * n;
    Pack of_row(0);
    for (int i = 0; i < n; ++i) {
      const Pack* along_x = couplings + (i < even ? 0 : 2) * n;
      const Pack d = 1.0 + a * diagonal[j * n + i];
      Pack r = d * z[i];
      const Pack s = r + beta * image[i] + values[i] * along_x[j] + slopes[i] * along_x[n + j] +
                     value_y * along_y[i] + slope_y * along_y[n + i];
      const Pack direction = z[i] + beta * p[i];
      const Pack moved = x[i] + alpha * direction;
      r -= alpha * s;
      const Pack next = r / d;
      image[i] = s, p[i] = direction, x[i] = moved, z[i] = next;
      residual += r * next;
      solution += moved * moved;
      if (i < even) of_row += integrals[i] * r;
    }
    total += integrals[j] * of_row;
  }
  norms.residual += residual, norms.on_leaves += keep(grid_.leaf[batch], residual),
      norms.solution += solution, norms.of_means += 0.25 * total * total;
  set_traces(n, batch, vectors);
}

template <class Size>
void DiffusionSolver::finish(Size n, int batch, Pack* delta, FaceField& applied) {
  Pack total = totals_(batch, 0);
  for (const Side side : kSides) {
    PointValues<Size> outflow;
    PointValues<Size> unused;
    face_terms(n, batch, side, outflow.data(), unused.data());
    const double scale = scales_[axis_of(side)] * grid_.cell / 4;
    total -= scale * dot(basis_->integrals.data(), outflow.data(), (n + 1) / 2);
    if (!grid_.beyond(batch, side).has_edge) continue;
    basis_->line_to_nodes(outflow.data(), outflow.data());
    for (int i = 0; i < n; ++i) outflow[i] *= scale * grid_.element.rule.weights[i];
    grid_.record(batch, side, system_->component, outflow.data(), applied);
  }
  basis_->to_nodes(vectors_[batch] + kSolution * n * n, delta);
  const Mass::OfBatch mass = grid_.mass[batch];
  const Pack shift = keep(grid_.active[batch], mass.spread(0, total - mass.integral(0, grid_.points, delta)));
  for (int k = 0, count = grid_.points; k < count; ++k) delta[k] += shift;
}

template <class Size>
int DiffusionSolver::iterate(Size n, Field& b, FaceField& applied) {
  const int batches = grid_.active_batches;
  const int first = system_->component * n * n;
  const double share = system_->share * system_->share;
  Norms norms;
  for_each_batch("cg_start", batches, [&](int batch) { start(n, batch, b[batch] + first, norms); });
  double residual = xsimd::hadd(norms.residual);
  const double enough = share * residual;
  const double allowed = system_->error * system_->error * 4 / grid_.cell;
  const double enough_on_leaves =
      std::max(allowed * std::pow(std::max(residual / allowed, 1.0), kEasing), kLeastResidual * residual);
  double alpha = 1;
  double beta = 0;
  int done = 0;
  for (bool open = residual > 0; open && done < kMostIterations; ++done) {
    Pack product(0);
    for_each_batch("cg_couple", batches, [&](int batch) { product += couple(n, batch); });
    alpha = residual / (residual + xsimd::hadd(product) - beta * residual / alpha);
    norms = {};
    for_each_batch("cg_advance", batches, [&](int batch) { advance(n, batch, alpha, beta, norms); });
    beta = xsimd::hadd(norms.residual) / residual;
    residual = xsimd::hadd(norms.residual);
    open = residual > enough || xsimd::hadd(norms.on_leaves) > enough_on_leaves ||
           (residual > 0 && xsimd::hadd(norms.of_means) > share * xsimd::hadd(norms.solution));
  }
  for_each_batch("cg_traces", batches,
                 [&](int batch) { set_traces(n, batch, vectors_[batch] + kSolution * n * n); });
  for_each_batch("cg_finish", batches, [&](int batch) { finish(n, batch, b[batch] + first, applied); });
  return done;
}

int DiffusionSolver::solve(const System& system, Field& b, FaceField& applied) {
  const int n = grid_.n;
  const double penalty = system.penalty * grid_.degree * n / 2;
  if (!basis_ || basis_->penalty != penalty) basis_.emplace(grid_.element, penalty);
  system_ = &system;
  for (const int axis : {0, 1}) scales_[axis] = system.step * grid_.metric(axis) * grid_.metric(axis);
  diagonal_.resize(grid_.points);
  for (int k = 0; k < grid_.points; ++k)
    diagonal_[k] = scales_[0] * basis_->eigenvalues[k % n] + scales_[1] * basis_->eigenvalues[k / n];
  vectors_.resize(grid_.active_batches, kVectors * grid_.points);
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
