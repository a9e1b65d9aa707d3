#include "space/tensor/tensor_grid.hpp"

#include <algorithm>
#include <numeric>

#include "space/tensor/lines.hpp"

namespace coppice::tensor {

template <int Dim>
TensorGrid<Dim>::TensorGrid(const TensorLevel& mesh, const Problem& problem, const LevelShape& shape)
    : Grid(mesh, Dim, shape.degree, problem.equation->components()),
      level(mesh),
      mortars(mesh, element),
      gradient(element.gradient.halves.entries.begin(), element.gradient.halves.entries.end()),
      weak_derivative(element.weak_derivative.halves.entries.begin(),
                      element.weak_derivative.halves.entries.end()),
      resolution(problem.resolution()),
      vectors(vectors_of(*problem.equation, Dim)),
      traces(traces_of(components).rotating(vectors, face_points)),
      own_traces(*mesh.base, components * face_points, Across::values,
                 [&](Side side, const Orientation& /*turn*/, int k) -> NeighbourEntries::Entry {
                   return {k / face_points * points + node_on(side, k % face_points)};
                 }),
      uses_coordinates_(problem.uses_coordinates()),
      scalar_traces_(traces_of(1)),
      nodes_(on_lines(0, element.rule.nodes, true)) {
  divisions = shape.elements;
  is_curved = mesh.base->mappings != nullptr;
  if (is_curved) curved.emplace(*this, level, resolution);
  produces = problem.produces();
  boundaries = mesh.base->boundaries;
  update();
}

template <int Dim>
NeighbourEntries TensorGrid<Dim>::traces_of(int variables) const {
  return {*level.base, variables * face_points, Across::values,
          [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
            return {k / face_points * points + facing_node(side, turn, k % face_points)};
          }};
}

template <int Dim>
void TensorGrid<Dim>::update() {
  update_batches();
  active_batches = (active_count + kLanes - 1) / kLanes;
  width = std::ldexp(level.base->width, -level.halvings);
  set_metrics();
  link_neighbours();
  link_stand_ins();

  boundary_faces = level.boundary_faces();
  int recorded = 0;
  for (const std::vector<Face>& faces : {boundary_faces, level.coarse_fine_faces()}) {
    for (const Face& face : faces) {
      Beyond& beyond = beyond_[face.slot / kLanes][face.side];
      beyond.recorded[face.slot % kLanes] = recorded++;
      beyond.has_recorded = true;
      beyond.has_boundary = beyond.has_boundary || face.boundary >= 0;
    }
  }
  face_batches = std::max(recorded * face_points, produces ? size() : 0) / kLanes + 1;
}

/// A slot beyond the last element stands for that element, or for the first tree on an empty level.
template <int Dim>
Metric<Dim> TensorGrid<Dim>::metric_of(const Slots& slots) const {
  Metric<Dim> result;
  for (int l = 0; l < kLanes; ++l) {
    const int slot = std::min(slots[l], size() - 1);
    result.set_box(l, std::ldexp(1.0, -(slot >= 0 ? level.home(slot) : level).halvings) * level.base->widths);
  }
  return result;
}

template <int Dim>
bool TensorGrid<Dim>::are_congruent(const Slots& first, const Slots& second) const {
  const auto halvings = [&](int slot) { return level.home(std::min(slot, size() - 1)).halvings; };
  return is_uniform() || (!curved && std::ranges::equal(first, second, {}, halvings, halvings));
}

/// An empty level has one shape too.
template <int Dim>
void TensorGrid<Dim>::set_metrics() {
  const bool is_mapped = curved && batches > 0;
  if (curved) curved->update();
  metrics_.clear();
  shapes_.resize(std::max(batches, 1));
  Slots slots, last{};
  for (int b = 0; b < std::ssize(shapes_); ++b, last = slots) {
    std::iota(slots.begin(), slots.end(), b * kLanes);
    if (b == 0 || !are_congruent(slots, last))
      metrics_.push_back(is_mapped ? Metric<Dim>{} : metric_of(slots));
    shapes_[b] = shapes() - 1;
  }
  Field weights;
  weights.resize(shapes(), entries());
  for (int shape = 0; shape < shapes(); ++shape) {
    for (int k = 0; k < points; ++k) {
      const double weight = element.rule.weights[k % n] * face_weights[k / n];
      weights(shape, k) =
          is_mapped ? weight / curved->inverse_jacobian(shape)[k] : metrics_[shape].jacobian * weight;
    }
    for (int c = 1; c < components; ++c) std::copy_n(weights[shape], points, weights[shape] + c * points);
  }
  norm.assign(weights, components, shapes() > 1 ? shapes_ : std::span<const int>());
  mass.refer_to(norm);
  for (int b = 0; is_mapped && b < batches; ++b) metrics_[b] = curved->summary(b);
}

template <int Dim>
void TensorGrid<Dim>::link_neighbours() {
  beyond_.assign(batches, {});
  reads_ghosts_.assign(batches, 0);
  for (const int host : level.hosts) reads_ghosts_[host / kLanes] = 1;
  // A kernel may overwrite a whole batch. So the batch that has both active and frozen elements comes last,
  // after all that read the frozen ones.
  if (level.ghosts() > 0 && active_count % kLanes != 0 && active_count < size())
    reads_ghosts_[active_count / kLanes] = 1;
  for (int b = 0; b < batches; ++b) {
    for (const Side side : kSides) {
      Beyond& beyond = beyond_[b][side];
      Pack exists(0);
      beyond.slots.fill(b * kLanes);
      for (int l = 0; l < std::min(kLanes, size() - b * kLanes); ++l) {
        const int next = level.neighbours[b * kLanes + l].slots[side];
        if (next < 0) continue;
        lane(exists, l) = 1;
        beyond.slots[l] = next < size() ? next : ~(next - size());
        beyond.orientations[l] = level.neighbours[b * kLanes + l].orientations[side];
      }
      beyond.exists = beyond.conforms = exists > Pack(0);
      beyond.rotates = mask_where([&](int l) {
        return b * kLanes + l < size() && level.orientation(b * kLanes + l, side).rotates();
      });
      beyond.classify();
      beyond.recorded.fill(kNoElement);
    }
  }
}

/// The stand-in of a coarse leaf is aligned with it.
template <int Dim>
void TensorGrid<Dim>::link_stand_ins() {
  mortars.update();
  mortars.for_each_face([&](int slot, Side side, int face, int l) {
    Beyond& beyond = beyond_[slot / kLanes][side];
    const bool is_coarse = face % mortars.kFaces == mortars.kParts;
    beyond.slots[slot % kLanes] = ~((halo_.batches() + face) * kLanes + l);
    beyond.orientations[slot % kLanes] = is_coarse ? 0 : level.neighbours[slot].orientations[side];
    beyond.exists = beyond.exists | (lane_numbers() == Pack(slot % kLanes));
    beyond.classify();
    if (level.ghosts() > 0) reads_ghosts_[slot / kLanes] = 1;
  });
}

template <int Dim>
void TensorGrid<Dim>::fill_stand_ins(const Field& field, const NeighbourEntries& entries,
                                     const std::function<bool(int, const Pack*, Pack*)>& transfer) const {
  const std::size_t count = mortars.kFaces * entries.count();
  at_mortars_.resize(std::max(at_mortars_.size(), 2 * count));
  Pack* faces = at_mortars_.data();
  for (int m = 0; m < mortars.size(); ++m) {
    mortars.read(m, field, halo_.ghosts(), entries, faces);
    if (transfer(m, faces, faces + count))
      mortars.write(m, faces + count, entries, halo_.batches(), halo_.ghosts());
  }
}

template <int Dim>
auto TensorGrid<Dim>::corners() const -> const Corners& {
  if (std::exchange(corners_.version, version) == version) return corners_;
  corners_.origins.resize(batches);
  corners_.boxes.resize(size());
  for (int slot = 0; curved && slot < size(); ++slot) corners_.boxes[slot] = place(slot).hull();
  for (int slot = 0; !curved && slot < batches * kLanes; ++slot) {
    const Point first = point(std::min(slot, size() - 1), {});
    for (int d = 0; d < Dim; ++d) lane(corners_.origins[slot / kLanes][d], slot % kLanes) = first[d];
    if (slot < size()) corners_.boxes[slot] = {first, point(slot, Box::unit(Dim).high.vector())};
  }
  return corners_;
}

template <int Dim>
ElementSnapshot TensorGrid<Dim>::place(int slot) const {
  return curved ? ElementSnapshot::in_cell(*level.base->mappings, cell(slot)) : Grid::place(slot);
}

/// At the nodes, the normals must be those of the Riemann problems, or a wall would move a gas at rest.
template <int Dim>
void TensorGrid<Dim>::add_face_points(const Face& face, const std::vector<double>& xi, double resolution,
                                      PointList& points, std::vector<Vector>& normals) const {
  if (!curved) return Grid::add_face_points(face, xi, resolution, points, normals);
  const int count = int_power(static_cast<int>(xi.size()), Dim - 1), l = face.slot % kLanes;
  const bool are_nodes = xi == element.rule.nodes;
  const PointVectors at_nodes = are_nodes ? curved->on_side(face.slot / kLanes, face.side) : PointVectors{};
  const Mappings& mappings = *level.base->mappings;
  const BlockCell own = cell(face.slot);
  const Box side = own.part(Dim).side(face.side);
  thread_local MappedLattice<double> lattice;
  for (int axis = 0; axis < Dim; ++axis) {
    const double inset = std::min(resolution / depth({face.slot, lower_side(axis)}), 0.5);
    std::vector<double> fractions(axis == axis_of(face.side) ? 1 : xi.size());
    for (std::size_t k = 0; k < fractions.size(); ++k)
      fractions[k] = side.low[axis] + side.length(axis) * std::clamp((xi[k] + 1) / 2, inset, 1 - inset);
    lattice.set_axis(axis, fractions);
  }
  mappings.map(own.block, lattice, !are_nodes);
  for (int k = 0; k < count; ++k) {
    points.add(mappings.point_at(own.block, lattice, k));
    Vector across = are_nodes ? Vector{} : area_vector(mappings.tangents_at(lattice, k), axis_of(face.side));
    for (int d = 0; are_nodes && d < Dim; ++d) across[d] = lane(at_nodes[d][k], l);
    normals.push_back(outward(face.side) / length(across) * across);
  }
}

template <int Dim>
double TensorGrid<Dim>::area(const Face& face) const {
  if (!curved) return Grid::area(face);
  Pack sum(0);
  const PointVectors across = curved->vectors(face.slot / kLanes, axis_of(face.side));
  for (int k = 0; k < face_points; ++k)
    sum += face_weights[k] * sqrt(square_of<Dim>(across, node_on(face.side, k)));
  return lane(sum, face.slot % kLanes);
}

template <int Dim>
Vector TensorGrid<Dim>::gradient_of(int axis, int slot, int node) const {
  if (!curved) return Grid::gradient_of(axis, slot, node);
  Vector result{};
  for (int d = 0; d < Dim; ++d)
    result[d] = lane(curved->vectors(slot / kLanes, axis)[d][node], slot % kLanes);
  return lane(curved->inverse_jacobian(slot / kLanes)[node], slot % kLanes) * result;
}

/// Each mode is a root mean square over the lines of nodes, so that data which vary along one axis have the
/// modes that they would have on a line.
template <int Dim>
void TensorGrid<Dim>::last_modes(const Pack* values, int count, Pack* modes) const {
  last_modes_on_lines(*this, values, count, modes);
}

template <int Dim>
Pack TensorGrid<Dim>::squared_gradient(int batch, const Pack* values) const {
  thread_local std::vector<Pack> slopes;
  slopes.resize(static_cast<std::size_t>(Dim) * points);
  AlongAxes<Dim> parts;
  for (int axis = 0; axis < Dim; ++axis) parts[axis] = &slopes[axis * points];
  take_gradient<Dim>(*this, batch, 1, values, parts);
  Pack sum(0);
  for (const Pack* slope : parts) {
    for (int i = 0; i < points; ++i) sum += norm[batch].times(i, slope[i] * slope[i]);
  }
  return sum;
}

template <int Dim>
void TensorGrid<Dim>::record(int batch, Side side, int component, const Pack* outflow,
                             FaceField& flux) const {
  for (int l = 0; l < kLanes; ++l) {
    const int face = beyond(batch, side).recorded[l];
    if (face == kNoElement) continue;
    double* kept = &flux.at(face * face_points, component);
    for (int i = 0; i < face_points; ++i) kept[i] += lane(outflow[i], l);
  }
}

template <int Dim>
void TensorGrid<Dim>::face_jumps(const Field& values, const std::vector<Mask>& where, Field& jumps) const {
  jumps.resize(batches, 1);
  exchange_for_batches(values, scalar_traces_, "face_jumps", batches, [&](int b) {
    if (!xsimd::any(where[b])) return;
    Pack largest(0);
    for (const Side side : kSides) {
      const Pack* own = values[b];
      const NeighbourEntries::Entry* nodes = own_traces.of(side, 0);
      Pack jump(0);
      read(values, beyond(b, side), scalar_traces_, side,
           [&](int k, const Pack& next) { jump = max(jump, abs(own[nodes[k].index] - next)); });
      largest = max(largest, keep(beyond(b, side).exists & ~beyond(b, side).rotates, jump));
    }
    jumps(b, 0) = largest;
  });
}

template <int Dim>
void TensorGrid<Dim>::spread_maxima(Field& values) const {
  while (std::ssize(whole_rows_) < values.entries())
    whole_rows_.emplace_back(*level.base, std::ssize(whole_rows_) + 1, Across::maxima,
                             [](Side, const Orientation&, int k) { return NeighbourEntries::Entry{k}; });
  const NeighbourEntries& row = whole_rows_[values.entries() - 1];
  before_spreading_.assign(values);
  exchange_for_batches(before_spreading_, row, "spread_maxima", batches, [&](int b) {
    Pack* own = values[b];
    for (const Side side : kSides) {
      const Mask there = beyond(b, side).exists;
      read(before_spreading_, beyond(b, side), row, side,
           [&](int k, const Pack& next) { own[k] = select(there, max(own[k], next), own[k]); });
    }
  });
}

template class TensorGrid<2>;
template class TensorGrid<3>;

}  // namespace coppice::tensor
