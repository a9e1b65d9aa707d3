#include "space/tensor/terms/convection.hpp"

#include "space/tensor/lines.hpp"

namespace coppice::tensor {

template <int Dim>
Convection<Dim>::Convection(const Equation& equation, const TensorGrid<Dim>& grid,
                            const Boundaries<Dim>& boundaries, const std::vector<Mask>& over_integrated)
    : equation_(equation),
      grid_(grid),
      boundaries_(boundaries),
      over_integrated_(over_integrated),
      faces_(grid),
      of_faces_(*grid.level.base, grid.traces.count(),
                [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
                  return {k - k % grid.face_points + grid.facing_point(side, turn, k % grid.face_points)};
                }),
      values_(static_cast<std::size_t>(grid.traces.count()) * over_integration_points(grid.n)),
      other_(grid.entries()) {
  for (int k = 0; k < of_faces_.count(); ++k) weights_.push_back(grid.face_weights[k % grid.face_points]);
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
  face_fluxes_.resize(faces_.size(), of_faces_.count());
  origins_.resize(equation_.traits().uses_coordinates ? faces_.size() : 0);
  for (int faces = 0; faces < std::ssize(origins_); ++faces) origins_[faces] = faces_.origin(faces);
}

template <int Dim>
void Convection<Dim>::integrate(int batch, double time, const Pack* u, bool over_integrated, Pack* r) {
  const Metric<Dim>& metric = grid_.metric(batch);
  const PointPacks nodes = over_integrated ? PointPacks{} : grid_.at_nodes(batch, time);
  Pack* f = values_.data();
  for (int k = 0, count = grid_.entries(); k < count; ++k) r[k] = Pack(0);
  for (int axis = 0; axis < Dim; ++axis) {
    if (over_integrated) {
      to_quadrature(grid_, axis, u, f);
      flux_along(metric.direction(axis), equation_, grid_.face_points * over_integration_points(grid_.n), f,
                 grid_.locate(quadrature_[axis], batch, time), f);
      add_weak_derivative_from_quadrature(grid_, axis, metric.areas[axis], f, r);
    } else {
      flux_along(metric.direction(axis), equation_, grid_.points, u, nodes, f);
      add_weak_derivative(grid_, axis, metric.areas[axis], f, r);
    }
  }
}

template <int Dim>
void Convection<Dim>::solve_faces(int faces, std::optional<int> node, double time, const Field& u) {
  const auto& batch = faces_[faces];
  const int axis = axis_of(batch.side);
  Pack* inner = values_.data();
  Pack* outer = inner + grid_.traces.count();
  grid_.read(u, batch.inner, grid_.own_traces, batch.side, into(inner));
  grid_.read(u, batch.outer, grid_.traces, batch.side, into(outer));
  if (batch.on_boundary && node) boundaries_.set_outer_states(*node, u, batch.recorded, outer);

  const Metric<Dim>& metric = faces_.metric(faces);
  const PointPacks at =
      origins_.empty() ? PointPacks{.t = time} : on_face_[axis].at(origins_[faces], metric, time, axis);
  if (!is_upper(batch.side)) std::swap(inner, outer);
  face_flux_along(metric.direction(axis), equation_, grid_.face_points, inner, outer, at,
                  face_fluxes_[faces]);
  if (batch.on_boundary && node) boundaries_.close_walls(*node, batch.recorded, face_fluxes_[faces]);
}

template <int Dim>
void Convection<Dim>::add_faces(int batch, std::optional<int> node, double time, const Field& u, Rate& rate) {
  for (auto [faces, end] = faces_.first_needed_by(batch); faces < end; ++faces)
    solve_faces(static_cast<int>(faces), node, time, u);

  Pack* r = rate.values[batch];
  Pack* outflow = values_.data();
  const double* weights = weights_.data();
  for (const Side side : grid_.kSides) {
    const auto& links = faces_.of(batch, side);
    const Pack factor = links.to_outflow;
    const NeighbourEntries::Entry* nodes = grid_.own_traces.of(side, 0);
    gather(face_fluxes_, face_fluxes_, links, of_faces_, side,
           [=](int k, const Pack& flux) { r[nodes[k].index] -= outflow[k] = factor * weights[k] * flux; });
    for (int c = 0; grid_.beyond(batch, side).has_recorded && c < grid_.components; ++c)
      grid_.record(batch, side, c, outflow + c * grid_.face_points, rate.flux);
  }
}

template <int Dim>
void Convection<Dim>::evaluate(int node, const Field& u, Rate& rate) {
  if (!equation_.traits().has_flux) return rate.clear();
  follow_mesh();
  const double time = boundaries_.data.time(node);
  rate.flux.fill(0);
  const auto volume = [&](int b) {
    const Mask wanted = over_integrated_[b];
    const bool any = xsimd::any(grid_.active[b] & wanted);
    Pack* r = rate.values[b];
    integrate(b, time, u[b], any, r);
    if (any && xsimd::any(grid_.active[b] & ~wanted)) {
      // No element's result may depend on which others share its batch.
      integrate(b, time, u[b], false, other_.data());
      for (int k = 0; k < grid_.entries(); ++k) r[k] = select(wanted, r[k], other_[k]);
    }
  };
  grid_.exchange_for_batches(u, grid_.traces, "convection", grid_.active_batches, volume,
                             [&](int b) { add_faces(b, node, time, u, rate); });
  if (equation_.traits().advective) add_compression(time, u, rate);
}

template <int Dim>
void Convection<Dim>::add_compression(double time, const Field& u, Rate& rate) {
  if (const std::pair now{grid_.version, equation_.traits().uses_time ? time : 0};
      std::exchange(of_ones_for_, now) != now) {
    grid_.shape(ones_);
    ones_.fill(1);
    grid_.shape(of_ones_);
    grid_.exchange_for_batches(ones_, grid_.traces, "compression", grid_.active_batches, [&](int b) {
      integrate(b, time, ones_[b], false, of_ones_.values[b]);
      add_faces(b, std::nullopt, time, ones_, of_ones_);
    });
  }
  for (int b = 0; b < grid_.active_batches; ++b) {
    Pack produced(0);
    for (int k = 0; k < grid_.points; ++k) {
      const Pack term = of_ones_.values(b, k) * u(b, k);
      rate.values(b, k) -= term;
      produced -= term;
    }
    rate.flux(grid_.production_row(0), b) += produced;
  }
}

template class Convection<2>;

}  // namespace coppice::tensor
