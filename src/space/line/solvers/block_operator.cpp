#include "space/line/solvers/block_operator.hpp"

#include <algorithm>

#include "fields/kernel.hpp"

namespace coppice::line {
namespace {

/// Where one entry (r, c) of all blocks of a batch is stored.
struct Entries {
  Pack* first;
  int row_stride;
  int column_stride;

  Pack& operator()(int i, int j) const { return first[i * row_stride + j * column_stride]; }
};

/// Which entry of a diffusivity is the entry k = r B + c of the blocks, or -1 if that is zero.
int entry_of(const Diffusivity* a, int components, int k) {
  if (a == nullptr) return -1;
  return a->block > 1 ? k : k % (components + 1) == 0 ? 0 : -1;
}

/// matrix = (2 / h) Dᵀ diag(w A) D, where A may be null.
template <class Points>
void set_stiffness(Points n, const ReferenceElement& element, Pack metric, const Pack* a, Entries matrix) {
  for (int i = 0; a == nullptr && i < n; ++i) {
    for (int j = 0; j < n; ++j) matrix(i, j) = Pack(0);
  }
  if (a == nullptr) return;
  const int evens = (n + 1) / 2;
  PointValues<Points> parts;
  even_and_odd(n, a, parts.data());
  for (int k = 0; k < n; ++k) parts[k] *= metric;
  const double* row = element.stiffness.row(0);
  for (int j = 0; j < evens; ++j) {
    const int end = n - j;
#pragma GCC unroll 1
    for (int i = j; i < end; ++i, row += n) {
      const Pack even = dot(row, parts.data(), evens);
      const Pack odd = dot(row + evens, &parts[evens], n - evens);
      matrix(i, j) = matrix(j, i) = even + odd;
      matrix(n - 1 - i, n - 1 - j) = matrix(n - 1 - j, n - 1 - i) = even - odd;
    }
  }
}

/// matrix -= Dᵀ diag(w C)
void add_convection(const ReferenceElement& element, const Pack* c, Entries matrix) {
  for (int j = 0, n = element.rule.size(); j < n; ++j) {
    const Pack weighted = element.rule.weights[j] * c[j];
    const double* derivative = element.derivative.row(j);
    for (int i = 0; i < n; ++i) matrix(i, j) -= derivative[i] * weighted;
  }
}

/// Adds the fluxes through both faces of a batch to the entry k of the blocks. Without a cross-section it
/// also adds the terms that make the diffusion symmetric.
void add_face_terms(const LineGrid& grid, const FaceFluxes& faces, int batch, int k, int traces,
                    Entries matrix) {
  const int n = grid.points;
  const int last = n - 1;
  const int from_left = n;
  const int from_right = n + traces;
  for (int i = 0; i < n; ++i) {
    for (int j = n; j < n + 2 * traces; ++j) matrix(i, j) = Pack(0);
  }
  matrix(0, 0) -= faces.values.plus[k][batch];
  matrix(0, from_left) = faces.values.minus[k][batch];
  matrix(last, last) += right_of(faces.values.minus, batch, k);
  matrix(last, from_right) = -right_of(faces.values.plus, batch, k);
  if (traces == 1) return;

  matrix(0, from_left + 1) = -faces.slopes.minus[k][batch];
  matrix(last, from_right + 1) = right_of(faces.slopes.plus, batch, k);
  const Pack own_left = faces.slopes.plus[k][batch];
  const Pack own_right = right_of(faces.slopes.minus, batch, k);
  for (int i = 0; i < n; ++i) {
    const Pack left = grid.element.derivative(0, i) * own_left;
    const Pack right = grid.element.derivative(last, i) * own_right;
    matrix(0, i) += left;
    matrix(last, i) -= right;
    if (grid.material.section) continue;
    matrix(i, 0) += left;
    matrix(i, from_left) += left;
    matrix(i, last) -= right;
    matrix(i, from_right) -= right;
  }
}

/// Adds the volume terms of a batch in a cross-section, for one entry of the blocks. The call `flux(j, f)`
/// writes the flux at the nodes for a unit δ in column j.
template <class Flux>
void add_divergence(const LineGrid& grid, int batch, Parity parity, int columns, Flux flux, Entries matrix,
                    Pack* gain) {
  const int n = grid.points;
  PointValues<Variable<>> values;
  for (int j = 0; j < columns; ++j) {
    std::fill_n(values.begin(), n, Pack(0));
    flux(j, values.data());
    const Pack made = grid.material.section->divergence(batch, parity, values.data(), values.data());
    for (int i = 0; i < n; ++i) matrix(i, j) += j < n ? -values[i] : values[i];
    if (gain != nullptr && j < n) gain[j] += made;
  }
}

/// The diffusive flux is -(2 / h) A D δ, with the jumps at the faces lifted onto the end nodes.
void add_diffusion_in_section(const LineGrid& grid, const FaceFluxes& faces, int batch, int k, const Pack* a,
                              Parity parity, Entries matrix, Pack* gain) {
  const int n = grid.points;
  const Pack* area = grid.material.section->at_nodes()[batch];
  const Pack left = faces.slopes.plus[k][batch] / (area[0] * grid.element.rule.weights[0]);
  const Pack right = right_of(faces.slopes.minus, batch, k) / (area[n - 1] * grid.element.rule.weights[0]);
  const auto flux = [&](int j, Pack* f) {
    for (int i = 0; j < n && i < n; ++i) f[i] = -grid.element.derivative(i, j) * grid.metric(batch) * a[i];
    if (j == 0 || j == n) f[0] += j == 0 ? -left : left;
    if (j == n - 1 || j == n + 2) f[n - 1] += j < n ? right : -right;
  };
  add_divergence(grid, batch, parity, n + 3, flux, matrix, gain);
}

/// Adds the flux of a boundary's outer state, where that state depends on the values of the last element.
void add_outer_terms(const LineGrid& grid, const FaceFluxes& faces, int batch, int k, Entries matrix) {
  for (const Side side : kSides) {
    const std::vector<double>& weights = faces.outer_weights[side];
    const int slot = grid.end_slot(side);
    if (weights.empty() || slot / kLanes != batch) continue;
    const double outflow = outward(side) * faces.values.outer(side).at(grid.end_face(side), k);
    const double* of_component = &weights[k % grid.components * grid.points];
    for (int j = 0; j < grid.points; ++j)
      lane(matrix(grid.end_node(side), j), slot % kLanes) += outflow * of_component[j];
  }
}

}  // namespace

void FaceFluxes::set(const LineGrid& grid, int size, const Diffusivity* diffusion,
                     const Transport* convection) {
  values.reset(grid, size * size);
  slopes.reset(grid, size * size);
  if (diffusion != nullptr) set_diffusion(grid, size, *diffusion);
  if (convection == nullptr) return;
  values.minus.add_scaled(1, convection->faces.minus);
  values.plus.add_scaled(1, convection->faces.plus);
  outer_weights = convection->outer_weights;
}

/// At a boundary the outer traces are zero. The inner ones count twice under a Dirichlet condition, and else
/// not at all.
void FaceFluxes::set_diffusion(const LineGrid& grid, int size, const Diffusivity& a) {
  ends_.gather(grid, a.ends, 2);
  for (int k = 0; k < values.minus.rows(); ++k) {
    const int entry = entry_of(&a, size, k);
    if (entry < 0) continue;
    for (int b = 0; b < grid.face_batches; ++b) {
      values.minus[k][b] = a.penalty[entry][b];
      values.plus[k][b] = -a.penalty[entry][b];
      slopes.minus[k][b] = ends_.minus[entry][b] / grid.widths_before(b);
      slopes.plus[k][b] = ends_.plus[entry][b] / grid.widths(b);
      if (!grid.material.section) continue;
      slopes.minus[k][b] *= grid.material.section->faces.minus(0, b);
      slopes.plus[k][b] *= grid.material.section->faces.plus(0, b);
    }
    for (const Side side : grid.boundary_sides) {
      const bool held = a.holds_value[side][entry % a.block];
      for (Traces* traces : {&values, &slopes}) {
        traces->outer(side).at(grid.end_face(side), k) = 0;
        traces->inner(side).at(grid.end_face(side), k) *= held ? 2 : 0;
      }
    }
  }
}

void FaceFluxes::assign(const FaceFluxes& other) {
  for (const auto& [to, from] : {std::pair{&values, &other.values}, {&slopes, &other.slopes}}) {
    to->minus.assign(from->minus);
    to->plus.assign(from->plus);
  }
  outer_weights = other.outer_weights;
}

void FaceFluxes::add_outer_fluxes(const LineGrid& grid, double step, const Field& delta,
                                  FaceField& flux) const {
  const int size = grid.components;
  for (const Side side : kSides) {
    const int face = grid.end_face(side);
    for (int c = 0; c < size && !outer_weights[side].empty(); ++c) {
      double outer = 0;
      for (int k = c * grid.points; k < (c + 1) * grid.points; ++k)
        outer += outer_weights[side][k] * delta.at(grid.end_slot(side), k);
      for (int r = 0; r < size; ++r)
        flux.at(face, r) += step * values.outer(side).at(face, r * size + c) * outer;
    }
  }
}

void BlockOperator::assemble(const LineGrid& grid, int size, const Diffusivity* diffusion,
                             const Transport* convection, int min_traces) {
  const int n = grid.points;
  const int block = size * size;
  const bool planar = !grid.material.section;
  traces = diffusion != nullptr ? 2 : min_traces;
  faces.set(grid, size, diffusion, convection);
  const int row = (n + 2 * traces) * block;
  matrix.resize(grid.batches, n * row);
  const bool reacts = convection != nullptr && convection->reaction.size() > 0;
  if (reacts) {
    gain.assign(convection->reaction);
  } else if (grid.produces) {
    gain.resize(grid.batches, block * n);
    gain.fill(0);
  }

  for (int b = 0; b < grid.batches; ++b) {
    for (int k = 0; k < block; ++k) {
      const Entries entries{matrix[b] + k, row, block};
      const int entry = entry_of(diffusion, size, k);
      const Pack* a = entry < 0 ? nullptr : diffusion->nodal[b] + entry * n;
      const Pack* c =
          convection == nullptr || convection->nodal.size() == 0 ? nullptr : convection->nodal[b] + k * n;
      with_points(n, [&](auto points) {
        set_stiffness(points, grid.element, grid.metric(b), planar ? a : nullptr, entries);
      });
      if (planar && c != nullptr) add_convection(grid.element, c, entries);
      add_face_terms(grid, faces, b, k, traces, entries);
      add_outer_terms(grid, faces, b, k, entries);
      for (int i = 0; reacts && i < n; ++i) entries(i, i) -= convection->reaction(b, k * n + i);
      if (planar) continue;
      Pack* made = grid.produces ? gain[b] + k * n : nullptr;
      if (a != nullptr)
        add_diffusion_in_section(grid, faces, b, k, a, diffusion->parity[entry / diffusion->block], entries,
                                 made);
      const auto flux = [&](int j, Pack* f) { f[j] = c[j]; };
      if (c != nullptr) add_divergence(grid, b, convection->parity[k / size], n, flux, entries, made);
    }
  }
}

}  // namespace coppice::line
