#include "space/tensor/curved/curved_solver.hpp"

#include "space/tensor/curved/curved_diffusion.hpp"

namespace coppice::tensor {
namespace {

/// The relative error of the solves that precondition. A box differs from a sheared element by about as much.
constexpr double kAccuracyOnBoxes = 0.2;
/// Far more iterations than even a very sheared mesh needs.
constexpr int kMaxOuterIterations = 1000;

}  // namespace

template <int Dim>
CurvedSolver<Dim>::CurvedSolver(const TensorGrid<Dim>& grid, const Boundaries<Dim>& boundaries,
                                DiffusionSolver<Dim>& on_boxes)
    : grid_(grid),
      boundaries_(boundaries),
      on_boxes_(on_boxes),
      traces_(grid.traces_of(1)),
      facing_halves_(*grid.level.base, grid.face_points, Across::loads,
                     [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
                       return {turn.facing(side) * grid.face_points + grid.facing_point(side, turn, k)};
                     }),
      gradient_(grid.points),
      jumps_(std::size_t{2} * Dim * grid.face_points),
      at_side_(grid.face_points) {}

template <int Dim>
auto CurvedSolver<Dim>::closure(const System& system, int batch, Side side) const -> Closure {
  const auto& beyond = grid_.beyond(batch, side);
  const Mask cut = on_boxes_.cut_faces(batch, side);
  Pack held = keep(cut, Pack(1)), leak(0);
  if (beyond.has_boundary) {
    boundaries_.for_each_face(beyond.recorded, [&](int l, int face) {
      const auto& hold = boundaries_.hold(face, system.component);
      lane(held, l) = hold.held ? 1 : 0, lane(leak, l) = hold.held ? 0 : hold.leak;
    });
  }
  return {beyond.exists & ~cut, held > Pack(0), leak};
}

template <int Dim>
void CurvedSolver<Dim>::begin_product(const System& system, int batch) {
  const int count = grid_.face_points;
  const Pack* own = direction_[batch];
  const Pack conductivity = system.step * system.coefficients(batch, 0);
  const AlongAxes<Dim> gradient = gradient_.all();
  take_slopes<Dim>(grid_, batch, 1, own, gradient);
  std::array<Closure, 2 * Dim> closures;
  for (const Side side : grid_.kSides) {
    const auto [inner, held, leak] = closures[side] = closure(system, batch, side);
    Pack* jumps = &jumps_[side * count];
    grid_.read(
        direction_, grid_.beyond(batch, side), traces_, side,
        [=, inner = inner, held = held, nodes = grid_.nodes_on(side).data(), slope = gradient[axis_of(side)],
         lifting = reference_lifting(grid_, side)](int k, const Pack& next) {
          jumps[k] = select(inner, own[nodes[k]] - next, keep(held, 2.0 * own[nodes[k]]));
          slope[nodes[k]] -= lifting * jumps[k];
        });
  }
  to_gradient<Dim>(grid_, batch, 1, gradient);
  for (const Side side : grid_.kSides) {
    const auto& [inner, held, leak] = closures[side];
    Pack* half = halves_[batch] + side * count;
    take_curved_halves<Dim>(grid_, batch, side, {1, gradient, conductivity, system.penalty, &conductivity},
                            count, &jumps_[side * count], half);
    for (int i = 0; !xsimd::all(inner) && i < count; ++i) {
      const Pack area =
          grid_.face_weights[i] *
          sqrt(square_of<Dim>(grid_.curved->vectors(batch, axis_of(side)), grid_.node_on(side, i)));
      half[i] = select(inner, half[i],
                       select(held, 2.0 * half[i], conductivity * leak * area * own[grid_.node_on(side, i)]));
    }
  }
  if (batch >= grid_.active_batches) return;
  Pack* product = product_[batch];
  const Mass::OfBatch mass = grid_.mass[batch];
  for (int k = 0, points = grid_.points; k < points; ++k) product[k] = mass.times(k, own[k]);
  to_reference_axes<Dim>(grid_, batch, 1, gradient);
  for (int axis = 0; axis < Dim; ++axis)
    add_weak_derivative(grid_, axis, conductivity, gradient[axis], product, {.components = 1});
}

template <int Dim>
void CurvedSolver<Dim>::multiply(const System& system) {
  flux_.fill(0);
  grid_.exchange_for_batches(direction_, traces_, "curved_gradient", grid_.batches,
                             [&](int b) { begin_product(system, b); });
  grid_.exchange_for_batches(halves_, facing_halves_, "curved_outflow", grid_.active_batches, [&](int b) {
    Pack *product = product_[b], *outflow = at_side_.data();
    for (const Side side : grid_.kSides) {
      const auto& beyond = grid_.beyond(b, side);
      grid_.read(
          halves_, beyond, facing_halves_, side,
          [=, inner = beyond.exists & ~on_boxes_.cut_faces(b, side), nodes = grid_.nodes_on(side).data(),
           half = halves_[b] + side * grid_.face_points](int k, const Pack& next) {
            product[nodes[k]] += outflow[k] = half[k] - keep(inner, next);
          });
      if (beyond.has_recorded) grid_.record(b, side, system.component, outflow, flux_);
    }
    for (Pack& value : std::span(product, grid_.points)) value = keep(grid_.active[b], value);
  });
}

template <int Dim>
std::array<double, 2> CurvedSolver<Dim>::dot(const Field& a, const Field& b) const {
  Pack overall(0), on_leaves(0);
  for (int batch = 0; batch < grid_.active_batches; ++batch) {
    const Pack sum = std::transform_reduce(a[batch], a[batch] + grid_.points, b[batch], Pack(0));
    overall += sum, on_leaves += keep(grid_.leaf[batch], sum);
  }
  std::array sums{lane_sum(overall), lane_sum(on_leaves)};
  return grid_.mesh.holders.sum(sums), sums;
}

/// The last solve on boxes is added with its own fluxes and constants, which balances what is left of the
/// residual.
template <int Dim>
int CurvedSolver<Dim>::solve(const System& system, Field& b, FaceField& applied) {
  const int points = grid_.points, first = system.component * points, batches = grid_.active_batches;
  for (Field* field : {&solution_, &residual_, &preconditioned_, &product_}) field->resize(batches, points);
  direction_.resize(grid_.batches, points);
  halves_.resize(grid_.batches, 2 * Dim * grid_.face_points);
  grid_.shape(flux_);
  solution_.fill(0), direction_.fill(0), product_.fill(0);
  for (int k = 0; k < batches * points; ++k)
    residual_.data()[k] = keep(grid_.active[k / points], b(k / points, first + k % points));

  System rough = system;
  rough.relative_error = kAccuracyOnBoxes, rough.error = HUGE_VAL;
  on_boxes_.set_up(rough);
  int iterations = 0;
  double energy = 0, curvature = 1, enough_on_leaves = 0;
  for (int done = 0;; ++done) {
    iterations += on_boxes_.approximate(residual_, 0);
    for (int batch = 0; batch < batches; ++batch) on_boxes_.read_solution(batch, preconditioned_[batch]);
    const auto [overall, on_leaves] = dot(residual_, preconditioned_);
    if (done == 0) enough_on_leaves = system.enough_on_leaves(overall);
    const bool open =
        overall > system.relative_error * system.relative_error * energy || on_leaves > enough_on_leaves;
    if (!open || done == kMaxOuterIterations) break;

    const double of_last = -dot(product_, preconditioned_)[0] / curvature;
    for (int k = 0; k < batches * points; ++k)
      direction_.data()[k] = preconditioned_.data()[k] + of_last * direction_.data()[k];
    multiply(system);
    curvature = dot(product_, direction_)[0];
    const double length = overall / curvature;
    energy += length * overall;
    for (int k = 0; k < batches * points; ++k)
      solution_.data()[k] += length * direction_.data()[k],
          residual_.data()[k] -= length * product_.data()[k];
    applied.add_scaled(length, flux_);
  }
  on_boxes_.finish(residual_, 0, applied);
  for (int k = 0; k < batches * points; ++k)
    b(k / points, first + k % points) = solution_.data()[k] + residual_.data()[k];
  return iterations;
}

template class CurvedSolver<2>;
template class CurvedSolver<3>;

}  // namespace coppice::tensor
