#include "space/plane/plane_grid.hpp"

#include <cmath>

#include "fields/kernel.hpp"

namespace coppice::plane {

PlaneGrid::PlaneGrid(const PlaneLevel& mesh, const Problem& problem, int degree)
    : Grid(mesh, degree, problem.domain.length(0) / static_cast<double>(mesh.columns)),
      level(mesh),
      element(reference_element(degree)),
      domain(problem.domain),
      n(degree + 1),
      widths{width, problem.domain.length(1) / static_cast<double>(mesh.rows)} {
  components = problem.equation->components();
  points = n * n;
  produces = problem.produces();
  cell = widths[0] * widths[1];
  Field weights;
  weights.resize(1, entries());
  for (int k = 0; k < entries(); ++k)
    weights(0, k) = Pack(cell / 4 * (element.rule.weights[k % n] * element.rule.weights[k / n % n]));
  norm.assign(weights, components);
  mass.assign(weights, components);
  traces = nodes_on_faces(components);
  update();
}

template <class IsEdge>
void PlaneGrid::add_edges(Side side, IsEdge is_edge) {
  for (int slot = 0; slot < active_count; ++slot) {
    const int next = level.neighbours[slot][side];
    if (!is_edge(slot, next)) continue;
    Beyond& beyond = beyond_[slot / kLanes][side];
    beyond.edges[slot % kLanes] = static_cast<int>(edges.size());
    beyond.has_edge = true;
    beyond.has_boundary = beyond.has_boundary || next == kNoElement;
    edges.push_back({slot, side});
  }
}

void PlaneGrid::update() {
  update_batches();
  ++version;
  active_batches = (active_count + kLanes - 1) / kLanes;
  beyond_.assign(batches, {});
  cells_.resize(batches);
  reads_ghosts_.assign(batches, 0);
  for (const int host : level.hosts) reads_ghosts_[host / kLanes] = 1;
  for (int b = 0; b < batches; ++b) {
    const int count = std::min(kLanes, size() - b * kLanes);
    for (int l = 0; l < kLanes; ++l) {
      for (const int axis : {0, 1})
        lane(cells_[b][axis], l) =
            static_cast<double>(level.cells[b * kLanes + std::min(l, count - 1)][axis]);
    }
    for (const Side side : kSides) {
      Beyond& beyond = beyond_[b][side];
      const auto next = [&](int l) {
        return l < count ? level.neighbours[b * kLanes + l][side] : kNoElement;
      };
      beyond.exists = mask_where([&](int l) { return next(l) != kNoElement; });
      for (int l = 0; l < kLanes; ++l)
        beyond.slots[l] = next(l) == kNoElement ? b * kLanes
                          : next(l) < size()    ? next(l)
                                                : ~(next(l) - size());
      beyond.edges.fill(kNoElement);
    }
  }

  edges.clear();
  for (const Side side : kSides) {
    add_edges(side, [](int /*slot*/, int next) { return next == kNoElement; });
    first_on_boundary[side + 1] = static_cast<int>(edges.size());
  }
  const auto is = [&](int slot, ElementState state) {
    return slot != kNoElement && mesh.elements[slot].state == state;
  };
  for (const Side side : kSides)
    add_edges(side, [&](int /*slot*/, int next) { return is(next, ElementState::frozen); });
  for (const Side side : kSides)
    add_edges(side, [&](int slot, int next) {
      return is(slot, ElementState::twig) && is(next, ElementState::leaf);
    });
  face_batches = std::max(static_cast<int>(edges.size()) * n, produces ? size() : 0) / kLanes + 1;
}

/// The root of the mean square along the lines of nodes, so that data which vary along one axis have their
/// modes on a line.
void PlaneGrid::last_modes(const Pack* values, int count, Pack* modes) const {
  for (int k = 0; k < count; ++k) {
    const double* row = element.modal.row(n - count + k);
    Pack squares(0);
    for (int line = 0; line < n; ++line) {
      Pack along_x(0);
      Pack along_y(0);
      for (int i = 0; i < n; ++i)
        along_x += row[i] * values[line * n + i], along_y += row[i] * values[i * n + line];
      squares += 0.5 * element.rule.weights[line] * (along_x * along_x + along_y * along_y);
    }
    modes[k] = sqrt(squares);
  }
}

Pack PlaneGrid::squared_gradient(int batch, const Pack* values) const {
  const Variable<> size{n};
  PointValues<Variable<>> slope;
  Pack sum(0);
  for (const int axis : {0, 1}) {
    for (int line = 0; line < n; ++line) {
      for (int i = 0; i < n; ++i) slope[i] = metric(axis) * values[line * step(1 - axis) + i * step(axis)];
      multiply(element.gradient, size, size, slope.data(), slope.data());
      for (int i = 0; i < n; ++i) sum += norm[batch].times(line * n + i, slope[i] * slope[i]);
    }
  }
  return sum;
}

Box PlaneGrid::box(int slot) const {
  const auto fraction = [&](int axis, int beyond) {
    return static_cast<double>(level.cells[slot][axis] + beyond) / static_cast<double>(level.across(axis));
  };
  return {domain.at({fraction(0, 0), fraction(1, 0)}), domain.at({fraction(0, 1), fraction(1, 1)})};
}

void PlaneGrid::record(int batch, Side side, int component, const Pack* outflow, FaceField& flux) const {
  for (int l = 0; l < kLanes; ++l) {
    const int edge = beyond(batch, side).edges[l];
    if (edge == kNoElement) continue;
    double* kept = &flux.at(edge * n, component);
    for (int i = 0; i < n; ++i) kept[i] += lane(outflow[i], l);
  }
}

void PlaneGrid::spread_maxima(Field& values, Field& scratch) const {
  scratch.assign(values);
  fraction(scratch);
  for (int b = 0; b < batches; ++b) {
    Pack* own = values[b];
    for (const Side side : kSides) {
      const Gather next = across(scratch, b, side);
      const Mask there = beyond(b, side).exists;
      for (int k = 0, count = values.entries(); k < count; ++k)
        own[k] = select(there, max(own[k], next[k]), own[k]);
    }
  }
}

}  // namespace coppice::plane
