#include "space/line/terms/transport.hpp"

#include <algorithm>

#include "fields/kernel.hpp"

namespace coppice::line {
namespace {

/// About the cube root of the rounding, at which a central difference is most accurate.
constexpr double kRelativeStep = 0x1p-17;
/// A value counts as at least this share of its component's magnitude, so that rounding in the fluxes does
/// not drown the difference at a zero.
constexpr double kLeastShare = 1e-3;

}  // namespace

const Transport& Linearizer::at(int node, const Field& u) {
  const int n = grid_.points;
  choose_least_steps(u);
  transport_.nodal.resize(grid_.batches, grid_.components * grid_.entries());
  for (int b = 0; b < grid_.batches; ++b) {
    if (equation_.traits().has_jacobian) {
      equation_.jacobian(n, u[b], transport_.nodal[b]);
    } else {
      differentiate(
          n, u[b], [&](const Pack* v, Pack* f) { equation_.flux(n, v, f); }, transport_.nodal[b]);
    }
  }
  linearize_faces(node, u);
  if (equation_.traits().has_diffusion_matrix) add_change_of_diffusivity(u);
  return transport_;
}

void Linearizer::choose_least_steps(const Field& u) {
  for (int c = 0; c < grid_.components; ++c) {
    Pack largest(scales_[c]);
    for (int b = 0; b < grid_.batches; ++b) {
      Pack here(0);
      for (int i = 0; i < grid_.points; ++i) here = max(here, abs(u(b, c * grid_.points + i)));
      largest = max(largest, keep(grid_.exists[b], here));
    }
    const double magnitude = greatest(largest);
    least_steps_[c] = kRelativeStep * kLeastShare * (magnitude > 0 ? magnitude : 1);
  }
}

template <class Function>
void Linearizer::differentiate(int n, const Pack* u, Function function, Pack* jacobian) {
  const int size = grid_.components;
  shifted_.assign(u, u + size * n);
  above_.resize(shifted_.size());
  below_.resize(shifted_.size());
  for (int c = 0; c < size; ++c) {
    const Pack* value = u + c * n;
    const auto step = [&](int i) { return max(kRelativeStep * abs(value[i]), Pack(least_steps_[c])); };
    for (const auto& [sign, result] : {std::pair{1.0, above_.data()}, {-1.0, below_.data()}}) {
      for (int i = 0; i < n; ++i) shifted_[c * n + i] = value[i] + sign * step(i);
      function(shifted_.data(), result);
    }
    for (int i = 0; i < n; ++i) {
      shifted_[c * n + i] = value[i];
      const Pack scale = 0.5 / step(i);
      for (int r = 0; r < size; ++r) {
        const Pack slope = scale * (above_[r * n + i] - below_[r * n + i]);
        jacobian[(r * size + c) * n + i] = keep(xsimd::isfinite(slope), slope);  // a flux may end at u
      }
    }
  }
}

void Linearizer::linearize_faces(int node, const Field& u) {
  const int n = grid_.face_batches;
  traces_.gather(grid_, u);
  boundaries_.set_outer_states(node, u, traces_);
  const Pack* left = traces_.minus.data();
  const Pack* right = traces_.plus.data();
  Traces& faces = transport_.faces;
  faces.resize(grid_, grid_.components * grid_.components);
  differentiate(
      n, left, [&](const Pack* v, Pack* f) { equation_.face_flux(n, v, right, f); }, faces.minus.data());
  differentiate(
      n, right, [&](const Pack* v, Pack* f) { equation_.face_flux(n, left, v, f); }, faces.plus.data());
  boundaries_.close_walls(faces.minus);
  boundaries_.close_walls(faces.plus);
  for (const Side side : kSides) {
    transport_.outer_weights[side].clear();
    if (grid_.has_boundary(side)) boundaries_.linearize_outer_state(side, transport_.outer_weights[side]);
  }
}

void Linearizer::add_change_of_diffusivity(const Field& u) {
  const Variable<> n{grid_.points};
  const int size = grid_.components;
  slope_.resize(grid_.entries());
  matrix_.resize(size * slope_.size());
  viscous_.resize(grid_.batches, size * grid_.entries());
  for (int b = 0; b < grid_.batches; ++b) {
    for (int c = 0; c < size; ++c) multiply(grid_.element.gradient, n, n, u[b] + c * n, &slope_[c * n]);
    const auto flux = [&](const Pack* v, Pack* f) {
      equation_.diffusion(n, v, matrix_.data());
      for (int r = 0; r < size; ++r) {
        for (int i = 0; i < n; ++i) {
          Pack sum(0);
          for (int c = 0; c < size; ++c) sum += matrix_[(r * size + c) * n + i] * slope_[c * n + i];
          f[r * n + i] = grid_.metric(b) * sum;
        }
      }
    };
    differentiate(n, u[b], flux, viscous_[b]);
  }
  transport_.nodal.add_scaled(-1, viscous_);

  // A face takes the mean of both sides, a Dirichlet end its inner side, and other ends a given flux.
  traces_.gather(grid_, viscous_);
  for (const Side side : kSides) {
    if (!grid_.has_boundary(side)) continue;
    for (int k = 0; k < size * size; ++k) {
      traces_.outer(side).at(grid_.end_face(side), k) = 0;
      traces_.inner(side).at(grid_.end_face(side), k) *=
          boundaries_.kind(side) == BoundaryKind::dirichlet ? 2 : 0;
    }
  }
  transport_.faces.minus.add_scaled(-0.5, traces_.minus);
  transport_.faces.plus.add_scaled(-0.5, traces_.plus);
}

}  // namespace coppice::line
