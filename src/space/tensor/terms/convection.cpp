#include "space/tensor/terms/convection.hpp"

namespace coppice::tensor {

template <int Dim>
Convection<Dim>::Convection(const Equation& equation, const TensorGrid<Dim>& grid,
                            const Boundaries<Dim>& boundaries, const VolumeForms& forms)
    : equation_(equation),
      grid_(grid),
      boundaries_(boundaries),
      forms_(forms),
      faces_(grid),
      of_faces_(NeighbourEntries(*grid.level.base, grid.traces.count(), Across::nothing,
                                 [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
                                   return {k - k % grid.face_points +
                                           grid.facing_point(side, turn, k % grid.face_points)};
                                 })
                    .rotating(grid.vectors, grid.face_points)),
      curved_faces_(grid, equation.traits().uses_coordinates),
      values_(grid.traces.count() * over_integration_points(grid.n)),
      other_(grid.entries()),
      ends_(std::size_t{2} * Dim * grid.traces.count()) {
  for (int axis = 0; axis < Dim; ++axis) {
    quadrature_[axis] = grid.on_lines(axis, lobatto(over_integration_points(grid.n)).nodes,
                                      equation.traits().uses_coordinates);
    on_face_[axis] = grid.on_lines(axis, {-1}, equation.traits().uses_coordinates);
  }
}

template <int Dim>
void Convection<Dim>::follow_mesh() {
  if (std::exchange(version_, grid_.version) == grid_.version) return;
  faces_.update();
  face_fluxes_.resize(faces_.row(faces_.size()), of_faces_.count());
  const Mortars<Dim>& mortars = grid_.mortars;
  const bool has_boxes = !grid_.curved && equation_.traits().uses_coordinates;
  faces_of_boxes_.resize(has_boxes ? face_fluxes_.batches() : 0);
  curved_faces_.resize(grid_.curved ? face_fluxes_.batches() : 0);
  for (int faces = 0; faces < faces_.size(); ++faces) {
    if (grid_.curved)
      curved_faces_.set(faces_.row(faces), grid_.curved->cells_of(faces_[faces].inner.slots),
                        faces_[faces].side);
    if (has_boxes) faces_of_boxes_[faces_.row(faces)] = {faces_.origin(faces), faces_.metric(faces)};
  }
  for (int m = 0; m < mortars.size(); ++m) {
    for (int part = 0, row = m * mortars.kFaces; part < mortars.kParts; ++part, ++row) {
      if (grid_.curved) curved_faces_.set(row, mortars.cells(m, part), mortars[m].side);
      if (has_boxes) faces_of_boxes_[row] = {mortars.origin(m, part), mortars.metric(m)};
    }
  }
}

template <int Dim>
void Convection<Dim>::collocate(int batch, Pack* r, const NodalFlux<Dim>& diffusive, const Ends& ends) {
  const AlongAxes<Dim> f = diffusive.factor != 0 ? diffusive.values : values_.all();
  equation_.fluxes(grid_.points, (*in_.u)[batch], grid_.at_nodes(batch, in_.time), -diffusive.factor, f);
  to_reference_axes<Dim>(grid_, batch, grid_.components, f);
  for (int axis = 0; axis < Dim; ++axis)
    add_weak_derivative(grid_, axis, grid_.metric(batch).areas[axis], f[axis], r,
                        {axis == 0, ends[axis], (*in_.u)[faces_.read_after(batch)]});
}

template <int Dim>
void Convection<Dim>::add_differences(int batch, Pack* primitive, Pack* r) {
  equation_.to_primitive(grid_.points, (*in_.u)[batch], primitive);
  for (int axis = 0; axis < Dim; ++axis) {
    const FluxDirection direction{axis, grid_.curved ? grid_.curved->vectors(batch, axis) : PointVectors{}};
    add_flux_differences_along(direction, equation_, lines_along(grid_, axis), primitive,
                               grid_.metric(batch).areas[axis], r);
  }
}

template <int Dim>
std::pair<FluxDirection, PointPacks> Convection<Dim>::at_quadrature(int batch, int axis) {
  if (!grid_.curved) return {{axis}, grid_.locate(quadrature_[axis], batch, in_.time)};
  const int count = grid_.face_points * over_integration_points(grid_.n);
  geometry_.resize(std::size_t{2} * Dim * count);
  to_quadrature(grid_, axis, Dim, grid_.curved->vectors(batch, axis)[0], geometry_.data());
  const FluxDirection direction{axis, vectors_at<Dim>(geometry_.data(), count)};
  if (!equation_.traits().uses_coordinates) return {direction, {.t = in_.time}};
  to_quadrature(grid_, axis, Dim, grid_.nodes(batch, 0).x, &geometry_[Dim * count]);
  const auto [x, y, z] = vectors_at<Dim>(&geometry_[Dim * count], count);
  return {direction, {x, in_.time, y, z, grid_.curved->regions(batch, count)}};
}

template <int Dim>
void Convection<Dim>::over_integrate(int batch, Pack* r) {
  Pack* f = values_[0];
  std::fill_n(r, grid_.entries(), Pack(0));
  for (int axis = 0; axis < Dim; ++axis) {
    to_quadrature(grid_, axis, grid_.components, (*in_.u)[batch], f);
    const auto [direction, points] = at_quadrature(batch, axis);
    flux_along(direction, equation_, grid_.face_points * over_integration_points(grid_.n), f, points, f);
    add_weak_derivative_from_quadrature(grid_, axis, grid_.metric(batch).areas[axis], f, r);
  }
}

template <int Dim>
void Convection<Dim>::solve_row(int row, Side side, const Pack* inner, const Pack* outer) {
  if (!is_upper(side)) std::swap(inner, outer);
  if (grid_.curved) return curved_faces_.solve(row, equation_, in_.time, inner, outer, face_fluxes_[row]);
  const int axis = axis_of(side);
  PointPacks at{.t = in_.time};
  if (!faces_of_boxes_.empty())
    at = on_face_[axis].at(faces_of_boxes_[row].first, faces_of_boxes_[row].second, in_.time, axis);
  equation_.along(axis).face_flux(grid_.face_points, inner, outer, {at, at}, face_fluxes_[row]);
}

template <int Dim>
void Convection<Dim>::solve_faces(int faces) {
  const auto& [node, time, field, recorded] = in_;
  const Field& u = *field;
  const auto& batch = faces_[faces];
  Pack* inner = values_[0];
  Pack* outer = inner + grid_.traces.count();
  grid_.read(u, batch.inner, grid_.own_traces, batch.side, into(inner));
  grid_.read(u, batch.outer, grid_.traces, batch.side, into(outer));
  if (batch.on_boundary && node) boundaries_.set_outer_states(*node, u, batch.recorded, outer);
  solve_row(faces_.row(faces), batch.side, inner, outer);
  if (batch.on_boundary && node)
    boundaries_.close_walls(*node, batch.recorded, face_fluxes_[faces_.row(faces)]);
}

template <int Dim>
void Convection<Dim>::keep_admissible(const Pack* fine, Pack* interpolated) {
  const std::vector<int>& positive = equation_.traits().positive;
  if (positive.empty()) return;
  const int points = grid_.face_points;
  Pack* primitive = other_.data();
  equation_.to_primitive(points, interpolated, primitive);
  for (int i = 0; i < points; ++i) {
    Mask admissible(true);
    for (const int variable : positive)
      admissible = admissible & (primitive[variable * points + i] > Pack(0));
    if (xsimd::all(admissible)) continue;
    for (int k = i; k < grid_.traces.count(); k += points)
      interpolated[k] = select(admissible, interpolated[k], fine[k]);
  }
}

template <int Dim>
void Convection<Dim>::solve_mortars(int mortars, const Pack* faces, Pack* seen) {
  constexpr int kParts = Mortars<Dim>::kParts;
  const Mortars<Dim>& all = grid_.mortars;
  const int count = grid_.traces.count();
  all.at_nodes().interpolation.to_fine(count, faces + kParts * count, seen, count);
  Pack* fluxes = face_fluxes_[mortars * Mortars<Dim>::kFaces];
  for (int part = 0; part < kParts; ++part) {
    const Pack* fine = faces + part * count;
    Pack* coarse = std::copy_backward(seen + part * count, seen + (part + 1) * count, values_[0] + count);
    keep_admissible(fine, coarse);
    solve_row(mortars * Mortars<Dim>::kFaces + part, all[mortars].side, coarse, fine);
  }
  all.at_nodes().projection.to_coarse(count, fluxes, count, fluxes + kParts * count);
  // The fluxes of curved faces include their areas, and the coarse face has the sum of those.
  for (int k = 0; grid_.curved && k < count; ++k) fluxes[kParts * count + k] *= double{kParts};
}

template <int Dim>
void Convection<Dim>::record(int batch, Side side, const Pack* flux) {
  const Pack factor = outward(side) * grid_.metric(batch).areas[axis_of(side)];
  Pack* outflow = other_.data();
  for (int c = 0; c < grid_.components; ++c) {
    for (int k = 0; k < grid_.face_points; ++k) outflow[k] = factor * grid_.face_weights[k] * *flux++;
    grid_.record(batch, side, c, outflow, *in_.flux);
  }
}

template <int Dim>
auto Convection<Dim>::fluxes_at_faces(int batch) -> Ends {
  for (auto [faces, end] = faces_.first_needed_by(batch); faces < end; ++faces)
    solve_faces(static_cast<int>(faces));

  Ends ends;
  const int count = of_faces_.count();
  for (const Side side : grid_.kSides) {
    const auto& links = faces_.of(batch, side);
    Pack* flux = links.is_batch ? face_fluxes_[links.slots[0] / kLanes] : &ends_[side * count];
    if (links.is_turned) {
      gather(face_fluxes_, face_fluxes_, links, of_faces_, side,
             [flux, sign = links.sign](int k, const Pack& value) { flux[k] = sign * value; });
    } else if (!links.is_batch) {
      const Gather rows(face_fluxes_, face_fluxes_, links.slots);

#pragma GCC unroll 4
      for (int k = 0; k < count; ++k) flux[k] = rows[k];
    }
    ends[axis_of(side)][is_upper(side) ? 1 : 0] = flux;
    if (in_.flux != nullptr && grid_.beyond(batch, side).has_recorded) record(batch, side, flux);
  }
  return ends;
}

template <int Dim>
void Convection<Dim>::write(int batch, Pack* r, const NodalFlux<Dim>& diffusive) {
  const Ends ends = fluxes_at_faces(batch);
  if (forms_.all_collocate(batch, grid_.active[batch])) {
    collocate(batch, r, diffusive, ends);
  } else if (diffusive.factor != 0 && forms_.all_split(batch, grid_.active[batch])) {
    to_reference_axes<Dim>(grid_, batch, grid_.components, diffusive.values);
    for (int axis = 0; axis < Dim; ++axis)
      add_weak_derivative(grid_, axis, -diffusive.factor * grid_.metric(batch).areas[axis],
                          diffusive.values[axis], r,
                          {axis == 0, ends[axis], (*in_.u)[faces_.read_after(batch)], -1 / diffusive.factor});
    add_differences(batch, diffusive.values[Dim - 1], r);  // that array is used up, and in the cache
  } else {
    const auto split = [&](Pack* to) {
      std::fill_n(to, grid_.entries(), Pack(0)), add_differences(batch, values_[0], to);
    };
    forms_.apply(
        batch, grid_.active[batch], grid_.entries(), [&](Pack* to) { collocate(batch, to); },
        [&](Pack* to) { over_integrate(batch, to); }, split, r, other_.data());
    for (int axis = 0; axis < Dim; ++axis)
      add_end_fluxes(grid_, axis, grid_.metric(batch).areas[axis], ends[axis], r);
    if (diffusive.factor != 0) subtract_weak_divergence(grid_, batch, diffusive, r);
  }
  if (equation_.traits().advective) add_compression(batch, r);
}

template <int Dim>
void Convection<Dim>::begin(int node, const Field& u, FaceField* flux) {
  follow_mesh();
  const double time = boundaries_.data.time(node);
  if (equation_.traits().advective) evaluate_ones(time);
  in_ = {node, time, &u, flux};
}

template <int Dim>
void Convection<Dim>::evaluate(int node, const Field& u, Rate& rate) {
  if (!equation_.traits().has_flux) return rate.clear();
  rate.flux.fill(0);
  begin(node, u, &rate.flux);
  grid_.exchange_for_batches(u, grid_.traces, "convection", grid_.active_batches, at_mortars(),
                             [&](int b) { write(b, rate.values[b]); });
}

template <int Dim>
void Convection<Dim>::evaluate_ones(double time) {
  const std::pair now{grid_.version, equation_.traits().uses_time ? time : 0};
  if (std::exchange(of_ones_for_, now) == now) return;
  grid_.shape(ones_);
  ones_.fill(1);
  grid_.shape_active(of_ones_);
  in_ = {std::nullopt, time, &ones_, nullptr};
  grid_.exchange_for_batches(ones_, grid_.traces, "compression", grid_.active_batches, at_mortars(),
                             [&](int b) { collocate(b, of_ones_[b], {}, fluxes_at_faces(b)); });
}

template <int Dim>
void Convection<Dim>::add_compression(int batch, Pack* r) const {
  Pack produced(0);
  for (int k = 0; k < grid_.points; ++k) {
    const Pack term = of_ones_(batch, k) * (*in_.u)(batch, k);
    r[k] -= term;
    produced -= term;
  }
  if (in_.flux != nullptr) (*in_.flux)(grid_.production_row(0), batch) += produced;
}

template class Convection<2>;
template class Convection<3>;

}  // namespace coppice::tensor
