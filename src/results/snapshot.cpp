#include "results/snapshot.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/reference_element.hpp"
#include "geometry/mesh.hpp"

namespace coppice {
namespace {

/// A linear functional of the nodal values along one axis: their weighted sum, divided by `divisor`.
struct NodeWeights {
  std::array<double, kMaxDegree + 1> weights{};
  double divisor = 0;
};

/// Interpolates at ξ by the barycentric formula, whose weights on Lobatto nodes are ±√w.
NodeWeights value_at(const Rule& nodes, double xi) {
  NodeWeights row;
  for (int i = 0; i < nodes.size(); ++i) {
    if (std::abs(xi - nodes.nodes[i]) < 1e-30) {
      row = {.divisor = 1};
      row.weights[i] = 1;
      break;
    }
    row.weights[i] = (i % 2 == 0 ? 1 : -1) * std::sqrt(nodes.weights[i]) / (xi - nodes.nodes[i]);
    row.divisor += row.weights[i];
  }
  return row;
}

/// Integrates over the part of an element that lies in the cell from 0 to 1. The element reaches from `from`
/// to `to`.
NodeWeights integral_in_cell(const Rule& nodes, const Rule& quadrature, double from, double to) {
  const double low = std::max(from, 0.0);
  const double high = std::min(to, 1.0);
  NodeWeights row{.divisor = 1};
  for (int q = 0; q < quadrature.size(); ++q) {
    const double x = std::lerp(low, high, (quadrature.nodes[q] + 1) / 2);
    const NodeWeights value = value_at(nodes, 2 * (x - from) / (to - from) - 1);
    for (int i = 0; i < nodes.size(); ++i)
      row.weights[i] += quadrature.weights[q] * (high - low) / 2 * value.weights[i] / value.divisor;
  }
  return row;
}

/// Applies a tensor product of functionals to an element by sum factorisation. `functional(axis, k)` gives
/// number k of the `counts[axis]` functionals along an axis. Each pass contracts the fastest index and makes
/// the new index the slowest, so that in the result the component runs fastest, then x, then y.
template <class Functional>
void contract(const ElementSnapshot& element, const CellCounts& counts, Functional functional,
              std::vector<double>& result) {
  const int n = element.degree + 1;
  result = element.values;
  for (int axis = 0; axis < element.box.dimension(); ++axis) {
    const std::ptrdiff_t inputs = std::ssize(result);
    result.resize(inputs + counts[axis] * inputs / n);
    auto output = result.begin() + inputs;
    for (std::int64_t k = 0; k < counts[axis]; ++k) {
      const NodeWeights row = functional(axis, k);
      for (auto line = result.begin(); line != result.begin() + inputs; line += n)
        *output++ = std::inner_product(line, line + n, row.weights.begin(), 0.0) / row.divisor;
    }
    result.erase(result.begin(), result.begin() + inputs);
  }
}

/// Adds a leaf's part of the means on a block of `counts` cells of unit size. `extent` is the leaf's box in
/// the coordinates of that block.
void add_to_means(const ElementSnapshot& leaf, const Box& extent, const CellCounts& counts,
                  std::vector<std::vector<double>>& means) {
  CellCounts first{};
  CellCounts overlapped{1, 1, 1};
  for (int axis = 0; axis < extent.dimension(); ++axis) {
    first[axis] = std::max<std::int64_t>(std::llround(std::floor(extent.low[axis])), 0);
    overlapped[axis] =
        std::min<std::int64_t>(std::llround(std::ceil(extent.high[axis])), counts[axis]) - first[axis];
    if (overlapped[axis] <= 0) return;
  }
  const Rule& nodes = lobatto(leaf.degree + 1);
  const Rule& quadrature = gauss(leaf.degree / 2 + 1);
  const auto integral = [&](int axis, std::int64_t k) {
    const auto cell = static_cast<double>(first[axis] + k);
    return integral_in_cell(nodes, quadrature, extent.low[axis] - cell, extent.high[axis] - cell);
  };
  std::vector<double> integrals;
  contract(leaf, overlapped, integral, integrals);
  auto next = integrals.begin();
  for_each_index(overlapped, [&](const CellCounts& index) {
    std::int64_t cell = 0;
    for (int axis = extent.dimension(); axis-- > 0;) cell = cell * counts[axis] + first[axis] + index[axis];
    for (std::vector<double>& of_component : means) of_component[cell] += *next++;
  });
}

}  // namespace

Point on_chart(const BlockPoint& point) {
  Point result = point.fractions;
  result[result.dimension - 1] += 2.0 * point.block;
  return result;
}

ElementSnapshot ElementSnapshot::in_cell(const Mappings& mappings, const BlockCell& cell) {
  const Box part = cell.part(mappings.dimension());
  return {.box = {on_chart({cell.block, part.low}), on_chart({cell.block, part.high})},
          .mappings = &mappings,
          .cell = cell};
}

Point ElementSnapshot::at(const Vector& fractions) const {
  return mappings != nullptr ? mappings->point({cell.block, cell.part(box.dimension()).at(fractions)})
                             : box.at(fractions);
}

void ElementSnapshot::map(const PointGrid& xi, std::vector<Point>& points,
                          std::vector<double>* jacobians) const {
  const Box part = mappings != nullptr ? cell.part(xi.dimension) : box;
  PointGrid in_part = xi;
  for (int axis = 0; axis < xi.dimension; ++axis) {
    for (double& at : in_part.axes[axis]) at = std::lerp(part.low[axis], part.high[axis], (at + 1) / 2);
  }
  points.clear();
  in_part.for_each([&](std::size_t, const Point& point) { points.push_back(point); });
  if (jacobians != nullptr) jacobians->assign(points.size(), std::ldexp(part.volume(), -xi.dimension));
  if (mappings == nullptr) return;
  thread_local MappedLattice<double> lattice;
  for (int axis = 0; axis < xi.dimension; ++axis) lattice.set_axis(axis, in_part.axes[axis]);
  mappings->map(cell.block, lattice, jacobians != nullptr);
  for (std::size_t k = 0; k < points.size(); ++k) {
    points[k] = mappings->point_at(cell.block, lattice, k);
    if (jacobians != nullptr) (*jacobians)[k] *= determinant(mappings->tangents_at(lattice, k));
  }
}

double ElementSnapshot::volume() const {
  if (mappings == nullptr) return box.volume();
  const Rule& rule = gauss((box.dimension() * mappings->degree(cell.block) + 1) / 2);
  std::vector<Point> points;
  std::vector<double> jacobians;
  map(PointGrid(box.dimension(), rule.nodes), points, &jacobians);
  double sum = 0;
  for_each_weight(reference_box(box.dimension()), rule,
                  [&](std::size_t k, double weight) { sum += weight * jacobians[k]; });
  return sum;
}

Snapshot Snapshot::of(const Problem& problem, double time) {
  return {time, problem.domain, {}, problem.mesh ? problem.mesh->mappings : nullptr};
}

void Snapshot::set_mappings(std::shared_ptr<const Mappings> of_mesh) {
  mappings = std::move(of_mesh);
  if (!mappings) return;
  domain = mappings->bounds();
  for (ElementSnapshot& element : elements)
    element.box = ElementSnapshot::in_cell(*mappings, element.cell).box, element.mappings = mappings.get();
}

int ElementSnapshot::points() const {
  int product = 1;
  for (int axis = 0; axis < box.dimension(); ++axis) product *= degree + 1;
  return product;
}

double ElementSnapshot::x(double xi, int axis) const {
  return std::lerp(box.low[axis], box.high[axis], (xi + 1) / 2);
}

Point ElementSnapshot::xi(Point point) const {
  for (int axis = 0; axis < box.dimension(); ++axis)
    point[axis] = 2 * (point[axis] - box.low[axis]) / box.length(axis) - 1;
  return point;
}

void ElementSnapshot::evaluate(const Point& xi, std::vector<double>& conserved) const {
  const Rule& rule = lobatto(degree + 1);
  contract(*this, {1, 1, 1}, [&](int axis, std::int64_t) { return value_at(rule, xi[axis]); }, conserved);
}

void ElementSnapshot::evaluate(const PointGrid& xi, std::vector<double>& conserved) const {
  const Rule& rule = lobatto(degree + 1);
  const auto value = [&](int axis, std::int64_t k) { return value_at(rule, xi.axes[axis][k]); };
  contract(*this, xi.counts(), value, conserved);
}

std::vector<const ElementSnapshot*> Snapshot::leaves() const {
  std::vector<const ElementSnapshot*> result;
  for (const ElementSnapshot& element : elements) {
    if (element.state == ElementState::leaf) result.push_back(&element);
  }
  std::ranges::sort(result, {}, [](const ElementSnapshot* leaf) { return leaf_order(*leaf); });
  return result;
}

Box hull_of(std::span<const ElementSnapshot* const> elements) {
  Box hull = elements.front()->box;
  for (const ElementSnapshot* element : elements) hull.include(element->box);
  return hull;
}

std::vector<ElementSnapshot> leaves_at(const Strip& strip, double time) {
  std::vector<ElementSnapshot> leaves = strip.back().elements;
  for (const Snapshot& row : std::span(strip).first(strip.size() - 1)) {
    double weight = 1;
    for (const Snapshot& other : strip)
      weight *= &other == &row ? 1 : (time - other.time) / (row.time - other.time);
    for (std::size_t k = 0; k < leaves.size(); ++k) {
      for (std::size_t i = 0; i < leaves[k].values.size(); ++i)
        leaves[k].values[i] += weight * (row.elements[k].values[i] - strip.back().elements[k].values[i]);
    }
  }
  return leaves;
}

std::vector<std::vector<double>> cell_means(const Snapshot& snapshot, int cells) {
  const std::int64_t layers = snapshot.domain.cells(cells)[snapshot.dimension() - 1];
  return cell_means(snapshot, cells, snapshot.leaves()[0]->components(), {0, layers});
}

std::vector<std::vector<double>> cell_means(const Snapshot& snapshot, int cells, int components,
                                            Range layers) {
  const Box& domain = snapshot.domain;
  const int last = snapshot.dimension() - 1;
  const CellCounts all = domain.cells(cells);
  const auto in_cells = [&](Point point) {
    for (int axis = 0; axis <= last; ++axis)
      point[axis] = (point[axis] - domain.low[axis]) / domain.length(axis) * static_cast<double>(all[axis]);
    point[last] -= static_cast<double>(layers.begin);
    return point;
  };
  CellCounts counts = all;
  counts[last] = layers.end - layers.begin;
  std::vector means(components, std::vector<double>(counts[0] * counts[1] * counts[2]));
  for (const ElementSnapshot& element : snapshot.elements) {
    if (element.state == ElementState::leaf)
      add_to_means(element, {in_cells(element.box.low), in_cells(element.box.high)}, counts, means);
  }
  return means;
}

}  // namespace coppice
