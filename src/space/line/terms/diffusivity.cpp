#include "space/line/terms/diffusivity.hpp"

#include <algorithm>

namespace coppice::line {

DiffusivityModel::DiffusivityModel(const Equation& equation, const LineGrid& grid,
                                   const Boundaries& boundaries, LaxWendroff form)
    : equation_(equation),
      grid_(grid),
      boundaries_(boundaries),
      matrix_lax_wendroff_(form == LaxWendroff::matrix && equation.traits().has_jacobian &&
                           1 < grid.components && grid.components <= kMaxCoupledComponents),
      implicit_block_(matrix_lax_wendroff_ || equation.traits().has_diffusion_matrix ? grid.components : 1) {}

void DiffusivityModel::freeze(const Field& u, const Field& speed, const Field& artificial,
                              double least_physical_penalty) {
  speed_ = &speed;
  artificial_ = &artificial;
  least_physical_penalty_ = least_physical_penalty;
  find_open_ends(u);
  if (matrix_lax_wendroff_) square_jacobian(u);
  if (equation_.traits().has_diffusion_matrix) {
    evaluate_matrix(u, frozen_matrix_);
  } else {
    compose(1, frozen_matrix_, 0, true_);
    true_vanishes_ =
        std::all_of(true_.vanishes.begin(), true_.vanishes.end(), [](char flag) { return flag; });
  }
}

const Diffusivity* DiffusivityModel::true_diffusivity(const Field& u) {
  if (!equation_.traits().has_diffusion_matrix) return true_vanishes_ ? nullptr : &true_;
  evaluate_matrix(u, current_matrix_);
  compose(grid_.components, current_matrix_, 0, true_);
  return &true_;
}

void DiffusivityModel::implicit_diffusivity(double lax_wendroff, Diffusivity& result) {
  compose(implicit_block_, frozen_matrix_, lax_wendroff, result);
}

Pack DiffusivityModel::typical(int batch) const {
  const int size = grid_.components;
  Pack trace(0);
  for (int c = 0; c < size && equation_.traits().has_diffusion_matrix; ++c) {
    trace += grid_.average(frozen_matrix_[batch] + (c * size + c) * grid_.points);
  }
  return equation_.traits().viscosity + trace / size;
}

void DiffusivityModel::evaluate_matrix(const Field& u, Field& matrix) const {
  matrix.resize(grid_.batches, grid_.components * grid_.entries());
  for (int b = 0; b < grid_.batches; ++b) equation_.diffusion(grid_.points, u[b], matrix[b]);
}

void DiffusivityModel::square_jacobian(const Field& u) {
  const int n = grid_.points;
  const int size = grid_.components;
  jacobian_squared_.resize(grid_.batches, size * size * n);
  for (int b = 0; b < grid_.batches; ++b) {
    Pack* a = jacobian_squared_[b];
    equation_.jacobian(n, u[b], a);
    for (int i = 0; i < n; ++i) {
      StateMatrix<kMaxCoupledComponents> jacobian;
      for (int k = 0; k < size * size; ++k) jacobian[k / size][k % size] = a[k * n + i];
      for (int k = 0; k < size * size; ++k) {
        a[k * n + i] = Pack(0);
        for (int j = 0; j < size; ++j) a[k * n + i] += jacobian[k / size][j] * jacobian[j][k % size];
      }
    }
  }
}

/// An inviscid equation takes no data at an end through which all its waves leave. Holding a value there
/// would only build a numerical boundary layer.
void DiffusivityModel::find_open_ends(const Field& u) {
  for (const Side side : kSides) {
    open_[side] = false;
    if (is_viscous(equation_) || !grid_.has_boundary(side)) continue;
    State<kMaxComponents> state;
    for (int c = 0; c < grid_.components; ++c) {
      state[c] = Pack(u.at(grid_.end_slot(side), c * grid_.points + grid_.end_node(side)));
    }
    Speeds speeds;
    equation_.speeds(1, state.data(), &speeds.slowest, &speeds.fastest);
    open_[side] = side == kLeft ? lane(speeds.fastest, 0) < 0 : lane(speeds.slowest, 0) > 0;
  }
}

void DiffusivityModel::compose(int block, const Field& physical, double lax_wendroff, Diffusivity& result) {
  const int n = grid_.points;
  const double viscosity = equation_.traits().viscosity;
  result.block = block;
  result.nodal.resize(grid_.batches, block * block * n);
  result.vanishes.resize(grid_.batches);
  numerical_.resize(grid_.batches, n);
  for (int b = 0; b < grid_.batches; ++b) {
    const Pack* speed = (*speed_)[b];
    const Pack* artificial = (*artificial_)[b];
    Pack* numerical = numerical_[b];
    Pack* nodal = result.nodal[b];
    Pack largest(viscosity);
    for (int i = 0; i < n; ++i) {
      const Pack value = artificial[i] + lax_wendroff * speed[i] * speed[i];
      numerical[i] = value;
      nodal[i] = viscosity + value;
      largest = max(largest, value);
    }
    result.vanishes[b] = static_cast<char>(!equation_.traits().has_diffusion_matrix &&
                                           !xsimd::any(grid_.exists[b] & (largest > Pack(0))));
  }
  if (block > 1 || equation_.traits().has_diffusion_matrix) compose_matrix(physical, lax_wendroff, result);
  for (const Side side : kSides) {
    for (int c = 0; c < block; ++c) {
      result.holds_value[side][c] = !open_[side] && boundaries_.holds_value(side, c, block > 1);
    }
  }
  set_ends(result);
  set_penalty(physical, numerical_, result);
  if (block > 1) uncouple_at_walls(result);
}

/// A wall holds some components and not others. Its face terms act among the held ones alone.
void DiffusivityModel::uncouple_at_walls(Diffusivity& result) const {
  for (const Side side : kSides) {
    if (!grid_.has_boundary(side) || boundaries_.kind(side) != BoundaryKind::wall) continue;
    for (int k = 0; k < result.block * result.block; ++k) {
      if (result.holds_value[side][k / result.block] && result.holds_value[side][k % result.block]) continue;
      result.ends.at(grid_.end_slot(side), 2 * k + side) = 0;
      result.penalty.at(grid_.end_face(side), k) = 0;
    }
  }
}

void DiffusivityModel::compose_matrix(const Field& physical, double lax_wendroff, Diffusivity& result) const {
  const int n = grid_.points;
  if (equation_.traits().has_diffusion_matrix) {
    result.nodal.assign(physical);
  } else {
    result.nodal.fill(0);
  }
  if (matrix_lax_wendroff_) result.nodal.add_scaled(lax_wendroff, jacobian_squared_);
  const Field& diagonal = matrix_lax_wendroff_ ? *artificial_ : numerical_;
  for (int b = 0; b < grid_.batches; ++b) {
    for (int c = 0; c < result.block; ++c) {
      Pack* entry = result.nodal[b] + (c * result.block + c) * n;
      for (int i = 0; i < n; ++i) entry[i] += equation_.traits().viscosity + diagonal[b][i];
    }
  }
}

void DiffusivityModel::set_ends(Diffusivity& result) const {
  const int n = grid_.points;
  const int size = result.block * result.block;
  result.ends.resize(grid_.batches, 2 * size);
  for (int b = 0; b < grid_.batches; ++b) {
    for (int k = 0; k < size; ++k) {
      const double on_diagonal = k % (result.block + 1) == 0 ? 1 : 0;
      for (const Side side : kSides) {
        const int i = grid_.end_node(side);
        result.ends[b][2 * k + side] = result.nodal[b][k * n + i] - on_diagonal * (*artificial_)[b][i];
      }
    }
  }
}

/// Â is the larger side's number, or the mean of both sides' matrices. The diagonal of A_d alone would
/// penalise jumps in momentum rather than in velocity, which is unstable in a moving gas. The penalty of the
/// Lax-Wendroff term always comes from max λ².
void DiffusivityModel::set_penalty(const Field& physical, const Field& numerical, Diffusivity& result) {
  const int size = result.block * result.block;
  result.penalty.resize(size, grid_.face_batches);
  if (size > 1) result.penalty.fill(0);
  const auto of_physical = [&](int b) { return max(grid_.penalties(b), Pack(least_physical_penalty_)); };
  gather(numerical);
  for (int diagonal = 0; diagonal < size; diagonal += result.block + 1) {
    for (int b = 0; b < grid_.face_batches; ++b) {
      result.penalty[diagonal][b] = of_physical(b) * equation_.traits().viscosity +
                                    grid_.penalties(b) * max(traces_.minus[0][b], traces_.plus[0][b]);
    }
  }
  if (!equation_.traits().has_diffusion_matrix) return;
  gather(physical);
  for (int k = 0; k < size; ++k) {
    for (int b = 0; b < grid_.face_batches; ++b)
      result.penalty[k][b] += 0.5 * of_physical(b) * (traces_.minus[k][b] + traces_.plus[k][b]);
  }
}

void DiffusivityModel::gather(const Field& coefficient) {
  traces_.gather(grid_, coefficient);
  for (const Side side : kSides) {
    if (!grid_.has_boundary(side)) continue;
    const int face = grid_.end_face(side);
    for (int k = 0; k < traces_.minus.rows(); ++k)
      traces_.outer(side).at(face, k) = traces_.inner(side).at(face, k);
  }
}

}  // namespace coppice::line
