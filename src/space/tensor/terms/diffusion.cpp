#include "space/tensor/terms/diffusion.hpp"

#include "space/tensor/curved/curved_diffusion.hpp"

namespace coppice::tensor {
namespace {

/// Fetches an array into the cache in its order, which is much faster than the jumps along the faces would.
void prefetch(const Pack* values, int count) {
  for (int k = 0; k < count; k += kPacksInCacheLine) __builtin_prefetch(values + k, 0, 2);
}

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
      facing_halves_(
          NeighbourEntries(*grid.level.base, grid.traces.count(), Across::loads,
                           [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
                             return {first_half(grid, turn.facing(side), k / grid.face_points) +
                                     grid.facing_point(side, turn, k % grid.face_points)};
                           })
              .rotating(grid.vectors, grid.face_points)),
      all_slopes_(grid.entries()),
      jumps_(std::size_t{2} * Dim * grid.traces.count()),
      at_sides_(std::size_t{2} * Dim * grid.traces.count(), Pack(0)),
      traces_(grid.traces.count()) {
  for (int axis = 0; axis < Dim; ++axis) {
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
void Diffusion<Dim>::to_flux(int count, const Pack* u, const PointPacks& at, const Slopes& slopes) {
  if (!equation_.traits().has_diffusive_flux) return apply_matrix(count, u, at, slopes);
  const int entries = grid_.components * count;
  matrix_.clear();
  for (int d = 0; shared_ > 0 && d < Dim; ++d) matrix_.insert(matrix_.end(), slopes[d], slopes[d] + entries);
  equation_.diffusive_flux(count, u, at, slopes);
  for (int d = 0; shared_ > 0 && d < Dim; ++d) {
    for (int k = 0; k < entries; ++k) slopes[d][k] += shared_ * matrix_[d * entries + k];
  }
}

template <int Dim>
void Diffusion<Dim>::meet_neighbours(int node, const Field& u, int batch, int axis) {
  const int points = grid_.face_points;
  const int stride = 2 * points;
  const int size = grid_.components;
  const Metric<Dim>& metric = grid_.metric(batch);
  const bool coupled = is_coupled();
  // The slope along this axis is stored directly in `halves_`, where it turns into the half of the flux. That
  // frees its block of `at_sides_` for the states.
  Slopes slopes;
  for (int other = 0; other < Dim; ++other) slopes[other] = &at_sides_[other * size * stride];
  Pack* state = std::exchange(slopes[axis], halves_[batch] + first_half(grid_, lower_side(axis), 0));
  Pack* across = slopes[axis];
  Pack* jump = &jumps_[first_half(grid_, lower_side(axis), 0)];

  const std::array sides{lower_side(axis), upper_side(axis)};
  for (const Side side : sides) {
    const auto& beyond = grid_.beyond(batch, side);
    const Mask exists = beyond.exists;
    const Pack* own = u[batch];
    const Pack* slope = slopes_[axis];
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
        const Pack* from = other == axis ? own : slopes_[other];
        Pack* to = (other == axis ? state : slopes[other]) + first;
        for (int i = 0; i < points; ++i) to[i] = from[nodes[i].index];
      }
    }
  }
  for (const Side side : sides) {
    const auto& beyond = grid_.beyond(batch, side);
    const int first = is_upper(side) ? points : 0;
    if (beyond.has_boundary)
      boundaries_.set_diffusive_values(node, u, beyond.recorded, stride, jump + first, across + first,
                                       state + first);
    const Pack mu = penalty_at(batch, side);
    for (int c = 0; c < size; ++c) {
      for (int k = c * stride + first, end = k + points; k < end; ++k) across[k] -= mu * jump[k];
    }
  }
  if (coupled)
    to_flux(stride, state, grid_.locate(on_sides_[axis], batch, boundaries_.data.time(node)), slopes);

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
void Diffusion<Dim>::lift_jumps(int batch, Side side) {
  const int points = grid_.face_points;
  const Pack lifting = lifting_at(batch, side);
  const Pack* jump = &jumps_[first_half(grid_, side, 0)];
  const NeighbourEntries::Entry* nodes = grid_.own_traces.of(side, 0);
  Pack* slope = slopes_[axis_of(side)];
  for (int c = 0; c < grid_.components; ++c, jump += 2 * points, nodes += points) {
    for (int i = 0; i < points; ++i) slope[nodes[i].index] -= lifting * jump[i];
  }
}

template <int Dim>
void Diffusion<Dim>::lift_inner_jumps(const Field& u, int batch, Side side) {
  const auto& beyond = grid_.beyond(batch, side);
  grid_.read(u, beyond, grid_.traces, side,
             [exists = beyond.exists, lifting = lifting_at(batch, side), nodes = grid_.own_traces.of(side, 0),
              places = facing_halves_.of(opposite(side), 0), own = u[batch], slope = slopes_[axis_of(side)],
              jumps = jumps_.data()](int k, const Pack& next) {
               const int node = nodes[k].index;
               const Pack jump = keep(exists, own[node] - next);
               jumps[places[k].index] = jump;
               slope[node] -= lifting * jump;
             });
}

template <int Dim>
void Diffusion<Dim>::take_halves_from_nodes(int batch, Side side, const NodalFlux<Dim>& flux) {
  const auto& beyond = grid_.beyond(batch, side);
  const Mask inner = beyond.exists;
  const bool keeps_some = beyond.has_boundary;
  const int points = grid_.face_points;
  const Pack half_area = -0.5 * outward(side) * grid_.metric(batch).areas[axis_of(side)];
  const Pack of_flux = flux.factor * half_area;
  const Pack penalty = (penalty_at(batch, side) - lifting_at(batch, side)) * half_area;
  const int* nodes = grid_.nodes_on(side).data();
  const double* weights = grid_.face_weights.data();
  const Pack* f = flux.values[axis_of(side)];
  const Pack* jump = &jumps_[first_half(grid_, side, 0)];
  Pack* half = halves_[batch] + first_half(grid_, side, 0);
  for (int c = 0; c < grid_.components; ++c, f += grid_.points, jump += 2 * points, half += 2 * points) {
    const Pack of_jump = penalty * ((*bounds_)(batch, c) + further_);
    for (int i = 0; i < points; ++i) {
      const Pack value = weights[i] * (of_flux * f[nodes[i]] - of_jump * jump[i]);
      half[i] = keeps_some ? select(inner, value, half[i]) : value;
    }
  }
}

template <int Dim>
void Diffusion<Dim>::lift_boundary_jumps(int node, const Field& u, int batch, Side side) {
  const int points = grid_.face_points, count = grid_.traces.count();
  const NeighbourEntries::Entry* nodes = grid_.own_traces.of(side, 0);
  for (std::vector<Pack>& values : at_boundary_[side]) values.assign(count, Pack(0));
  auto& [jumps, slopes, states, is_held, outflows] = at_boundary_[side];
  for (int k = 0; k < count; ++k) states[k] = u(batch, nodes[k].index);
  boundaries_.set_diffusive_values(node, u, grid_.beyond(batch, side).recorded, points, jumps.data(),
                                   slopes.data(), states.data(), is_held.data());
  const Pack lifting = lifting_at(batch, side);
  for (int k = 0; k < count; ++k) slopes_[axis_of(side)][nodes[k].index] -= lifting * jumps[k];
}

/// The normal part of the gradient takes the penalty where a value is held, and is the given slope elsewhere.
template <int Dim>
void Diffusion<Dim>::take_boundary_outflow(int node, int batch, Side side) {
  const int points = grid_.face_points, count = grid_.traces.count();
  auto& [jumps, slopes, states, is_held, outflows] = at_boundary_[side];
  const PointVectors vectors = grid_.curved->vectors(batch, axis_of(side));
  const NeighbourEntries::Entry* nodes = grid_.own_traces.of(side, 0);
  Slopes gradient;
  for (int d = 0; d < Dim; ++d) gradient[d] = &at_sides_[d * count];
  for (int i = 0; const int at : grid_.nodes_on(side)) {
    const Pack square = square_of<Dim>(vectors, at), area = sqrt(square);
    const Pack excess =
        -outward(side) * excess_penalty(grid_, penalty_) * grid_.curved->inverse_jacobian(batch)[at] * square;
    for (int k = i++; k < count; k += points) {
      Pack across(0);
      for (int d = 0; d < Dim; ++d) across += vectors[d][at] * slopes_[d][nodes[k].index];
      const Pack change = select(is_held[k] > Pack(0), excess * jumps[k], area * slopes[k] - across);
      for (int d = 0; d < Dim; ++d)
        gradient[d][k] = slopes_[d][nodes[k].index] + change / square * vectors[d][at];
    }
  }
  if (is_coupled()) {
    PointPacks at = grid_.at_nodes(batch, boundaries_.data.time(node));
    for (int d = 0; d < Dim && at[d] != nullptr; ++d) {
      Pack* on_side = &at_sides_[Dim * count + d * points];
      for (int i = 0; i < points; ++i) on_side[i] = at[d][nodes[i].index];
      at[d] = on_side;
    }
    to_flux(points, states.data(), at, gradient);
  }
  for (int k = 0; k < count; ++k) {
    for (int d = 0; d < Dim; ++d) outflows[k] += vectors[d][nodes[k % points].index] * gradient[d][k];
    outflows[k] *= -outward(side) * (is_coupled() ? 1 : shared_) * grid_.face_weights[k % points];
  }
  boundaries_.insulate_walls(node, grid_.beyond(batch, side).recorded, points, outflows.data());
}

template <int Dim>
NodalFlux<Dim> Diffusion<Dim>::curved_fluxes(int node, const Field& u, int batch) {
  const int points = grid_.face_points, size = grid_.components;
  for (const Side side : grid_.kSides) {
    lift_inner_jumps(u, batch, side);
    if (grid_.beyond(batch, side).has_boundary) lift_boundary_jumps(node, u, batch, side);
  }
  to_gradient<Dim>(grid_, batch, size, slopes_);
  for (const Side side : grid_.kSides) {
    if (grid_.beyond(batch, side).has_boundary) take_boundary_outflow(node, batch, side);
  }
  if (is_coupled())
    to_flux(grid_.points, u[batch], grid_.at_nodes(batch, boundaries_.data.time(node)), slopes_);
  const NodalFlux<Dim> flux{slopes_, is_coupled() ? 1 : shared_};
  std::array<Pack, kMaxComponents> diffusivities;
  for (int c = 0; c < size; ++c) diffusivities[c] = (*bounds_)(batch, c) + further_;
  for (const Side side : grid_.kSides) {
    const auto& beyond = grid_.beyond(batch, side);
    Pack* halves = halves_[batch] + first_half(grid_, side, 0);
    take_curved_halves<Dim>(grid_, batch, side,
                            {size, slopes_, Pack(flux.factor), penalty_, diffusivities.data()}, 2 * points,
                            &jumps_[first_half(grid_, side, 0)], halves);
    for (int c = 0; beyond.has_boundary && c < size; ++c, halves += 2 * points) {
      for (int i = 0; i < points; ++i)
        halves[i] = select(beyond.exists, halves[i], at_boundary_[side].back()[c * points + i]);
    }
  }
  return flux;
}

template <int Dim>
NodalFlux<Dim> Diffusion<Dim>::fluxes(int node, const Field& u, int batch) {
  take_slopes<Dim>(grid_, batch, grid_.components, u[batch], slopes_);
  if (grid_.curved) return curved_fluxes(node, u, batch);
  const bool coupled = is_coupled();
  const bool from_nodes = is_cheap_ || !coupled;
  // meet_neighbours() takes all slopes as they are before any jump has corrected them.
  std::array<bool, Dim> met{};
  for (int axis = 0; axis < Dim; ++axis) {
    met[axis] = !from_nodes || grid_.beyond(batch, lower_side(axis)).has_boundary ||
                grid_.beyond(batch, upper_side(axis)).has_boundary;
    if (met[axis]) meet_neighbours(node, u, batch, axis);
  }
  if (!from_nodes && batch >= grid_.active_batches) return {};
  for (const Side side : grid_.kSides) {
    if (met[axis_of(side)]) {
      lift_jumps(batch, side);
    } else {
      lift_inner_jumps(u, batch, side);
    }
  }
  if (coupled) to_flux(grid_.points, u[batch], grid_.at_nodes(batch, boundaries_.data.time(node)), slopes_);
  const NodalFlux<Dim> flux{slopes_, coupled ? 1 : shared_};
  for (const Side side : grid_.kSides) {
    if (from_nodes) take_halves_from_nodes(batch, side, flux);
  }
  return flux;
}

template <int Dim>
void Diffusion<Dim>::add_faces(int batch, Pack* r, FaceField* flux) {
  prefetch(r, grid_.entries());
  prefetch(halves_[batch], halves_.entries());
  for (const Side side : grid_.kSides) {
    const auto& beyond = grid_.beyond(batch, side);
    const NeighbourEntries::Entry* nodes = grid_.own_traces.of(side, 0);
    const NeighbourEntries::Entry* own_halves = facing_halves_.of(opposite(side), 0);
    Pack* outflow = traces_.data();
    grid_.read(halves_, beyond, facing_halves_, side,
               [=, exists = beyond.exists, halves = halves_[batch]](int k, const Pack& next) {
                 r[nodes[k].index] -= outflow[k] = halves[own_halves[k].index] - keep(exists, next);
               });
    for (int c = 0; flux != nullptr && beyond.has_recorded && c < grid_.components; ++c)
      grid_.record(batch, side, c, outflow + c * grid_.face_points, *flux);
  }
}

template <int Dim>
void Diffusion<Dim>::begin(double further, double penalty, const Field& bounds, bool is_cheap) {
  bounds_ = &bounds;
  is_cheap_ = is_cheap;
  further_ = further;
  shared_ = equation_.traits().viscosity + further;
  penalty_ = penalty;
  halves_.resize(grid_.batches, 2 * Dim * grid_.traces.count());
}

template <int Dim>
void Diffusion<Dim>::exchange_halves(const std::function<void(int)>& body) {
  grid_.exchange_for_batches(halves_, facing_halves_, "diffusive_faces", grid_.active_batches, body);
}

template <int Dim>
void Diffusion<Dim>::add(int node, const Field& u, double further, double penalty, const Field& bounds,
                         Rate& rate) {
  begin(further, penalty, bounds, false);
  grid_.exchange_for_batches(u, grid_.traces, "diffusion", grid_.batches, [&](int b) {
    const NodalFlux<Dim> flux = fluxes(node, u, b);
    if (b < grid_.active_batches) subtract_weak_divergence(grid_, b, flux, rate.values[b]);
  });
  exchange_halves([&](int b) { add_faces(b, rate.values[b], &rate.flux); });
}

template class Diffusion<2>;
template class Diffusion<3>;

}  // namespace coppice::tensor
