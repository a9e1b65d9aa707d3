#include "space/tensor/solvers/diffusion_solver.hpp"

#include <cmath>
#include <numeric>

#include "space/tensor/lines.hpp"

namespace coppice::tensor {
namespace {

/// Far more iterations than any system with finite data needs.
constexpr int kMaxIterations = 10000;

/// The largest ν step / h² for which the preconditioner's blocks have *open* faces, without any face terms.
/// Up to this value, diffusion couples little more than the two sides of a face. Such a block is then exact
/// for data that are even about its faces, as smooth data nearly are. Beyond this value, the iteration is
/// faster with *held* faces, whose penalty terms are part of the block.
constexpr double kMaxForOpenFaces = 0.05;

/// Where a neighbour keeps its conductance across the face at a side.
NeighbourEntries::Entry facing_axis(Side side, const Orientation& turn, int /*k*/) {
  return {turn.axes[axis_of(side)]};
}

template <class Size>
[[gnu::always_inline]] inline PointValues<Size> times(Size n, const std::vector<double>& row,
                                                      const Pack& factor) {
  PointValues<Size> result;
  for (int k = 0; k < n; ++k) result[k] = row[k] * factor;
  return result;
}

}  // namespace

/// A neighbour has the modes along a side in its own order of the axes. An odd mode changes its sign with its
/// axis.
template <int Dim>
DiffusionSolver<Dim>::DiffusionSolver(const TensorGrid<Dim>& grid, const Boundaries<Dim>& boundaries)
    : grid_(grid),
      boundaries_(boundaries),
      preconditioned_(grid.points),
      zeros_(grid.points, Pack(0)),
      halves_(std::size_t{Mortars<Dim>::kFaces} * grid.face_points),
      facing_conductance_(*grid.level.base, 1, Across::nothing, facing_axis),
      facing_traces_(
          *grid.level.base, 2 * grid.face_points, Across::nothing,
          [&](Side side, const Orientation& turn, int k) {
            const int mode = k % grid.face_points;
            NeighbourEntries::Entry entry{2 * grid.face_points * turn.facing(side) + k - mode +
                                          grid.facing_point(side, {turn.axes}, mode)};
            for (int axis = 0; axis < Dim; ++axis) {
              if (turn.reversed[axis] &&
                  grid.index_along(axis, grid.node_on(lower_side(axis_of(side)), mode)) >= (grid.n + 1) / 2)
                entry.negated = !entry.negated;
            }
            return entry;
          }) {}

/// Each parity has a loop of its own, so that its weights stay in registers.
template <int Dim>
template <class Size>
[[gnu::noinline]] void DiffusionSolver<Dim>::set_traces(Size n, int batch, const Pack* modes) {
  const int count = lattice_size<Dim - 1>(n);
  const PointValues<Size> values = times(n, basis_->end_values, Pack(1));
  std::array<PointValues<Size>, Dim> slopes;
  for (int axis = 0; axis < Dim; ++axis)
    slopes[axis] = times(n, basis_->end_slopes, conductance(batch, axis));
  Pack* traces = traces_[batch];
  // The axes take turns, so that their chains of additions overlap.
  const auto sum_modes = [&](int begin, int end, auto emit) __attribute__((always_inline)) {
#pragma GCC unroll 1
    for (int line = 0; line < count; ++line) {
#pragma GCC unroll 3
      for (int axis = 0, stride = 1; axis < Dim; ++axis, stride *= n) {
        const Pack* x = modes + first_on_line<Dim>(n, axis, line);
        Pack value = values[begin] * x[begin * stride], slope = slopes[axis][begin] * x[begin * stride];
        for (int k = begin + 1; k < end; ++k)
          value += values[k] * x[k * stride], slope += slopes[axis][k] * x[k * stride];
        emit(value, traces + 4 * count * axis + line), emit(slope, traces + (4 * axis + 1) * count + line);
      }
    }
  };
  sum_modes(0, (n + 1) / 2, [](const Pack& even, Pack* lower) { *lower = even; });
  sum_modes((n + 1) / 2, n, [&](const Pack& odd, Pack* lower) {
    const Pack even = *lower;
    *lower = even - odd, lower[2 * count] = even + odd;
  });
}

template <int Dim>
Mask DiffusionSolver<Dim>::cut_faces(int batch, Side side) const {
  const bool is_vector = std::ranges::any_of(grid_.vectors, [&](const auto& components) {
    return std::ranges::count(components, system_->component) > 0;
  });
  return is_vector ? grid_.beyond(batch, side).rotates & grid_.active[batch] : Mask(false);
}

/// A boundary that holds the value acts as a mirror image of the opposite sign.
template <int Dim>
auto DiffusionSolver<Dim>::face(int batch, Side side) const -> Face {
  const auto& beyond = grid_.beyond(batch, side);
  const Pack own = conductance(batch, axis_of(side));
  const Mask cut = cut_faces(batch, side), inner = beyond.exists & grid_.active[batch] & ~cut;
  Pack next;
  grid_.read(conductances_, beyond, facing_conductance_, side, into(&next));
  const Pack penalty = keep(inner, 0.5 * penalty_ * (own + next));
  Face result{select(cut, 2 * penalty_ * own, penalty), penalty, select(cut, Pack(1), keep(inner, Pack(0.5))),
              keep(inner, Pack(0.5))};
  if (!beyond.has_boundary) return result;
  boundaries_.for_each_face(beyond.recorded, [&](int l, int face) {
    const auto& hold = boundaries_.hold(face, system_->component);
    const double scale = lane(grid_.metric(batch).scales[axis_of(side)], l);
    lane(result.penalty, l) = lane(own, l) * (hold.held ? 2 * penalty_ : hold.leak / scale);
    lane(result.weight, l) = hold.held ? 1 : 0;
  });
  return result;
}

/// Each side of a mortar gives half of the outflow, μ κ (v - v') / 2 - w / 2, with the conductance κ of that
/// side. A stand-in has no κ, so Face::outflow() adds only w' / 2 for it. So w' is set to twice the other
/// side's half.
template <int Dim>
void DiffusionSolver<Dim>::transfer_traces(int mortars, const Pack* faces, Pack* seen) {
  const Mortars<Dim>& all = grid_.mortars;
  const Halvings<Dim>& maps = *halvings_[holds_faces() ? 1 : 0];
  const int count = grid_.face_points;
  const int coarse = 2 * count * all.kParts;
  maps.interpolation.to_fine(count, faces + coarse, seen, 2 * count);
  maps.projection.to_coarse(count, faces, 2 * count, seen + coarse);
  for (int face = 0; face < all.kFaces; ++face) {
    const Pack twice_penalty = 2.0 * mortar_penalties_(mortars, face);
    const Pack *own = faces + 2 * count * face, *next = seen + 2 * count * face;
    for (int k = 0; k < count; ++k)
      halves_[face * count + k] = own[count + k] - twice_penalty * (own[k] - next[k]);
  }
  maps.loads_to_fine.to_fine(count, &halves_[all.kParts * count], seen + count, 2 * count);
  maps.loads_to_coarse.to_coarse(count, halves_.data(), count, seen + coarse + count);
}

template <int Dim>
template <class Size>
[[gnu::noinline]] Pack DiffusionSolver<Dim>::couple(Size n, int batch) {
  const auto count = lattice_size<Dim - 1>(n);
  Pack product(0);
  for (const Side side : grid_.kSides) {
    const Pack kappa = conductance(batch, axis_of(side));
    // The diagonal already has the terms that an element's own values add on a held face.
    Face terms = faces_[batch][side];
    terms.penalty -= basis_->penalty * kappa;
    terms.weight -= holds_faces() ? 0.5 : 0;
    const Pack* own = traces_[batch] + 2 * count * side;
    PointValues<decltype(count), 2> next;
    grid_.read(traces_, grid_.beyond(batch, side), facing_traces_, side, into(next.data()));
    Pack* sums = couplings_[batch] + 4 * count * axis_of(side);
    const auto for_each_mode = [&](auto emit) __attribute__((always_inline)) {
      Pack of_slopes(0);
      for (int k = 0; k < count; ++k) {
        const Pack outflow = terms.outflow(own[k], own[count + k], next[k], next[count + k]);
        const Pack jump = terms.jump(own[k], next[k]);
        product += outflow * own[k], of_slopes += jump * own[count + k];
        emit(outflow, sums + k), emit(kappa * jump, sums + count + k);
      }
      product += of_slopes;
    };
    if (is_upper(side)) {
      for_each_mode([count](const Pack& upper, Pack* sum) {
        const Pack lower = *sum;
        *sum = upper + lower, sum[2 * count] = upper - lower;
      });
    } else {
      for_each_mode([](const Pack& lower, Pack* sum) { *sum = lower; });
    }
  }
  return product;
}

template <int Dim>
template <class Size>
void DiffusionSolver<Dim>::start(Size n, int batch, const Pack* b, Norms& norms) {
  const Mask active = grid_.active[batch];
  const Pack* inverse = inverse_diagonal(batch);
  Pack* r = residuals_[0][batch];
  Pack* z = preconditioned_.data();
  basis_->to_modes(b, z);
  totals_(batch, 0) = std::reduce(b, b + lattice_size<Dim>(n), Pack(0));
  Pack residual(0);
  for (int k = 0, count = grid_.points; k < count; ++k) {
    const Pack mode = keep(active, z[k]), preconditioned = inverse[k] * mode;
    r[k] = mode, z[k] = preconditioned;
    residual += mode * preconditioned;
  }
  norms.residual += residual;
  set_traces(n, batch, z);
}

template <int Dim>
template <class Size>
[[gnu::noinline]] void DiffusionSolver<Dim>::advance(Size n, int batch, int done, double gamma, double rho,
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
  for (int line = 0, count = lattice_size<Dim - 1>(n); line < count; ++line) {
    // Along each further axis, the line has one mode, and meets one row of face points.
    std::array<const Pack*, Dim> rows;
    State<Dim> value_of, slope_of;
    for (int axis = 1; axis < Dim; ++axis) {
      const int mode = Dim == 2 ? line : axis == 1 ? line % n : line / n;
      const int row = Dim == 2 ? 0 : axis == 1 ? line / n : line % n;
      rows[axis] = couplings + (4 * axis + (mode < even ? 0 : 2)) * count + row * n;
      value_of[axis] = values[mode], slope_of[axis] = slopes[mode];
    }
    const std::array along_line{couplings[line], couplings[count + line], couplings[2 * count + line],
                                couplings[3 * count + line]};
    for (int i = 0, k = line * n; i < n; ++i, ++k) {
      const int parity = i < even ? 0 : 2;
      Pack across = of_last * last_r[k];
      for (int axis = 1; axis < Dim; ++axis)
        across = across + value_of[axis] * rows[axis][i] + slope_of[axis] * rows[axis][count + i];
      const Pack left =
          (of_residual * r[k] + values[i] * along_line[parity] + slopes[i] * along_line[parity + 1]) + across;
      const Pack moved = of_now * x[k] + of_last * last_x[k] + step * (inverse[k] * r[k]);
      const Pack preconditioned = inverse[k] * left;
      next_x[k] = moved, next_r[k] = left, z[k] = preconditioned;
      residual += left * preconditioned;
    }
  }
  norms.residual += residual, norms.on_leaves += keep(grid_.leaf[batch], residual);
  set_traces(n, batch, z);
}

/// With open faces the constant is one of the modes, so the residual already measures the error of the means.
template <int Dim>
bool DiffusionSolver<Dim>::means_are_settled(int done) const {
  if (!holds_faces()) return true;
  const int n = grid_.n;
  Pack of_means(0), solution(0);
  for_each_batch("cg_means", grid_.active_batches, [&](int batch) {
    Pack total(0);
    for (int line = 0; line < grid_.face_points; ++line) {
      if (const double across = basis_->side_integrals[line]; across != 0)
        total += across * dot(basis_->integrals.data(), residuals_[done % 2][batch] + line * n, (n + 1) / 2);
    }
    const Pack jacobian = grid_.metric(batch).jacobian;
    const Pack* x = solutions_[done % 2][batch];
    of_means += total * total / ((1 << Dim) * jacobian);
    solution += jacobian * std::transform_reduce(x, x + grid_.points, x, Pack(0));
  });
  const auto [of_all_means, of_solution] = sums_of(of_means, solution);
  return !(of_all_means > system_->relative_error * system_->relative_error * of_solution);
}

template <int Dim>
void DiffusionSolver<Dim>::finish_batch(int batch, const Pack* modes, Pack* delta, FaceField& applied) {
  const int count = grid_.face_points;
  Pack total = totals_(batch, 0);
  for (const Side side : grid_.kSides) {
    const auto& beyond = grid_.beyond(batch, side);
    const Face& terms = faces_[batch][side];
    const Pack* own = traces_[batch] + 2 * count * side;
    Pack* outflow = preconditioned_.data();
    grid_.read(traces_, beyond, facing_traces_, side, into(outflow));
    for (int k = 0; k < count; ++k)
      outflow[k] = terms.outflow(own[k], own[count + k], outflow[k], outflow[count + k]);
    total -= dot(basis_->side_integrals.data(), outflow, count);
    if (!beyond.has_recorded) continue;
    basis_->side_to_nodes(outflow);
    for (int k = 0; k < count; ++k) outflow[k] *= grid_.face_weights[k];
    grid_.record(batch, side, system_->component, outflow, applied);
  }

  basis_->to_nodes(modes, delta);
  const Mass::OfBatch mass = grid_.mass[batch];
  const Pack shift = keep(grid_.active[batch], mass.spread(0, total - mass.integral(0, grid_.points, delta)));
  for (int k = 0, count = grid_.points; k < count; ++k) delta[k] += shift;
}

template <int Dim>
template <class Size>
int DiffusionSolver<Dim>::iterate(Size n, const Field& b, int first) {
  const int batches = grid_.active_batches;
  Norms norms;
  for_each_batch("cg_start", batches, [&](int batch) { start(n, batch, b[batch] + first, norms); });
  double residual = sum_of(norms.residual);
  const double enough_on_leaves = system_->enough_on_leaves(residual);
  double rho = 1;
  double gain = 0;    // γ r·z of the iteration before
  double energy = 0;  // x·A x, to which each iteration adds ρ γ r·z
  int done = 0;
  for (bool open = residual > 0; open && done < kMaxIterations;) {
    Pack product(0);
    exchange_traces("cg_couple", [&](int batch) { product += couple(n, batch); });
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
    open = residual > system_->relative_error * system_->relative_error * energy ||
           on_leaves > enough_on_leaves || (residual > 0 && !means_are_settled(done));
  }
  // If no iteration was taken, b is 0 or NaN, and so is the solution.
  solution_ = done > 0 ? &solutions_[done % 2] : residuals_.data();
  return done;
}

template <int Dim>
void DiffusionSolver<Dim>::finish(Field& b, int first, FaceField& applied) {
  const Field& x = *solution_;
  with_points<Dim>(grid_.n, [&](auto n) {
    for_each_batch("cg_traces", grid_.active_batches, [&](int batch) { set_traces(n, batch, x[batch]); });
  });
  exchange_traces("cg_finish", [&](int batch) { finish_batch(batch, x[batch], b[batch] + first, applied); });
}

/// Sets the conductances and the terms of the faces, chooses the basis, and inverts the diagonal.
template <int Dim>
void DiffusionSolver<Dim>::set_up(const System& system) {
  system_ = &system;
  penalty_ = system.penalty * grid_.degree * grid_.n / 2;
  conductances_.resize(grid_.batches, Dim);
  Pack highest(0), lowest(HUGE_VAL), stiffness(0);
  for (int batch = 0; batch < grid_.batches; ++batch) {
    const Metric<Dim>& metric = grid_.metric(batch);
    const Pack coefficient = system.coefficients(batch, 0);
    for (int axis = 0; axis < Dim; ++axis) {
      const Pack number = system.step * coefficient * metric.scales[axis] * metric.scales[axis];
      conductances_(batch, axis) = metric.jacobian * number;
      stiffness = max(stiffness, keep(grid_.active[batch], number / 4.0));
    }
    highest = select(grid_.active[batch], max(highest, coefficient), highest);
    lowest = select(grid_.active[batch], min(lowest, coefficient), lowest);
  }
  faces_.resize(grid_.active_batches);
  mortar_penalties_.resize(grid_.mortars.size(), Mortars<Dim>::kFaces);
  const auto keep_penalties = [&](int mortars, const Pack* conductances, Pack* seen) {
    for (int face = 0; face < Mortars<Dim>::kFaces; ++face)
      mortar_penalties_(mortars, face) = 0.5 * penalty_ * conductances[face], seen[face] = Pack(0);
    return true;
  };
  grid_.exchange_for_batches(conductances_, facing_conductance_, "cg_faces", grid_.active_batches,
                             keep_penalties, [&](int b) {
                               for (const Side side : grid_.kSides) faces_[b][side] = face(b, side);
                             });

  const bool held = grid_.mesh.holders.max(lane_max(stiffness)) > kMaxForOpenFaces;
  std::optional<Eigenbasis<Dim>>& basis = bases_[held ? 1 : 0];
  if (!basis || (held && basis->penalty != penalty_)) {
    basis.emplace(grid_.element, held ? penalty_ : 0);
    if (grid_.mesh.number == kLeaves) halvings_[held ? 1 : 0].emplace(grid_.element.rule, basis->at_nodes);
  }
  basis_ = &*basis;
  shares_diagonals_ = !grid_.curved && xsimd::all(lowest >= Pack(lane_max(highest)));
  invert_diagonals();
}

/// A shared diagonal also serves lanes that are not active, so those take the first element's coefficient.
template <int Dim>
void DiffusionSolver<Dim>::invert_diagonals() {
  inverse_diagonals_.resize(shares_diagonals_ ? grid_.shapes() : grid_.active_batches, grid_.points);
  for (int batch = 0; batch < grid_.active_batches; ++batch) {
    if (shares_diagonals_ && batch > 0 && grid_.shape_of(batch) == grid_.shape_of(batch - 1)) continue;
    const Metric<Dim>& metric = grid_.metric(batch);
    const Pack jacobian = metric.jacobian;
    State<Dim> kappa;
    for (int axis = 0; axis < Dim; ++axis) {
      const Pack per_coefficient = system_->step * jacobian * metric.scales[axis] * metric.scales[axis];
      kappa[axis] =
          shares_diagonals_ ? system_->coefficients.at(0, 0) * per_coefficient : conductance(batch, axis);
    }
    Pack* inverse = inverse_diagonals_[shares_diagonals_ ? grid_.shape_of(batch) : batch];
    for (const auto& eigenvalues : basis_->spectrum)
      *inverse++ = 1.0 / std::inner_product(kappa.begin(), kappa.end(), eigenvalues.begin(), jacobian);
  }
}

template <int Dim>
int DiffusionSolver<Dim>::approximate(const Field& b, int first) {
  for (const int k : {0, 1}) {
    residuals_[k].resize(grid_.active_batches, grid_.points);
    solutions_[k].resize(grid_.active_batches, grid_.points);
  }
  couplings_.resize(grid_.active_batches, 4 * Dim * grid_.face_points);
  totals_.resize(grid_.active_batches, 1);
  traces_.resize(grid_.batches, 4 * Dim * grid_.face_points);
  std::fill(traces_.data() + grid_.active_batches * traces_.entries(), traces_.data() + traces_.size(),
            Pack(0));
  int iterations = 0;
  with_points<Dim>(grid_.n, [&](auto n) { iterations = iterate(n, b, first); });
  return iterations;
}

template <int Dim>
int DiffusionSolver<Dim>::solve(const System& system, Field& b, FaceField& applied) {
  set_up(system);
  const int iterations = approximate(b, system.component * grid_.points);
  finish(b, system.component * grid_.points, applied);
  return iterations;
}

template class DiffusionSolver<2>;
template class DiffusionSolver<3>;

}  // namespace coppice::tensor
