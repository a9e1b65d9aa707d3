#include "space/plane/terms/diffusion.hpp"

#include "fields/kernel.hpp"
#include "fields/launch.hpp"
#include "space/plane/lines.hpp"

namespace coppice::plane {
namespace {

/// Each side of a face has its own diffusivity.
Places within_faces(int axis, const Problem& problem, const PlaneGrid& grid) {
  return {grid,   problem, problem.equation->traits().uses_coordinates, 1 - axis, grid.element.rule.nodes,
          {-1, 1}};
}

}  // namespace

Diffusion::Diffusion(const Problem& problem, const PlaneGrid& grid, const Boundaries& boundaries)
    : equation_(*problem.equation),
      grid_(grid),
      boundaries_(boundaries),
      nodes_(grid, problem, equation_.traits().uses_coordinates),
      faces_{within_faces(0, problem, grid), within_faces(1, problem, grid)} {
  const std::size_t of_axis = std::size_t{2} * grid.n * grid.components;
  for (const int axis : {0, 1}) gradient_[axis].resize(grid.entries()), jumps_[axis].resize(of_axis);
  on_faces_.assign(2 * of_axis, Pack(0));
  halves_on_faces_ = face_entries(grid.components * grid.n, [&](Side side, int k) {
    return (2 * (axis_of(side) * grid.components + k / grid.n) + (is_upper(side) ? 1 : 0)) * grid.n +
           k % grid.n;
  });
}

void Diffusion::to_flux(int count, const Pack* u, PointPacks at, double shared, Pack* x, Pack* y) {
  const int size = grid_.components;
  const int entries = size * count;
  if (equation_.traits().has_diffusive_flux) {
    if (shared > 0) matrix_.assign(x, x + entries), matrix_.insert(matrix_.end(), y, y + entries);
    equation_.diffusive_flux(count, u, at, x, y);
    for (int k = 0; shared > 0 && k < entries; ++k)
      x[k] += shared * matrix_[k], y[k] += shared * matrix_[entries + k];
    return;
  }
  matrix_.resize(static_cast<std::size_t>(size) * entries);
  equation_.diffusion(count, u, at, matrix_.data());
  for (int c = 0; c < size; ++c) {
    for (Pack& entry : std::span(matrix_).subspan(c * (entries + count), count))
      entry = shared + (equation_.traits().diffuses_apart ? max(entry, Pack(0)) : entry);
  }
  for (int i = 0; i < count; ++i) {
    Vectors<kMaxComponents> slopes;
    for (int c = 0; c < size; ++c) slopes.x[c] = x[c * count + i], slopes.y[c] = y[c * count + i];
    for (int r = 0; r < size; ++r) {
      Pack along_x(0);
      Pack along_y(0);
      for (int c = 0; c < size; ++c) {
        const Pack a = matrix_[r * entries + c * count + i];
        along_x += a * slopes.x[c], along_y += a * slopes.y[c];
      }
      x[r * count + i] = along_x, y[r * count + i] = along_y;
    }
  }
}

void Diffusion::meet_neighbours(int node, const Field& u, int batch, int axis, double shared,
                                double penalty) {
  const int n = grid_.n;
  const int stride = 2 * n;
  const int size = grid_.components;
  const int along = grid_.step(1 - axis);
  const bool has_matrix = equation_.traits().has_diffusion_matrix;
  Pack* across = halves_[batch] + axis * size * stride;
  Pack* state = on_faces_.data();
  Pack* tangential = state + size * stride;
  const std::array sides{lower_side(axis), upper_side(axis)};
  for (const Side side : sides) {
    const PlaneGrid::Beyond& beyond = grid_.beyond(batch, side);
    const Mask exists = beyond.exists;
    const int first = is_upper(side) ? n : 0;
    const Pack* own = u[batch];
    const Gather next = grid_.across(u, batch, side);
    const int to_facing = grid_.node_on(opposite(side), 0) - grid_.node_on(side, 0);
    Pack* jump = jumps_[axis].data();
    const Pack* slope = gradient_[axis].data();
    const Pack* other_slope = gradient_[1 - axis].data();
    for (int c = 0; c < size; ++c) {
      for (int i = 0, k = c * stride + first, point = c * n * n + grid_.node_on(side, 0); i < n;
           ++i, ++k, point += along) {
        jump[k] = keep(exists, own[point] - next[point + to_facing]);
        across[k] = slope[point];
        if (has_matrix) state[k] = own[point], tangential[k] = other_slope[point];
      }
    }
    if (beyond.has_boundary)
      boundaries_.set_diffusive_values(node, u, batch, side, stride, jump + first, across + first,
                                       state + first);
    const double mu = outward(side) * penalty * grid_.degree * n / grid_.widths[axis];
    for (int c = 0; c < size; ++c) {
      for (int k = c * stride + first, end = k + n; k < end; ++k) across[k] -= mu * jump[k];
    }
  }
  if (has_matrix)
    to_flux(stride, state, faces_[axis].at(batch, boundaries_.time(node)), shared,
            axis == 0 ? across : tangential, axis == 0 ? tangential : across);
  for (const Side side : sides) {
    const PlaneGrid::Beyond& beyond = grid_.beyond(batch, side);
    Pack* half = across + (is_upper(side) ? n : 0);
    const Pack fraction =
        -outward(side) * (has_matrix ? 1 : shared) * select(beyond.exists, Pack(0.5), Pack(1));
    for (int i = 0; i < n; ++i) {
      const Pack weight = fraction * grid_.face_weight(side, i);
      for (int c = 0; c < size; ++c) half[c * stride + i] *= weight;
    }
    if (beyond.has_boundary) boundaries_.insulate_walls(node, batch, side, stride, half);
  }
}

void Diffusion::add_volume(int node, const Field& u, int batch, double shared, Pack* r) {
  const int n = grid_.n;
  for (const Side side : kSides) {
    const int axis = axis_of(side);
    const int along = grid_.step(1 - axis);
    const double lifting = outward(side) / (grid_.widths[axis] * grid_.element.rule.weights[0]);
    const Pack* jump = jumps_[axis].data() + (is_upper(side) ? n : 0);
    Pack* slope = gradient_[axis].data() + grid_.node_on(side, 0);
    for (int c = 0; c < grid_.components; ++c, jump += 2 * n, slope += n * n) {
      for (int i = 0; i < n; ++i) slope[i * along] -= lifting * jump[i];
    }
  }
  const bool has_matrix = equation_.traits().has_diffusion_matrix;
  if (has_matrix)
    to_flux(grid_.points, u[batch], nodes_.at(batch, boundaries_.time(node)), shared, gradient_[0].data(),
            gradient_[1].data());
  for (const int axis : {0, 1})
    add_weak_derivative(grid_, axis, has_matrix ? -1 : -shared, gradient_[axis].data(), r);
}

void Diffusion::add_faces(int batch, Rate& rate) const {
  const int n = grid_.n;
  const int size = grid_.components;
  PointValues<Variable<>> outflow;
  for (const Side side : kSides) {
    const PlaneGrid::Beyond& beyond = grid_.beyond(batch, side);
    const Mask exists = beyond.exists;
    const int along = grid_.step(1 - axis_of(side));
    const Gather next = grid_.across(halves_, batch, side);
    for (int c = 0; c < size; ++c) {
      const int first = (axis_of(side) * size + c) * 2 * n;
      const Pack* own = halves_[batch] + first + (is_upper(side) ? n : 0);
      const int facing = first + (is_upper(side) ? 0 : n);
      Pack* r = rate.values[batch] + c * n * n + grid_.node_on(side, 0);
      for (int i = 0; i < n; ++i) r[i * along] -= outflow[i] = own[i] - keep(exists, next[facing + i]);
      if (beyond.has_edge) grid_.record(batch, side, c, outflow.data(), rate.flux);
    }
  }
}

void Diffusion::add(int node, const Field& u, double further, double penalty, Rate& rate) {
  const double shared = equation_.traits().viscosity + further;
  halves_.resize(grid_.batches, 4 * grid_.n * grid_.components);
  grid_.exchange_for_batches(u, grid_.traces, "diffusion", grid_.batches, [&](int b) {
    for (const int axis : {0, 1}) differentiate(grid_, axis, grid_.components, u[b], gradient_[axis].data());
    for (const int axis : {0, 1}) meet_neighbours(node, u, b, axis, shared, penalty);
    if (b < grid_.active_batches) add_volume(node, u, b, shared, rate.values[b]);
  });
  grid_.exchange_for_batches(halves_, halves_on_faces_, "diffusive_faces", grid_.active_batches,
                             [&](int b) { add_faces(b, rate); });
}

}  // namespace coppice::plane
