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
      of_faces_(*grid.level.base, grid.traces.count(), Across::nothing,
                [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
                  return {k - k % grid.face_points + grid.facing_point(side, turn, k % grid.face_points)};
                }),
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
  origins_.resize(equation_.traits().uses_coordinates ? faces_.size() : 0);
  for (int faces = 0; faces < std::ssize(origins_); ++faces) origins_[faces] = faces_.origin(faces);
  mortar_metrics_.clear();
  mortar_origins_.clear();
  for (int m = 0; m < grid_.mortars.size(); ++m) {
    mortar_metrics_.push_back(grid_.mortars.metric(m));
    for (int part = 0; equation_.traits().uses_coordinates && part < Mortars<Dim>::kParts; ++part)
      mortar_origins_.push_back(grid_.mortars.origin(m, part));
  }
}

template <int Dim>
void Convection<Dim>::collocate(int batch, Pack* r, const NodalFlux<Dim>& diffusive, const Ends& ends) {
  const Metric<Dim>& metric = grid_.metric(batch);
  const PointPacks nodes = grid_.at_nodes(batch, in_.time);
  const Pack* u = (*in_.u)[batch];
  const int entries = grid_.entries();
  const AlongAxes<Dim> f = metric.is_cartesian && diffusive.factor != 0 ? diffusive.values : values_.all();
  if (metric.is_cartesian) equation_.fluxes(grid_.points, u, nodes, -diffusive.factor, f);
  for (int axis = 0; axis < Dim; ++axis) {
    if (!metric.is_cartesian) {
      flux_along(metric.direction(axis), equation_, grid_.points, u, nodes, f[axis]);
      for (int k = 0; diffusive.factor != 0 && k < entries; ++k)
        f[axis][k] -= diffusive.factor * diffusive.values[axis][k];
    }
    add_weak_derivative(grid_, axis, metric.areas[axis], f[axis], r,
                        {axis == 0, ends[axis], (*in_.u)[faces_.read_after(batch)]});
  }
}

template <int Dim>
void Convection<Dim>::add_differences(int batch, Pack* primitive, Pack* r) {
  const Metric<Dim>& metric = grid_.metric(batch);
  equation_.to_primitive(grid_.points, (*in_.u)[batch], primitive);
  for (int axis = 0; axis < Dim; ++axis)
    add_flux_differences_along(metric.direction(axis), equation_, lines_along(grid_, axis), primitive,
                               metric.areas[axis], r);
}

template <int Dim>
void Convection<Dim>::over_integrate(int batch, Pack* r) {
  const Metric<Dim>& metric = grid_.metric(batch);
  Pack* f = values_[0];
  std::fill_n(r, grid_.entries(), Pack(0));
  for (int axis = 0; axis < Dim; ++axis) {
    to_quadrature(grid_, axis, (*in_.u)[batch], f);
    flux_along(metric.direction(axis), equation_, grid_.face_points * over_integration_points(grid_.n), f,
               grid_.locate(quadrature_[axis], batch, in_.time), f);
    add_weak_derivative_from_quadrature(grid_, axis, metric.areas[axis], f, r);
  }
}

template <int Dim>
void Convection<Dim>::solve_faces(int faces) {
  const auto& [node, time, field, recorded] = in_;
  const Field& u = *field;
  const auto& batch = faces_[faces];
  const int axis = axis_of(batch.side);
  Pack* inner = values_[0];
  Pack* outer = inner + grid_.traces.count();
  grid_.read(u, batch.inner, grid_.own_traces, batch.side, into(inner));
  grid_.read(u, batch.outer, grid_.traces, batch.side, into(outer));
  if (batch.on_boundary && node) boundaries_.set_outer_states(*node, u, batch.recorded, outer);

  const Metric<Dim>& metric = faces_.metric(faces);
  const PointPacks at =
      origins_.empty() ? PointPacks{.t = time} : on_face_[axis].at(origins_[faces], metric, time, axis);
  if (!is_upper(batch.side)) std::swap(inner, outer);
  Pack* flux = face_fluxes_[faces_.row(faces)];
  face_flux_along(metric.direction(axis), equation_, grid_.face_points, inner, outer, at, flux);
  if (batch.on_boundary && node) boundaries_.close_walls(*node, batch.recorded, flux);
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
  const Side side = all[mortars].side;
  const Metric<Dim>& metric = mortar_metrics_[mortars];
  const int axis = axis_of(side);
  const int count = grid_.traces.count();
  all.at_nodes().interpolation.to_fine(count, faces + kParts * count, seen, count);
  Pack* fluxes = face_fluxes_[mortars * Mortars<Dim>::kFaces];
  for (int part = 0; part < kParts; ++part) {
    const Pack* fine = faces + part * count;
    Pack* coarse = std::copy_backward(seen + part * count, seen + (part + 1) * count, values_[0] + count);
    keep_admissible(fine, coarse);
    const PointPacks at =
        mortar_origins_.empty()
            ? PointPacks{.t = in_.time}
            : on_face_[axis].at(mortar_origins_[mortars * kParts + part], metric, in_.time, axis);
    face_flux_along(metric.direction(axis), equation_, grid_.face_points, is_upper(side) ? coarse : fine,
                    is_upper(side) ? fine : coarse, at, fluxes + part * count);
  }
  all.at_nodes().projection.to_coarse(count, fluxes, count, fluxes + kParts * count);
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
