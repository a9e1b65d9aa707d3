#include "space/tensor/tensor_grid.hpp"

#include <algorithm>
#include <numeric>

#include "space/tensor/lines.hpp"

namespace coppice::tensor {

template <int Dim>
TensorGrid<Dim>::TensorGrid(const TensorLevel& mesh, const Problem& problem, const LevelShape& shape)
    : Grid(mesh, Dim, shape.degree, problem.equation->components()),
      level(mesh),
      resolution(problem.resolution()),
      traces(traces_of(components)),
      own_traces(*mesh.base, components * face_points,
                 [&](Side side, const Orientation& /*turn*/, int k) -> NeighbourEntries::Entry {
                   return {k / face_points * points + node_on(side, k % face_points)};
                 }),
      scalar_traces_(traces_of(1)),
      nodes_(on_lines(0, element.rule.nodes, problem.uses_coordinates())) {
  divisions = shape.elements;
  width = std::ldexp(mesh.base->width, -mesh.halvings);
  produces = problem.produces();
  boundaries = mesh.base->boundaries;
  update();
}

template <int Dim>
NeighbourEntries TensorGrid<Dim>::traces_of(int variables) const {
  return {*level.base, variables * face_points,
          [&](Side side, const Orientation& turn, int k) -> NeighbourEntries::Entry {
            return {k / face_points * points + facing_node(side, turn, k % face_points)};
          }};
}

template <int Dim>
void TensorGrid<Dim>::update() {
  update_batches();
  active_batches = (active_count + kLanes - 1) / kLanes;
  if (!is_uniform() || metrics_.empty()) set_metrics();
  link_neighbours();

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
  for (int l = 0; l < kLanes; ++l)
    result.set_lane(l, level.edges(size() > 0 ? mesh.elements[std::min(slots[l], size() - 1)].position : 0));
  return result;
}

template <int Dim>
void TensorGrid<Dim>::set_metrics() {
  metrics_.resize(is_uniform() ? 1 : std::max(batches, 1));
  Field weights;
  weights.resize(static_cast<int>(metrics_.size()), entries());
  for (int b = 0; b < weights.batches(); ++b) {
    Slots slots;
    std::iota(slots.begin(), slots.end(), b * kLanes);
    metrics_[b] = metric_of(slots);
    for (int k = 0; k < entries(); ++k)
      weights(b, k) = metrics_[b].jacobian * (element.rule.weights[k % n] * face_weights[k % points / n]);
  }
  norm.assign(weights, components);
  mass.assign(weights, components);
}

template <int Dim>
void TensorGrid<Dim>::link_neighbours() {
  beyond_.assign(batches, {});
  reads_ghosts_.assign(batches, 0);
  for (const int host : level.hosts) reads_ghosts_[host / kLanes] = 1;
  for (int b = 0; b < batches; ++b) {
    for (const Side side : kSides) {
      Beyond& beyond = beyond_[b][side];
      Pack exists(0);
      beyond.slots.fill(b * kLanes);
      for (int l = 0; l < std::min(kLanes, size() - b * kLanes); ++l) {
        const int next = level.neighbours[b * kLanes + l].slots[side];
        if (next == kNoElement) continue;
        lane(exists, l) = 1;
        beyond.slots[l] = next < size() ? next : ~(next - size());
        beyond.orientations[l] = level.neighbours[b * kLanes + l].orientations[side];
      }
      beyond.exists = exists > Pack(0);
      beyond.classify();
      beyond.recorded.fill(kNoElement);
    }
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
  for (int k = 0; k < count; ++k) {
    const double* row = element.modal.row(n - count + k);
    Pack squares(0);
    for (int line = 0; line < face_points; ++line) {
      State<Dim> along;
      along.fill(Pack(0));
      for (int i = 0; i < n; ++i) {
        for (int axis = 0; axis < Dim; ++axis)
          along[axis] += row[i] * values[first_on_line<Dim>(n, axis, line) + i * stride(axis)];
      }
      squares += face_weights[line] / (1 << (Dim - 1)) *
                 std::inner_product(along.begin(), along.end(), along.begin(), Pack(0));
    }
    modes[k] = sqrt(squares);
  }
}

template <int Dim>
Pack TensorGrid<Dim>::squared_gradient(int batch, const Pack* values) const {
  thread_local std::vector<Pack> slopes;
  slopes.resize(static_cast<std::size_t>(Dim) * points);
  std::array<Pack*, Dim> gradient;
  for (int axis = 0; axis < Dim; ++axis)
    differentiate(*this, batch, axis, 1, values, gradient[axis] = &slopes[axis * points]);
  to_domain_axes<Dim>(metric(batch), points, gradient);
  Pack sum(0);
  for (const Pack* slope : gradient) {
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
    whole_rows_.emplace_back(*level.base, std::ssize(whole_rows_) + 1,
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

}  // namespace coppice::tensor
