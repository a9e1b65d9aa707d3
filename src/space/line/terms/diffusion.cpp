#include "space/line/terms/diffusion.hpp"

#include "fields/kernel.hpp"

namespace coppice::line {
namespace {

/// Subtracts Dᵀ diag(w) q from r, for q = A u_x, together with the symmetrising face terms D_Pi A j / h and
/// D_0i A j / h of the jumps j. These have the same form, so they enter as changes of q at the end nodes.
/// Leaves the traces of q, for the numerical flux, in `fluxes`.
template <bool Coupled, bool InSection, class Points>
[[gnu::noinline]] void add_volume_terms(Points n, const LineGrid& grid, const Diffusivity& a, const Field& u,
                                        const FaceField& jumps, Traces& fluxes, Rate& rate) {
  const int components = grid.components;
  const int block = Coupled ? a.block : 1;
  const double lifting = 1 / (2 * grid.element.rule.weights[0]);
  PointValues<Points, Coupled ? kMaxComponents : 1> slope;
  for (int b = 0; b < grid.batches; ++b) {
    if (a.vanishes[b]) continue;
    const Pack metric = grid.metric(b);
    for (int first = 0; first < components; first += block) {
      for (int k = 0; k < block; ++k)
        multiply(grid.element.gradient, n, n, u[b] + (first + k) * n, &slope[k * n]);
      for (int row = 0; row < block; ++row) {
        const Pack* entry = a.nodal[b] + row * block * n;
        const Pack* ends = a.ends[b] + row * block * 2;
        PointValues<Points> q;
        Pack left_flux(0);
        Pack right_flux(0);
        for (int k = 0; k < block; ++k, entry += n, ends += 2) {
          for (int i = 0; i < n; ++i)
            q[i] = k == 0 ? entry[i] * slope[i] : q[i] + entry[i] * slope[k * n + i];
          q[0] -= lifting * ends[kLeft] * jumps[first + k][b];
          q[n - 1] -= lifting * ends[kRight] * right_of(jumps, b, first + k);
          left_flux += ends[kLeft] * slope[k * n];
          right_flux += ends[kRight] * slope[k * n + n - 1];
        }
        fluxes.plus[first + row][b] = metric * left_flux;
        set_right_of(fluxes.minus, b, first + row, metric * right_flux);
        if constexpr (InSection) {
          const Pack made = grid.material.section->divergence(b, a.parity[row], q.data(), q.data());
          if (grid.produces) rate.flux(grid.production_row(first + row), b) -= metric * made;
        } else {
          multiply(grid.element.weak_derivative, n, n, q.data(), q.data());
        }
        Pack* r = rate.values[b] + (first + row) * n;
        for (int i = 0; i < n; ++i) r[i] -= metric * q[i];
      }
    }
  }
}

/// Subtracts Dᵀ diag(w) q from r for a diffusivity that crosses the faces by its penalty alone.
template <class Points>
[[gnu::noinline]] void add_inner_terms(Points n, const LineGrid& grid, const Diffusivity& a, const Field& u,
                                       Rate& rate) {
  for (int b = 0; b < grid.batches; ++b) {
    if (a.vanishes[b]) continue;
    PointValues<Points> weight;
    for (int i = 0; i < n; ++i) weight[i] = grid.metric(b) * a.nodal[b][i];
    for (int c = 0; c < grid.components; ++c) {
      PointValues<Points> q;
      multiply(grid.element.gradient, n, n, u[b] + c * n, q.data());
      for (int i = 0; i < n; ++i) q[i] *= weight[i];
      multiply(grid.element.weak_derivative, n, n, q.data(), q.data());
      Pack* r = rate.values[b] + c * n;
      for (int i = 0; i < n; ++i) r[i] -= q[i];
    }
  }
}

}  // namespace

void Diffusion::add(const Diffusivity& a, int node, const Field& u, Rate& rate) {
  find_jumps(a, node, u);
  if (a.by_penalty_alone) {
    with_size<4, 9>(grid_.points, [&](auto n) { add_inner_terms(n, grid_, a, u, rate); });
    return add_face_fluxes<false>(a, rate);
  }
  fluxes_.reset(grid_, grid_.components);
  const std::optional<CrossSection>& section = grid_.material.section;
  if (section) {
    add_volume_terms<true, true>(Variable<>{grid_.points}, grid_, a, u, jumps_, fluxes_, rate);
  } else if (a.block > 1) {
    add_volume_terms<true, false>(Variable<>{grid_.points}, grid_, a, u, jumps_, fluxes_, rate);
  } else {
    with_points(grid_.points,
                [&](auto n) { add_volume_terms<false, false>(n, grid_, a, u, jumps_, fluxes_, rate); });
  }
  fluxes_.join_seam(grid_);
  set_outer_fluxes(a, node, u);
  if (section) {
    scale_rows(fluxes_.minus, grid_.components, section->faces.minus);
    scale_rows(fluxes_.plus, grid_.components, section->faces.plus);
  }
  add_face_fluxes<true>(a, rate);
}

/// At a boundary the outer value is 2g - u for a Dirichlet value g, and u otherwise.
void Diffusion::find_jumps(const Diffusivity& a, int node, const Field& u) {
  values_.gather(grid_, u, grid_.points);
  for (const Side side : grid_.boundary_sides) {
    const int face = grid_.end_face(side);
    PointState inner{};
    for (int c = 0; c < grid_.components; ++c) inner[c] = values_.inner(side).at(face, c);
    const PointState held = node == kHomogeneous ? PointState{} : boundaries_.value(side, node, inner);
    for (int c = 0; c < grid_.components; ++c)
      values_.outer(side).at(face, c) = a.holds_value[side][c % a.block] ? 2 * held[c] - inner[c] : inner[c];
  }
  values_.minus.add_scaled(-1, values_.plus);
  std::swap(jumps_, values_.minus);
}

/// The flux through a boundary takes the inner slope of each component with a Dirichlet condition, and the
/// given slope of any other. The outer flux is set so that the mean of both sides is this flux.
void Diffusion::set_outer_fluxes(const Diffusivity& a, int node, const Field& u) {
  for (const Side side : grid_.boundary_sides) {
    const bool mixed = boundaries_.kind(side) == BoundaryKind::mixed;
    const int face = grid_.end_face(side);
    PointState slope{};
    if (boundaries_.gradient_is_data(side)) {
      if (node != kHomogeneous) slope = boundaries_.given(side, node);
    } else if (mixed || boundaries_.kind(side) == BoundaryKind::neumann) {
      const Boundaries::Inside inside = boundaries_.inside(side, u);
      if (node != kHomogeneous) slope = boundaries_.gradient(side, node, inside);
      for (int c = 0; mixed && c < grid_.components; ++c)
        slope[c] = a.holds_value[side][c] ? inside.slope[c] : slope[c];
    }
    for (int c = 0; c < grid_.components; ++c) {
      const int row = c % a.block;
      double flux = 0;
      for (int k = 0; k < a.block; ++k)
        flux += a.ends.at(grid_.end_slot(side), 2 * (row * a.block + k) + side) * slope[c - row + k];
      const double inner = fluxes_.inner(side).at(face, c);
      fluxes_.outer(side).at(face, c) = !mixed && a.holds_value[side][row] ? inner : 2 * flux - inner;
    }
  }
}

/// The numerical flux is μ Â j - q̄, with the jump j of u and the mean q̄ of A u_x over both sides.
template <bool WithMeans>
void Diffusion::add_face_fluxes(const Diffusivity& a, Rate& rate) {
  const int n = grid_.points;
  const int batches = grid_.batches;
  const int face_batches = grid_.face_batches;
  const int entries = grid_.entries();
  const int block = a.block;
  for (int c = 0; c < grid_.components; ++c) {
    const Pack* penalty = a.penalty[block > 1 ? c * block : 0];
    const Pack* jump = jumps_[block > 1 ? 0 : c];
    const Pack* from_left = WithMeans ? fluxes_.minus[c] : nullptr;
    const Pack* from_right = WithMeans ? fluxes_.plus[c] : nullptr;
    Pack* total = rate.flux[c];
    Pack next(0);
    for (int b = face_batches - 1; b >= 0; --b) {
      Pack flux = penalty[b] * jump[b];
      if constexpr (WithMeans) flux -= 0.5 * (from_left[b] + from_right[b]);
      for (int k = 1; WithMeans && k < block; ++k)
        flux += penalty[k * face_batches + b] * jump[k * face_batches + b];
      total[b] += flux;
      if (b < batches) {
        Pack* r = rate.values.data() + b * entries + c * n;
        r[0] += flux;
        r[n - 1] -= window<1>(flux, next);
      }
      next = flux;
    }
  }
}

}  // namespace coppice::line
