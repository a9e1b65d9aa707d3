#include "time/collocation.hpp"

#include <map>
#include <mutex>

#include "basis/lagrange.hpp"
#include "basis/quadrature.hpp"

namespace coppice {

Collocation::Collocation(int count)
    : count(count),
      nodes(map_to(radau(count).nodes, 0, 1)),
      bounds{0},
      modal(for_kernels(modal_matrix(radau(count).nodes))) {
  bounds.insert(bounds.end(), nodes.begin(), nodes.end());
  for (const double weight : radau(count).weights) weights.push_back(weight / 2);
  modal_with_start = for_kernels(modal_matrix(map_to(bounds, -3, 1)));  // takes [0, 1] to [-1, 1]
  slope_at_start = for_kernels(derivative_matrix(bounds).topRows(1)).entries;
  for (const double own : bounds) {
    double product = 1;
    for (const double other : bounds) product *= other == own ? 1 : own - other;
    leading.push_back(1 / product);
  }

  Matrix q = integration_matrix(nodes, bounds);
  node_to_node = for_kernels(q);
  for (int m = 1; m < count; ++m) q.row(m) += q.row(m - 1);
  Matrix d = q;
  for (int k = 0; k < count; ++k) {
    for (int j = k + 1; j < count; ++j) d.col(j) -= d(k, j) / d(k, k) * d.col(k);
  }
  triangular = for_kernels(d);
  known_part =
      for_kernels(tabulate(count, count, [&](int m, int j) { return q(m, j) - (j < m ? d(m, j) : 0); }));
}

/// The weights are divided by their sum, so that a constant is preserved.
std::array<double, kMaxNodes + 1> Collocation::weights_at(double tau) const {
  std::array<double, kMaxNodes + 1> result{};
  double product = 1;
  for (int m = 0; m <= count; ++m) result[m] = leading[m] * product, product *= tau - bounds[m];
  double sum = 0;
  product = 1;
  for (int m = count; m >= 0; --m) sum += result[m] *= product, product *= tau - bounds[m];
  const double scale = 1 / sum;
  for (int m = 0; m <= count; ++m) result[m] *= scale;
  return result;
}

const Collocation& radau_collocation(int count) {
  static std::mutex mutex;
  static std::map<int, Collocation> rules;
  const std::scoped_lock lock(mutex);
  return rules.try_emplace(count, count).first->second;
}

}  // namespace coppice
