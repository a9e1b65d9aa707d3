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
      traces(traces_of(components)),
      own_traces(*mesh.base, components * face_points, Across::values,
                 [&](Side side, const Orientation& /*turn*/, int k) -> NeighbourEntries::Entry {
                   return {k / face_points * points + node_on(side, k % face_points)};
                 }),
      scalar_traces_(traces_of(1)),
      nodes_(on_lines(0, element.rule.nodes, problem.uses_coordinates())) {
  divisions = shape.elements;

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
    result.set_lane(l, slot >= 0 ? level.home(slot).edges(mesh.elements[slot].position) : level.edges(0));
  }
  return result;
}

template <int Dim>
bool TensorGrid<Dim>::are_congruent(const Slots& first, const Slots& second) const {
  const auto halvings = [&](int slot) { return level.home(std::min(slot, size() - 1)).halvings; };
  return is_uniform() ||
         (level.base->is_uniform && std::ranges::equal(first, second, {}, halvings, halvings));
}

/// An empty level has one shape too.
template <int Dim>
void TensorGrid<Dim>::set_metrics() {
  metrics_.clear();
  shapes_.resize(std::max(batches, 1));
  Slots slots, last{};
  for (int b = 0; b < std::ssize(shapes_); ++b, last = slots) {
    std::iota(slots.begin(), slots.end(), b * kLanes);
    if (b == 0 || !are_congruent(slots, last)) metrics_.push_back(metric_of(slots));
    shapes_[b] = shapes() - 1;
  }
  weights_.resize(shapes(), entries());
  for (int shape = 0; shape < shapes(); ++shape) {
    for (int k = 0; k < points; ++k)
      weights_(shape, k) = metrics_[shape].jacobian * (element.rule.weights[k % n] * face_weights[k / n]);
    for (int c = 1; c < components; ++c) std::copy_n(weights_[shape], points, weights_[shape] + c * points);
  }
  const std::span<const int> shared = shapes() > 1 ? shapes_ : std::span<const int>();
  norm.assign(weights_, components, shared);
  mass.assign(weights_, components, shared);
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

/// The box of a Cartesian element is spanned by its first and its last corner.
template <int Dim>
auto TensorGrid<Dim>::corners() const -> const Corners& {
  if (std::exchange(corners_.version, version) == version) return corners_;
  corners_.origins.resize(batches);
  corners_.boxes.resize(size());
  for (int slot = 0; slot < batches * kLanes; ++slot) {
    const Point first = point(std::min(slot, size() - 1), {});
    for (int d = 0; d < Dim; ++d) lane(corners_.origins[slot / kLanes][d], slot % kLanes) = first[d];
    if (slot >= size()) continue;
    corners_.boxes[slot] = {first, first};
    for (int corner = metric(slot / kLanes).is_cartesian ? (1 << Dim) - 1 : 1; corner < 1 << Dim; ++corner) {
      const Point other = point(slot, {1.0 * (corner & 1), 1.0 * (corner >> 1 & 1), 1.0 * (corner >> 2)});
      corners_.boxes[slot].include({other, other});
    }
  }
  return corners_;
}

/// Each reference axis counts as that axis of the domain along which it runs furthest.
template <int Dim>
Orientation TensorGrid<Dim>::orientation_in_domain(int slot) const {
  Orientation turn;
  for (int axis = 0; axis < Dim; ++axis) {
    const State<Dim>& edge = metric(slot / kLanes).edges[axis];
    // Each reference axis takes the nearest of the domain's axes that are left.
    const auto length = [&](int along) { return std::abs(lane(edge[along], slot % kLanes)); };
    std::iter_swap(&turn.axes[axis],
                   std::ranges::max_element(&turn.axes[axis], turn.axes.data() + Dim, {}, length));
    turn.reversed[axis] = lane(edge[turn.axes[axis]], slot % kLanes) < 0;
  }
  return turn;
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
  for (int axis = 0; axis < Dim; ++axis)
    differentiate(*this, batch, axis, 1, values, parts[axis] = &slopes[axis * points]);
  to_domain_axes<Dim>(metric(batch), points, parts);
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
      largest = max(largest, keep(beyond(b, side).exists, jump));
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
