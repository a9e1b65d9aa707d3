#include "space/line/terms/transport.hpp"

#include "fields/kernel.hpp"

namespace coppice::line {

void Linearizer::linearize(int node, const Field& u, Transport& transport) {
  const EquationTraits& traits = equation_.traits();
  const int n = grid_.points;
  const double time = boundaries_.time(node);
  const bool diffusivity_changes = traits.has_diffusion_matrix && !traits.linear_diffusion;
  transport.nodal.resize(traits.has_flux || diffusivity_changes ? grid_.batches : 0,
                         grid_.components * grid_.entries());
  for (int b = 0; b < transport.nodal.batches(); ++b) {
    const PointPacks at = grid_.material.at_nodes(b, time);
    if (traits.has_jacobian) {
      equation_.jacobian(n, u[b], at, transport.nodal[b]);
    } else {
      differences_(n, u[b], [&](const Pack* v, Pack* f) { equation_.flux(n, v, at, f); }, transport.nodal[b]);
    }
  }
  for (int c = 0; grid_.material.section && c < grid_.components; ++c)
    transport.parity[c] = parity_of_flux(equation_, c);

  linearize_faces(node, u, transport);
  for (const Side side : grid_.boundary_sides) {
    const Boundary& boundary = boundaries_[side];
    const bool responds =
        boundary.response || boundary.kind == BoundaryKind::mixed ||
        (boundary.kind == BoundaryKind::neumann && diffusivity_changes && traits.diffuses_apart);
    if (responds) add_response(side, node, u, transport.faces);
  }
  const std::optional<CrossSection>& section = grid_.material.section;
  for (FaceField* side : {&transport.faces.minus, &transport.faces.plus}) {
    if (section) scale_rows(*side, side->rows(), section->open_area);
  }
  if (diffusivity_changes) add_change_of_diffusivity(time, u, transport);
}

void Linearizer::linearize_faces(int node, const Field& u, Transport& transport) {
  Traces& faces = transport.faces;
  const int entries = grid_.components * grid_.components;
  for (std::vector<double>& weights : transport.outer_weights) weights.clear();
  if (!equation_.traits().has_flux) return faces.reset(grid_, entries);
  faces.resize(grid_, entries);
  const int n = grid_.face_batches;
  const FacePoints at = grid_.material.at_faces(boundaries_.time(node));
  boundaries_.gather_states(node, u, traces_);
  const Pack* left = traces_.minus.data();
  const Pack* right = traces_.plus.data();
  differences_(
      n, left, [&](const Pack* v, Pack* f) { equation_.face_flux(n, v, right, at, f); }, faces.minus.data());
  differences_(
      n, right, [&](const Pack* v, Pack* f) { equation_.face_flux(n, left, v, at, f); }, faces.plus.data());
  boundaries_.close_walls(faces.minus, grid_.components);
  boundaries_.close_walls(faces.plus, grid_.components);
  for (const Side side : grid_.boundary_sides)
    boundaries_.linearize_outer_state(side, transport.outer_weights[side]);
}

void Linearizer::add_response(Side side, int node, const Field& u, Traces& faces) {
  const int size = grid_.components;
  const int face = grid_.end_face(side);
  const PointInTime end = grid_.material.at_end(side, boundaries_.time(node));
  const Pack x(end.point.x);
  const Boundaries::Inside inside = boundaries_.inside(side, u);
  const auto flux = [&](const Pack* value, Pack* f) {
    Boundaries::Inside changed = inside;
    for (int c = 0; c < size; ++c) changed.value[c] = lane(value[c], 0);
    const PointState outer =
        equation_.traits().has_flux ? boundaries_.outer_state(side, node, changed) : PointState{};
    const PointState gradient = boundaries_.gradient(side, node, changed);
    std::array<Pack, kMaxComponents * kMaxComponents> a;
    for (int k = 0; k < size * size; ++k) a[k] = Pack(k % (size + 1) == 0 ? equation_.traits().viscosity : 0);
    if (equation_.traits().has_diffusion_matrix) equation_.diffusion(1, value, {&x, end.t}, a.data());
    for (int r = 0; r < size; ++r) {
      f[r] = Pack(0);
      for (int c = 0; c < size; ++c) {
        f[r] += faces.outer(side).at(face, r * size + c) *
                (outer[c] - boundaries_.own_weight(side, c) * changed.value[c]);
        if (!boundaries_.holds_value(side, c, true)) f[r] -= a[r * size + c] * gradient[c];
      }
    }
  };
  State<kMaxComponents> value;
  for (int c = 0; c < size; ++c) value[c] = Pack(inside.value[c]);
  std::array<Pack, kMaxComponents * kMaxComponents> slopes;
  differences_(1, value.data(), flux, slopes.data());
  for (int k = 0; k < size * size; ++k) faces.inner(side).at(face, k) += lane(slopes[k], 0);
}

void Linearizer::add_change_of_diffusivity(double time, const Field& u, Transport& transport) {
  const Variable<> n{grid_.points};
  const int size = grid_.components;
  slope_.resize(grid_.entries());
  matrix_.resize(size * slope_.size());
  viscous_.resize(grid_.batches, size * grid_.entries());
  for (int b = 0; b < grid_.batches; ++b) {
    for (int c = 0; c < size; ++c) multiply(grid_.element.gradient, n, n, u[b] + c * n, &slope_[c * n]);
    const auto flux = [&](const Pack* v, Pack* f) {
      equation_.diffusion(n, v, grid_.material.at_nodes(b, time), matrix_.data());
      for (int r = 0; r < size; ++r) {
        for (int i = 0; i < n; ++i) {
          Pack sum(0);
          for (int c = 0; c < size; ++c) sum += matrix_[(r * size + c) * n + i] * slope_[c * n + i];
          f[r * n + i] = grid_.metric(b) * sum;
        }
      }
    };
    differences_(n, u[b], flux, viscous_[b]);
  }
  transport.nodal.add_scaled(-1, viscous_);

  // An inner face takes the mean of both sides, and a Dirichlet boundary its inner side. At any other
  // boundary the flux is given, and does not change.
  for (int b = 0; grid_.material.section && b < grid_.batches; ++b) {
    for (int k = 0; k < viscous_.entries(); ++k)
      viscous_(b, k) *= grid_.material.section->at_nodes()(b, k % n);
  }
  traces_.gather(grid_, viscous_, grid_.points);
  for (const Side side : grid_.boundary_sides) {
    for (int k = 0; k < size * size; ++k) {
      traces_.outer(side).at(grid_.end_face(side), k) = 0;
      traces_.inner(side).at(grid_.end_face(side), k) *=
          boundaries_[side].kind_of(k / size) == BoundaryKind::dirichlet ? 2 : 0;
    }
  }
  transport.faces.minus.add_scaled(-0.5, traces_.minus);
  transport.faces.plus.add_scaled(-0.5, traces_.plus);
}

}  // namespace coppice::line
