#include "time/explicit_scheme.hpp"

#include <cmath>
#include <map>
#include <mutex>

#include "basis/lagrange.hpp"
#include "time/collocation.hpp"

namespace coppice {
namespace {

/// Row m integrates the polynomial through the values at the nodes from 0 to `ends[m]`.
Matrix integrals_from_start(const std::vector<double>& nodes, std::vector<double> ends) {
  ends.insert(ends.begin(), 0);
  Matrix integrals = integration_matrix(nodes, ends);
  for (int m = 1; m < integrals.rows(); ++m) integrals.row(m) += integrals.row(m - 1);
  return integrals;
}

/// The sweeps as a Runge-Kutta method. Two further rows give the end of the step, with one sweep less and
/// with all.
Matrix butcher_matrix(const ExplicitRule& rule, const Matrix& q) {
  const int last = rule.nodes - 1;
  const auto stage = [&](int sweep, int node) { return sweep < 0 || node == 0 ? 0 : sweep * last + node; };
  Matrix a = Matrix::Zero(rule.stages() + 2, rule.stages() + 2);
  for (int j = 0; j <= last; ++j) {
    for (int sweep = 0; sweep < rule.sweeps; ++sweep) {
      for (int m = 1; m <= last; ++m) {
        a(stage(sweep, m), stage(sweep - 1, j)) += q(m, j) - rule.weight(sweep, m, j);
        a(stage(sweep, m), stage(sweep, j)) += rule.weight(sweep, m, j);
      }
    }
    for (const int less : {1, 0}) a(rule.stages() + 1 - less, stage(rule.sweeps - 1 - less, j)) += q(last, j);
  }
  return a;
}

}  // namespace

ExplicitScheme::ExplicitScheme(const ExplicitRule& rule) : rule(rule), stages(rule.stages()) {
  const int last = rule.nodes - 1;
  const std::vector<double> nodes = map_to(lobatto(rule.nodes).nodes, 0, 1);
  const Collocation& radau = radau_collocation(rule.nodes);
  const Matrix q = integrals_from_start(nodes, nodes);
  to_radau_nodes = for_kernels(integrals_from_start(nodes, radau.nodes));

  // Column p has the coefficient of z^p in each stage and in both ends, for u' = z u / Δt.
  const Matrix a = butcher_matrix(rule, q);
  Matrix powers = Matrix::Ones(a.rows(), std::max(rule.nodes, rule.sweeps + 2) + 1);
  for (int p = 1; p < powers.cols(); ++p) powers.col(p) = a.lazyProduct(Matrix(powers.col(p - 1)));
  const int end = rule.stages() + 1;
  const auto miss = [&](int row, int p) {
    return std::abs(static_cast<double>(powers(row, p)) - 1 / std::tgamma(p + 1));
  };
  error_constant = miss(end, rule.order() + 1);
  // The weights may make the linear term vanish by accident, but not the nonlinear ones.
  correction_constant = std::max(miss(end - 1, rule.order()), 0.5 / std::tgamma(rule.order() + 1));

  // Row p takes the samples to the p-th derivative of their polynomial at the start.
  const Matrix derivative = derivative_matrix(radau.bounds);
  Matrix at_start = Matrix::Identity(rule.nodes + 1, rule.nodes + 1);
  for (int p = 1; p <= rule.nodes; ++p) at_start.row(p) = Matrix(at_start.row(p - 1)).lazyProduct(derivative);

  for (int s = 0; s < rule.stages(); ++s) {
    const int node = s == 0 ? 0 : 1 + (s - 1) % last;
    const int sweep = s == 0 ? -1 : (s - 1) / last;
    Stage& stage = stages[s] = {node, nodes[node], static_cast<double>(a(end, s))};
    stage.data_weights = for_kernels(powers.row(s).head(rule.nodes + 1).lazyProduct(at_start)).entries;
    const auto known = [&](int m, int j) { return q(m + 1, j) - rule.weight(sweep + 1, m + 1, j); };
    if (node == 0) {
      stage.update = for_kernels(Matrix(tabulate(last, rule.nodes, known).rowwise().sum()));
    } else if (node < last) {
      stage.update =
          for_kernels(tabulate(1, node, [&](int, int j) { return rule.weight(sweep, node + 1, j + 1); }));
    } else {
      stage.update =
          for_kernels(sweep + 1 < rule.sweeps ? tabulate(last, rule.nodes, known) : Matrix(q.row(last)));
    }
  }
}

const ExplicitScheme& explicit_scheme(const ExplicitRule& rule) {
  static std::mutex mutex;
  static std::map<const ExplicitRule*, ExplicitScheme> schemes;
  const std::scoped_lock lock(mutex);
  return schemes.try_emplace(&rule, rule).first->second;
}

}  // namespace coppice
