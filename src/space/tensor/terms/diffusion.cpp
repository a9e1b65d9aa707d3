#include "space/tensor/terms/diffusion.hpp"

#include "space/tensor/lines.hpp"

namespace coppice::tensor {
namespace {

/// The entry of a component's first face point on a side, among the halves of the fluxes.
int first_half(const Grid& grid, Side side, int component) {
  return (2 * (axis_of(side) * grid.components + component) + (is_upper(side) ? 1 : 0)) * grid.face_points;
}

}  // namespace

template <int Dim>
Diffusion<Dim>::Diffusion(const Equation& equation, const TensorGrid<Dim>& grid,
                          const Boundaries<Dim>& boundaries)
    : equation_(equation),
      grid_(grid),
      boundaries_(boundaries),
      facing_halves_(*grid.level.base, grid.traces.count(),
                     [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
                       return {first_half(grid, turn.facing(side), k / grid.face_points) +
                               grid.facing_point(side, turn, k % grid.face_points)};
                     }),
      at_sides_(std::size_t{2} * Dim * grid.traces.count(), Pack(0)),
      traces_(grid.traces.count()) {
  for (int axis = 0; axis < Dim; ++axis) {
    slopes_[axis].resize(grid.entries());
    jumps_[axis].resize(2 * traces_.size());
    for (const double end : {-1.0, 1.0})
      on_sides_[axis].append(grid.on_lines(axis, {end}, equation.traits().uses_coordinates));
  }
}

template <int Dim>
void Diffusion<Dim>::apply_matrix(int count, const Pack* u, const PointPacks& at, const Slopes& gradient) {
  const int size = grid_.components;
  const int entries = size * count;
  matrix_.resize(static_cast<std::size_t>(size) * entries);
  equation_.diffusion(count, u, at, matrix_.data());
  for (int c = 0; c < size; ++c) {
    for (Pack& entry : std::span(matrix_).subspan(c * (entries + count), count))
      entry = shared_ + (equation_.traits().diffuses_apart ? max(entry, Pack(0)) : entry);
  }
  for (int i = 0; i < count; ++i) {
    std::array<State<Dim>, kMaxComponents> slopes;
    for (int c = 0; c < size; ++c) {
      for (int d = 0; d < Dim; ++d) slopes[c][d] = gradient[d][c * count + i];
    }
    for (int r = 0; r < size; ++r) {
      State<Dim> flux;
      flux.fill(Pack(0));
      for (int c = 0; c < size; ++c) {
        for (int d = 0; d < Dim; ++d) flux[d] += matrix_[r * entries + c * count + i] * slopes[c][d];
      }
      for (int d = 0; d < Dim; ++d) gradient[d][r * count + i] = flux[d];
    }
  }
}

template <int Dim>
void Diffusion<Dim>::to_flux(int batch, int count, const Pack* u, const PointPacks& at,
                             const Slopes& slopes) {
  const int entries = grid_.components * count;
  to_domain_axes<Dim>(grid_.metric(batch), entries, slopes);
  if (equation_.traits().has_diffusive_flux) {
    matrix_.clear();
    for (int d = 0; shared_ > 0 && d < Dim; ++d)
      matrix_.insert(matrix_.end(), slopes[d], slopes[d] + entries);
    equation_.diffusive_flux(count, u, at, slopes.data());
    for (int d = 0; shared_ > 0 && d < Dim; ++d) {
      for (int k = 0; k < entries; ++k) slopes[d][k] += shared_ * matrix_[d * entries + k];
    }
  } else if (equation_.traits().has_diffusion_matrix) {
    apply_matrix(count, u, at, slopes);
  } else {
    for (Pack* slope : slopes)
      std::transform(slope, slope + entries, slope, [&](const Pack& value) { return shared_ * value; });
  }
  to_normals<Dim>(grid_.metric(batch), entries, slopes);
}

template <int Dim>
void Diffusion<Dim>::add_shear(int batch, int axis, double sign, const Slopes& slopes) const {
  const Metric<Dim>& metric = grid_.metric(batch);
  for (int other = 0; !metric.is_cartesian && other < Dim; ++other) {
    const State<Dim>& normal = metric.normals[axis];
    const Pack factor =
        sign * std::inner_product(normal.begin(), normal.end(), metric.normals[other].begin(), Pack(0));
    for (int k = 0; other != axis && k < 2 * grid_.traces.count(); ++k)
      slopes[axis][k] += factor * slopes[other][k];
  }
}

template <int Dim>
void Diffusion<Dim>::meet_neighbours(int node, const Field& u, int batch, int axis, double penalty) {
  const int points = grid_.face_points;
  const int stride = 2 * points;
  const int size = grid_.components;
  const Metric<Dim>& metric = grid_.metric(batch);
  const bool coupled = couples_axes(batch);
  // The slope along this axis is stored directly in `halves_`, where it turns into the half of the flux. That
  // frees its block of `at_sides_` for the states.
  Slopes slopes;
  for (int other = 0; other < Dim; ++other) slopes[other] = &at_sides_[other * size * stride];
  Pack* state = std::exchange(slopes[axis], halves_[batch] + first_half(grid_, lower_side(axis), 0));
  Pack* across = slopes[axis];
  Pack* jump = jumps_[axis].data();

  const std::array sides{lower_side(axis), upper_side(axis)};
  for (const Side side : sides) {
    const auto& beyond = grid_.beyond(batch, side);
    const Mask exists = beyond.exists;
    const Pack* own = u[batch];
    const Pack* slope = slopes_[axis].data();
    const Pack* next = traces_.data();
    const NeighbourEntries::Entry* nodes = grid_.own_traces.of(side, 0);
    grid_.read(u, beyond, grid_.traces, side, into(traces_.data()));
    for (int c = 0; c < size; ++c, nodes += points, next += points) {
      const int first = c * stride + (is_upper(side) ? points : 0);
      for (int i = 0; i < points; ++i) {
        jump[first + i] = keep(exists, own[nodes[i].index] - next[i]);
        across[first + i] = slope[nodes[i].index];
      }
      for (int other = 0; coupled && other < Dim; ++other) {
        const Pack* from = other == axis ? own : slopes_[other].data();
        Pack* to = (other == axis ? state : slopes[other]) + first;
        for (int i = 0; i < points; ++i) to[i] = from[nodes[i].index];
      }
    }
  }
  for (const Side side : sides) {
    const auto& beyond = grid_.beyond(batch, side);
    const int first = is_upper(side) ? points : 0;
    if (beyond.has_boundary) {
      add_shear(batch, axis, 1, slopes);
      boundaries_.set_diffusive_values(node, u, beyond.recorded, stride, jump + first, across + first,
                                       state + first);
      add_shear(batch, axis, -1, slopes);
    }
    const Pack mu = outward(side) * penalty * grid_.degree * grid_.n / 2 * metric.scales[axis];
    for (int c = 0; c < size; ++c) {
      for (int k = c * stride + first, end = k + points; k < end; ++k) across[k] -= mu * jump[k];
    }
  }
  if (coupled)
    to_flux(batch, stride, state, grid_.locate(on_sides_[axis], batch, boundaries_.data.time(node)), slopes);

  for (const Side side : sides) {
    const auto& beyond = grid_.beyond(batch, side);
    Pack* half = across + (is_upper(side) ? points : 0);
    const Pack factor = -outward(side) * (coupled ? 1 : shared_) * metric.areas[axis] *
                        select(beyond.exists, Pack(0.5), Pack(1));
    for (int i = 0; i < points; ++i) {
      const Pack weight = factor * grid_.face_weights[i];
      for (int c = 0; c < size; ++c) half[c * stride + i] *= weight;
    }
    if (beyond.has_boundary) boundaries_.insulate_walls(node, beyond.recorded, stride, half);
  }
}

template <int Dim>
void Diffusion<Dim>::add_volume(int node, const Field& u, int batch, Pack* r) {
  const Metric<Dim>& metric = grid_.metric(batch);
  const int points = grid_.face_points;
  Slopes slopes;
  for (const Side side : grid_.kSides) {
    const int axis = axis_of(side);
    const Pack lifting = outward(side) / (2 * grid_.element.rule.weights[0]) * metric.scales[axis];
    const Pack* jump = jumps_[axis].data() + (is_upper(side) ? points : 0);
    const NeighbourEntries::Entry* nodes = grid_.own_traces.of(side, 0);
    Pack* slope = slopes[axis] = slopes_[axis].data();
    for (int c = 0; c < grid_.components; ++c, jump += 2 * points, nodes += points) {
      for (int i = 0; i < points; ++i) slope[nodes[i].index] -= lifting * jump[i];
    }
  }
  const bool coupled = couples_axes(batch);
  if (coupled)
    to_flux(batch, grid_.points, u[batch], grid_.at_nodes(batch, boundaries_.data.time(node)), slopes);
  for (int axis = 0; axis < Dim; ++axis)
    add_weak_derivative(grid_, axis, (coupled ? -1 : -shared_) * metric.areas[axis], slopes[axis], r);
}

template <int Dim>
void Diffusion<Dim>::add_faces(int batch, Rate& rate) {
  const int points = grid_.face_points;
  Pack* r = rate.values[batch];
  for (const Side side : grid_.kSides) {
    const auto& beyond = grid_.beyond(batch, side);
    const Mask exists = beyond.exists;
    const NeighbourEntries::Entry* nodes = grid_.own_traces.of(side, 0);
    Pack* outflow = traces_.data();
    grid_.read(halves_, beyond, facing_halves_, side, into(outflow));
    for (int c = 0; c < grid_.components; ++c, outflow += points, nodes += points) {
      const Pack* own = halves_[batch] + first_half(grid_, side, c);
      for (int i = 0; i < points; ++i) r[nodes[i].index] -= outflow[i] = own[i] - keep(exists, outflow[i]);
      if (beyond.has_recorded) grid_.record(batch, side, c, outflow, rate.flux);
    }
  }
}

template <int Dim>
void Diffusion<Dim>::add(int node, const Field& u, double further, double penalty, Rate& rate) {
  shared_ = equation_.traits().viscosity + further;
  halves_.resize(grid_.batches, 2 * Dim * grid_.traces.count());
  grid_.exchange_for_batches(u, grid_.traces, "diffusion", grid_.batches, [&](int b) {
    for (int axis = 0; axis < Dim; ++axis)
      differentiate(grid_, b, axis, grid_.components, u[b], slopes_[axis].data());
    for (int axis = 0; axis < Dim; ++axis) meet_neighbours(node, u, b, axis, penalty);
    if (b < grid_.active_batches) add_volume(node, u, b, rate.values[b]);
  });
  grid_.exchange_for_batches(halves_, facing_halves_, "diffusive_faces", grid_.active_batches,
                             [&](int b) { add_faces(b, rate); });
}

template class Diffusion<2>;

}  // namespace coppice::tensor
