#include "results/snapshot.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>

#include "basis/reference_element.hpp"
#include "coppice/detail/equation_interface.hpp"
#include "results/plane_norms.hpp"

namespace coppice {
namespace {

using Values = std::array<double, kMaxComponents>;

/// Calls `add(x, weight)` for the Gauss points of [from, to].
template <class Add>
void integrate(double from, double to, int points, Add add) {
  const Rule& rule = gauss(points);
  for (int q = 0; q < points; ++q)
    add(std::lerp(from, to, (rule.nodes[q] + 1) / 2), rule.weights[q] * (to - from) / 2);
}

Values values_at(const ElementSnapshot& element, double x) {
  Values values{};
  element.evaluate(element.xi(x), values.data());
  return values;
}

}  // namespace

const std::vector<double>& ElementSnapshot::reference_nodes() const { return lobatto(degree + 1).nodes; }

double ElementSnapshot::x(double xi) const { return std::lerp(left, right, (xi + 1) / 2); }

double ElementSnapshot::y(double eta) const { return std::lerp(bottom, top, (eta + 1) / 2); }

void ElementSnapshot::basis_at(double xi, double* weights) const {
  const Rule& rule = lobatto(degree + 1);
  double total = 0;
  for (int i = 0; i <= degree; ++i) {
    if (std::abs(xi - rule.nodes[i]) < 1e-30) {
      for (int k = 0; k <= degree; ++k) weights[k] = k == i ? 1 : 0;
      return;
    }
    total += weights[i] = (i % 2 == 0 ? 1 : -1) * std::sqrt(rule.weights[i]) / (xi - rule.nodes[i]);
  }
  for (int i = 0; i <= degree; ++i) weights[i] /= total;
}

void ElementSnapshot::evaluate(std::span<const double> xi, std::span<const double> eta,
                               std::vector<double>& conserved) const {
  const std::size_t n = degree + 1;
  const std::size_t size = components();
  conserved.resize(xi.size() * std::max<std::size_t>(eta.size(), 1) * size);
  if (dimension() == 1) {
    for (std::size_t i = 0; i < xi.size(); ++i) evaluate(xi[i], &conserved[i * size]);
    return;
  }
  std::array<double, kMaxDegree + 1> weights{};
  const auto dot = [&](const double* line) {
    return std::inner_product(line, line + n, weights.begin(), 0.0);
  };
  // For each ξ and component, the values on the rows of nodes.
  std::vector<double> columns(xi.size() * size * n);

  for (std::size_t i = 0; i < xi.size(); ++i) {
    basis_at(xi[i], weights.data());
    for (std::size_t row = 0; row < size * n; ++row) columns[i * size * n + row] = dot(&values[row * n]);
  }
  for (std::size_t j = 0; j < eta.size(); ++j) {
    basis_at(eta[j], weights.data());
    for (std::size_t k = 0; k < xi.size() * size; ++k)
      conserved[j * xi.size() * size + k] = dot(&columns[k * n]);
  }
}

/// The barycentric formula. On Lobatto nodes its weights are ±√w.
void ElementSnapshot::evaluate(double xi, double* conserved) const {
  const Rule& rule = lobatto(degree + 1);
  const int n = degree + 1;
  const int components = static_cast<int>(values.size()) / n;
  std::fill_n(conserved, components, 0.0);
  double total = 0;
  for (int i = 0; i < n; ++i) {
    if (std::abs(xi - rule.nodes[i]) < 1e-30) {
      for (int c = 0; c < components; ++c) conserved[c] = values[c * n + i];
      return;
    }
    const double weight = (i % 2 == 0 ? 1 : -1) * std::sqrt(rule.weights[i]) / (xi - rule.nodes[i]);
    total += weight;
    for (int c = 0; c < components; ++c) conserved[c] += weight * values[c * n + i];
  }
  for (int c = 0; c < components; ++c) conserved[c] /= total;
}

std::vector<const ElementSnapshot*> Snapshot::leaves() const {
  std::vector<const ElementSnapshot*> result;
  for (const ElementSnapshot& element : elements) {
    if (element.state == ElementState::leaf) result.push_back(&element);
  }
  std::sort(result.begin(), result.end(), [](const auto* a, const auto* b) {
    return std::pair(a->bottom, a->left) < std::pair(b->bottom, b->left);
  });
  return result;
}

Box hull_of(std::span<const ElementSnapshot* const> elements) {
  Box hull = elements.front()->box();
  for (const ElementSnapshot* element : elements) hull.include(element->box());
  return hull;
}

void Difference::scale(double factor) {
  l2 *= factor;
  mean *= factor;
  for (double& norm : by_leaf) norm *= factor;
}

Difference difference(const Snapshot& a, const Snapshot& b, int component) {
  return difference(a, b, [component](const double* conserved) { return conserved[component]; });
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

Difference difference(const Snapshot& a, const Snapshot& b,
                      const std::function<double(const double*)>& pick) {
  if (a.dimension() == 2) return difference_in_plane(a, b, pick);
  const auto first = a.leaves();
  const auto second = b.leaves();
  const double length = first.back()->right - first.front()->left;
  Difference result{.by_leaf = std::vector<double>(first.size())};
  for (auto i = first.begin(), j = second.begin(); i != first.end() && j != second.end();) {
    const double from = std::max((*i)->left, (*j)->left);
    const double to = std::max(from, std::min((*i)->right, (*j)->right));
    integrate(from, to, std::max((*i)->degree, (*j)->degree) + 1, [&](double x, double weight) {
      const double gap = pick(values_at(**i, x).data()) - pick(values_at(**j, x).data());
      result.by_leaf[i - first.begin()] += weight * gap * gap;
      result.mean += weight / length * std::abs(gap);
    });
    (*i)->right < (*j)->right ? ++i : ++j;
  }
  for (double& norm : result.by_leaf) {
    norm = std::sqrt(norm);
    result.l2 = std::hypot(result.l2, norm);
  }
  return result;
}

std::vector<std::vector<double>> cell_means(const Snapshot& snapshot, int cells) {
  const auto leaves = snapshot.leaves();
  if (const Box hull = hull_of(leaves); hull.dimension() == 2)
    return cell_means_in_plane(leaves, leaves[0]->components(), hull, cells, {0, hull.cells(cells)[1]});
  const int components = static_cast<int>(leaves[0]->values.size()) / (leaves[0]->degree + 1);
  const auto edge = [&](int cell) {
    return std::lerp(leaves.front()->left, leaves.back()->right, static_cast<double>(cell) / cells);
  };
  std::vector means(components, std::vector<double>(cells));
  int cell = 0;
  for (auto leaf = leaves.begin(); leaf != leaves.end() && cell < cells;) {
    const double from = std::max((*leaf)->left, edge(cell));
    const double to = std::max(from, std::min((*leaf)->right, edge(cell + 1)));
    integrate(from, to, (*leaf)->degree / 2 + 1, [&](double x, double weight) {
      const Values values = values_at(**leaf, x);
      for (int c = 0; c < components; ++c)
        means[c][cell] += weight / (edge(cell + 1) - edge(cell)) * values[c];
    });
    if ((*leaf)->right < edge(cell + 1)) {
      ++leaf;
    } else {
      ++cell;
    }
  }
  return means;
}

}  // namespace coppice
