#include "results/plane_norms.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "physics/equations.hpp"
#include "physics/point_state.hpp"
#include "results/leaf_index.hpp"
#include "results/shares.hpp"

namespace coppice {
namespace {

/// The cells along one axis that an element overlaps, and the mean on each of the element's Lagrange
/// polynomials.
struct CellWeights {
  /// The element lies from `from` to `to`, in widths of a cell.
  CellWeights(const ElementSnapshot& element, double from, double to, Range cells)
      : first(std::max<std::int64_t>(std::llround(std::floor(from)), cells.begin)) {
    const Rule& rule = gauss(element.degree / 2 + 1);
    std::vector<double> basis(element.degree + 1);
    for (std::int64_t cell = first; cell < cells.end && static_cast<double>(cell) < to; ++cell) {
      const double low = std::max(from, static_cast<double>(cell));
      const double high = std::min(to, static_cast<double>(cell + 1));
      std::vector<double>& row = weights.emplace_back(basis.size());
      for (int q = 0; q < rule.size(); ++q) {
        element.basis_at(2 * (std::lerp(low, high, (rule.nodes[q] + 1) / 2) - from) / (to - from) - 1,
                         basis.data());
        for (std::size_t i = 0; i < row.size(); ++i) row[i] += rule.weights[q] * (high - low) / 2 * basis[i];
      }
    }
  }

  std::int64_t first;
  std::vector<std::vector<double>> weights;
};

/// Adds what `b` covers of each of some leaves: to `by_leaf` the squared difference, and to `mean` its
/// magnitude.
void add_differences(std::span<const ElementSnapshot* const> leaves, const Snapshot& b,
                     const std::function<double(const double*)>& pick, Difference& result) {
  if (b.elements.empty()) return;
  const LeafIndex others(b.leaves());
  std::vector<const ElementSnapshot*> found;
  std::array<std::vector<double>, 2> values;
  for (std::size_t index = 0; const ElementSnapshot* leaf : leaves) {
    double& squares = result.by_leaf[index++];
    others.find(leaf->box(), found);
    for (const ElementSnapshot* other : found) {
      const Box common{{std::max(leaf->left, other->left), std::max(leaf->bottom, other->bottom)},
                       {std::min(leaf->right, other->right), std::min(leaf->top, other->top)}};
      if (common.low.x >= common.high.x || common.low.y >= common.high.y) continue;
      const Rule& rule = gauss(std::max(leaf->degree, other->degree) + 1);
      for (int k = 0; const ElementSnapshot* element : {leaf, other})
        element->evaluate(map_to(rule.nodes, element->xi(common.low.x), element->xi(common.high.x)),
                          map_to(rule.nodes, element->eta(common.low.y), element->eta(common.high.y)),
                          values[k++]);
      for (int q = 0, size = leaf->components(); q < rule.size() * rule.size(); ++q) {
        const double weight =
            common.volume() / 4 * rule.weights[q % rule.size()] * rule.weights[q / rule.size()];
        const double gap = pick(&values[0][q * size]) - pick(&values[1][q * size]);
        squares += weight * gap * gap;
        result.mean += weight * std::abs(gap);
      }
    }
  }
}

}  // namespace

/// A rank meets the leaves of one other at a time, and only those near its own.
Difference difference_in_plane(const Snapshot& a, const Snapshot& b,
                               const std::function<double(const double*)>& pick, const Ranks& ranks) {
  const auto leaves = a.leaves();
  Difference result{.by_leaf = std::vector<double>(leaves.size())};
  add_differences(leaves, b, pick, result);
  const std::vector<Box> hulls = ranks.gather(hull_of(Ranks(), leaves));
  for (int shift = 1; shift < ranks.size(); ++shift) {
    const int other = (ranks.rank() + shift) % ranks.size();
    auto near = b.leaves();
    std::erase_if(near, [&](const ElementSnapshot* leaf) { return !leaf->box().touches(hulls[other]); });
    add_differences(leaves, send_elements(ranks, other, near), pick, result);
  }
  double own = 0;
  for (double& norm : result.by_leaf) own = std::hypot(own, norm = std::sqrt(norm));
  for (const double of_rank : ranks.gather(own)) result.l2 = std::hypot(result.l2, of_rank);
  result.mean = ranks.sum(result.mean) / hull_of(ranks, leaves).volume();
  return result;
}

std::vector<std::vector<double>> cell_means_in_plane(std::span<const ElementSnapshot* const> leaves,
                                                     int components, const Box& hull, int columns,
                                                     Range rows) {
  const auto column_at = [&](double x) { return (x - hull.low.x) / (hull.high.x - hull.low.x) * columns; };
  const auto row_at = [&](double y) {
    return (y - hull.low.y) / (hull.high.y - hull.low.y) * static_cast<double>(hull.cells(columns)[1]);
  };
  std::vector means(components, std::vector<double>(columns * (rows.end - rows.begin)));
  for (const ElementSnapshot* leaf : leaves) {
    const CellWeights along_y(*leaf, row_at(leaf->bottom), row_at(leaf->top), rows);
    if (along_y.weights.empty()) continue;
    const CellWeights along_x(*leaf, column_at(leaf->left), column_at(leaf->right), {0, columns});
    const int n = leaf->degree + 1;
    std::vector<double> line(n);
    for (int c = 0; c < leaf->components(); ++c) {
      for (std::int64_t row = along_y.first - rows.begin;
           const std::vector<double>& of_row : along_y.weights) {
        std::ranges::fill(line, 0);
        for (int k = 0; k < n * n; ++k) line[k % n] += of_row[k / n] * leaf->values[c * n * n + k];
        double* mean = &means[c][row++ * columns + along_x.first];
        for (const std::vector<double>& of_column : along_x.weights)
          *mean++ += std::inner_product(line.begin(), line.end(), of_column.begin(), 0.0);
      }
    }
  }
  return means;
}

double squared_error_in_plane(const ElementSnapshot& element, const Problem& problem, double time,
                              int component, const Rule& rule, const Box& part) {
  const std::vector<double> xi = map_to(rule.nodes, part.low.x, part.high.x);
  const std::vector<double> eta = map_to(rule.nodes, part.low.y, part.high.y);
  const int count = rule.size() * rule.size();
  const int size = element.components();
  std::vector<double> x(count), y(count), numerical, primitive(static_cast<std::size_t>(size) * count);
  for (int q = 0; q < count; ++q)
    x[q] = element.x(xi[q % rule.size()]), y[q] = element.y(eta[q / rule.size()]);
  for (int c = 0; c < size; ++c) problem.exact[c]({x, y}, time, &primitive[c * count]);
  element.evaluate(xi, eta, numerical);
  double sum = 0;
  for (int q = 0; q < count; ++q) {
    PointState exact{};
    for (int c = 0; c < size; ++c) exact[c] = primitive[c * count + q];
    to_conserved(*problem.equation, exact.data(), exact.data());
    sum += rule.weights[q % rule.size()] * rule.weights[q / rule.size()] *
           std::pow(numerical[q * size + component] - exact[component], 2);
  }
  return sum * part.volume() / 16 * element.box().volume();
}

}  // namespace coppice
