#include "space/line/terms/diffusivity.hpp"

#include <algorithm>

#include "space/shared/negative_viscosity.hpp"

namespace coppice::line {

namespace {

/// An area that changes within an element makes its convection stiffer, by a factor of 3 on the axis of a
/// sphere. With the square of that factor in the Lax-Wendroff term, SI(1) is stable at the same steps as
/// without a cross-section.
constexpr double kMaxStiffening = 9;

Pack stiffening(const LineGrid& grid, int batch) {
  if (!grid.material.section) return Pack(1);
  const Pack* area = grid.material.section->at_nodes()[batch];
  return min(max(area[0], area[grid.degree]) / min(area[0], area[grid.degree]), Pack(kMaxStiffening));
}

/// Components can share a diffusivity, and its factors, only if they share their mass and their kinds of
/// boundary.
bool must_couple(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries) {
  return equation.traits().has_diffusion_matrix || !grid.material.shares_mass() ||
         boundaries.kind(kLeft) == BoundaryKind::mixed || boundaries.kind(kRight) == BoundaryKind::mixed;
}

}  // namespace

DiffusivityModel::DiffusivityModel(const Equation& equation, const LineGrid& grid,
                                   const Boundaries& boundaries, LaxWendroff form)
    : equation_(equation),
      grid_(grid),
      boundaries_(boundaries),
      matrix_lax_wendroff_(form == LaxWendroff::matrix && equation.traits().has_jacobian &&
                           1 < grid.components && !grid.material.has_capacity()),
      true_block_(must_couple(equation, grid, boundaries) ? grid.components : 1),
      implicit_block_(matrix_lax_wendroff_ ? grid.components : true_block_) {}

bool DiffusivityModel::constant() const {
  const EquationTraits& traits = equation_.traits();
  return !traits.has_diffusion_matrix || (traits.linear_diffusion && !traits.uses_time);
}

void DiffusivityModel::freeze(const Field& u, const Field& speed, const Field& artificial,
                              double min_physical_penalty) {
  speed_ = &speed;
  artificial_ = &artificial;
  min_physical_penalty_ = min_physical_penalty;
  find_open_ends(u);
  if (matrix_lax_wendroff_) square_jacobian(u);
  if (equation_.traits().has_diffusion_matrix) {
    evaluate_matrix(0, u, frozen_matrix_);
    for (int c = 0; equation_.traits().diffuses_apart && c < grid_.components; ++c) {
      const int diagonal = (c * grid_.components + c) * grid_.points;
      refuse_negative_viscosity(grid_, [&](int b) { return grid_.average(b, frozen_matrix_[b] + diagonal); });
    }
    clip(frozen_matrix_);
  }
  if (!constant()) return;
  compose(true_block_, frozen_matrix_, 0, true_);
  true_vanishes_ = std::ranges::all_of(true_.vanishes, [](char flag) { return flag; });
}

const Diffusivity* DiffusivityModel::true_diffusivity(int node, const Field& u) {
  if (constant()) return true_vanishes_ ? nullptr : &true_;
  evaluate_matrix(node, u, current_matrix_);
  clip(current_matrix_);
  compose(grid_.components, current_matrix_, 0, true_);
  return &true_;
}

Pack DiffusivityModel::typical(int batch, int component) const {
  const EquationTraits& traits = equation_.traits();
  const int size = grid_.components;
  Pack diffusivity(traits.viscosity);
  for (int c = 0; c < size && traits.has_diffusion_matrix; ++c) {
    if (traits.diffuses_apart && c != component) continue;
    diffusivity += grid_.average(batch, frozen_matrix_[batch] + (c * size + c) * grid_.points) /
                   (traits.diffuses_apart ? 1 : size);
  }
  if (!grid_.material.has_capacity()) return diffusivity;
  return diffusivity * grid_.material.volume[batch].total(component) / grid_.mass[batch].total(component);
}

double DiffusivityModel::max_at(const Field& u, double time) const {
  if (!is_viscous(equation_)) return 0;
  const int n = grid_.points;
  const int size = grid_.components;
  std::vector<Pack> matrix(static_cast<std::size_t>(size) * grid_.entries(), Pack(0));
  Pack largest(0);
  for (int b = 0; b < grid_.batches; ++b) {
    if (equation_.traits().has_diffusion_matrix)
      equation_.diffusion(n, u[b], grid_.material.at_nodes(b, time), matrix.data());
    for (int k = 0; k < grid_.entries(); ++k) {
      const Pack entry = equation_.traits().viscosity + matrix[k / n * size * n + k];
      largest = max(largest, keep(grid_.active[b], entry / grid_.material.capacity(b, k / n, k % n)));
    }
  }
  return lane_max(largest);
}

void DiffusivityModel::evaluate_matrix(int node, const Field& u, Physical& matrix) const {
  matrix.resize(grid_.batches, grid_.components * grid_.entries());
  for (int b = 0; b < grid_.batches; ++b)
    equation_.diffusion(grid_.points, u[b], grid_.material.at_nodes(b, boundaries_.time(node)), matrix[b]);
  if (equation_.traits().diffuses_apart && !equation_.traits().linear_diffusion)
    evaluate_at_dirichlet_data(node, u, matrix);
}

/// A viscosity that vanishes with u would let nothing enter a dry medium. So the penalty at a Dirichlet
/// boundary also takes the viscosity of the boundary data into account.
void DiffusivityModel::evaluate_at_dirichlet_data(int node, const Field& u, Physical& matrix) const {
  matrix.of_data = {};
  for (const Side side : grid_.boundary_sides) {
    if (!boundaries_[side].has(BoundaryKind::dirichlet)) continue;
    const PointState held = boundaries_.value(side, node, boundaries_.inside(side, u).value);
    for (int c = 0; c < grid_.components; ++c)
      matrix.of_data[side][c] =
          diffusivity(equation_, held.data(), grid_.material.at_end(side, boundaries_.time(node)), c);
  }
}

void DiffusivityModel::clip(Field& matrix) const {
  for (int b = 0; equation_.traits().diffuses_apart && b < grid_.batches; ++b) {
    for (int c = 0; c < grid_.components; ++c) {
      Pack* entry = matrix[b] + (c * grid_.components + c) * grid_.points;
      for (int i = 0; i < grid_.points; ++i) entry[i] = select(entry[i] < Pack(0), Pack(0), entry[i]);
    }
  }
}

void DiffusivityModel::square_jacobian(const Field& u) {
  const int n = grid_.points;
  const int size = grid_.components;
  jacobian_squared_.resize(grid_.batches, size * size * n);
  for (int b = 0; b < grid_.batches; ++b) {
    Pack* a = jacobian_squared_[b];
    const Pack factor = stiffening(grid_, b);
    equation_.jacobian(n, u[b], grid_.material.at_nodes(b, boundaries_.time(0)), a);
    for (int i = 0; i < n; ++i) {
      StateMatrix<kMaxComponents> jacobian;
      for (int k = 0; k < size * size; ++k) jacobian[k / size][k % size] = a[k * n + i];
      for (int k = 0; k < size * size; ++k) {
        a[k * n + i] = Pack(0);
        for (int j = 0; j < size; ++j) a[k * n + i] += jacobian[k / size][j] * jacobian[j][k % size];
        a[k * n + i] *= factor;
      }
    }
  }
}

/// An inviscid equation takes no data at an end through which all its waves leave. Holding a value there
/// would only build a numerical boundary layer.
void DiffusivityModel::find_open_ends(const Field& u) {
  open_ = {};
  if (is_viscous(equation_)) return;
  for (const Side side : grid_.boundary_sides) {
    const PointInTime at = grid_.material.at_end(side, boundaries_.time(0));
    open_[side] =
        all_waves_leave(equation_, boundaries_.inside(side, u).value.data(), at, outward_normal(side));
  }
}

void DiffusivityModel::compose(int block, const Physical& physical, double lax_wendroff,
                               Diffusivity& result) {
  const int n = grid_.points;
  const double viscosity = equation_.traits().viscosity;
  result.block = block;
  result.by_penalty_alone =
      block == 1 && lax_wendroff == 0 && !is_viscous(equation_) && !grid_.material.section;
  result.nodal.resize(grid_.batches, block * block * n);
  result.vanishes.resize(grid_.batches);
  numerical_.resize(grid_.batches, n);
  for (int b = 0; b < grid_.batches; ++b) {
    const Pack* speed = (*speed_)[b];
    const Pack* artificial = (*artificial_)[b];
    Pack* numerical = numerical_[b];
    Pack* nodal = result.nodal[b];
    const Pack factor = lax_wendroff * stiffening(grid_, b);
    Pack largest(viscosity);
    for (int i = 0; i < n; ++i) {
      const Pack value = artificial[i] + factor * speed[i] * speed[i];
      numerical[i] = value;
      nodal[i] = viscosity + value;
      largest = max(largest, value);
    }
    result.vanishes[b] = static_cast<char>(!equation_.traits().has_diffusion_matrix &&
                                           !xsimd::any(grid_.exists[b] & (largest > Pack(0))));
  }
  if (block > 1 || equation_.traits().has_diffusion_matrix || grid_.material.has_capacity())
    compose_matrix(physical, lax_wendroff, result);
  for (const Side side : kSides) {
    for (int c = 0; c < block; ++c)
      result.holds_value[side][c] = !open_[side] && boundaries_.holds_value(side, c, block > 1);
  }
  for (int c = 0; c < block; ++c)
    result.parity[c] = block > 1 && boundaries_.reflected(c) ? Parity::odd : Parity::even;
  set_ends(result);
  set_penalty(physical, result);
  if (block > 1) uncouple_at_walls(result);
}

/// A wall has a Dirichlet condition for some components only. Its face terms couple just those.
void DiffusivityModel::uncouple_at_walls(Diffusivity& result) const {
  for (const Side side : grid_.boundary_sides) {
    if (boundaries_.kind(side) != BoundaryKind::wall) continue;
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
      for (int i = 0; i < n; ++i)
        entry[i] += equation_.traits().viscosity + grid_.material.capacity(b, c, i) * diagonal[b][i];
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
        result.ends[b][2 * k + side] =
            result.nodal[b][k * n + i] -
            on_diagonal * grid_.material.capacity(b, k / result.block, i) * (*artificial_)[b][i];
      }
    }
  }
}

/// Â is the larger of both sides for a scalar diffusivity, and their mean for a matrix. The diagonal of A_d
/// alone would penalise jumps in momentum rather than in velocity, which is unstable in a moving gas. The
/// penalty of the Lax-Wendroff term always comes from max λ².
void DiffusivityModel::set_penalty(const Physical& physical, Diffusivity& result) {
  const int size = result.block * result.block;
  result.penalty.resize(size, grid_.face_batches);
  if (size > 1) result.penalty.fill(0);
  const auto of_physical = [&](int b) { return max(grid_.penalties(b), Pack(min_physical_penalty_)); };
  for (int c = 0; c < result.block; ++c) {
    if (c == 0 || !grid_.material.shares_mass())
      traces_.gather_coefficient(grid_, with_capacity(numerical_, c));
    for (int b = 0; b < grid_.face_batches; ++b) {
      result.penalty[c * (result.block + 1)][b] =
          of_physical(b) * equation_.traits().viscosity +
          grid_.penalties(b) * max(traces_.minus[0][b], traces_.plus[0][b]);
    }
  }
  if (equation_.traits().has_diffusion_matrix) {
    traces_.gather_coefficient(grid_, physical);
    for (const Side side : grid_.boundary_sides) {
      for (int c = 0; c < result.block; ++c) {
        double& outer = traces_.outer(side).at(grid_.end_face(side), c * (result.block + 1));
        if (physical.of_data[side][c] > 0) outer = std::max(outer, physical.of_data[side][c]);
      }
    }
    for (int k = 0; k < size; ++k) {
      for (int b = 0; b < grid_.face_batches; ++b)
        result.penalty[k][b] += 0.5 * of_physical(b) * (traces_.minus[k][b] + traces_.plus[k][b]);
    }
  }
  const std::optional<CrossSection>& section = grid_.material.section;
  for (int k = 0; section && k < size; ++k) {
    for (int b = 0; b < grid_.face_batches; ++b)
      result.penalty(k, b) *= max(section->faces.minus(0, b), section->faces.plus(0, b));
  }
}

const Field& DiffusivityModel::with_capacity(const Field& coefficient, int component) {
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): no field is ever a temporary
  if (!grid_.material.has_capacity()) return coefficient;
  weighted_.assign(coefficient);
  for (int b = 0; b < grid_.batches; ++b) {
    for (int i = 0; i < grid_.points; ++i) weighted_(b, i) *= grid_.material.capacity(b, component, i);
  }
  return weighted_;
}

}  // namespace coppice::line
