#include "physics/formulas/state_formulas.hpp"

#include <algorithm>
#include <cmath>

#include "fields/lanes.hpp"
#include "formula/derivative.hpp"
#include "physics/differences.hpp"

namespace coppice {

StateFormulas::StateFormulas(formula::Graph graph, const std::vector<formula::Term>& terms) {
  std::vector<formula::Term> values;
  for (const formula::Term term : terms) {
    present_.push_back(term != formula::kNoTerm);
    values.push_back(present_.back() ? term : graph.constant(0));
  }
  used_ = graph.variables(values);
  programs_.emplace_back(graph, values);
  linear_ = used_ >> primitive_variable(0) == 0;
  for (const int first : linear_ ? std::vector{conserved_variable(0)}
                                 : std::vector{conserved_variable(0), primitive_variable(0)}) {
    std::vector<formula::Term> slopes;
    for (const formula::Term value : values) {
      for (int c = 0; c < std::ssize(terms); ++c) slopes.push_back(derivative(graph, value, first + c));
    }
    linear_ = linear_ && (graph.variables(slopes) & kOfState) == 0;
    jacobian_uses_time_ = jacobian_uses_time_ || (graph.variables(slopes) & kOfTime) != 0;
    programs_.emplace_back(graph, slopes);
  }
}

const Pack* StateFormulas::primitives(const Equation& equation, int n, const Pack* u) const {
  if (std::ssize(programs_) <= kByPrimitive) return nullptr;
  thread_local std::vector<Pack> w;
  w.resize(static_cast<std::size_t>(equation.components()) * n);
  equation.to_primitive(n, u, w.data());
  return w.data();
}

void StateFormulas::evaluate(const Equation& equation, int n, const Pack* u, PointPacks at,
                             Pack* values) const {
  programs_[kValues](n, u, at, values, primitives(equation, n, u));
}

void StateFormulas::jacobian(const Equation& equation, int n, const Pack* u, PointPacks at, Pack* a) const {
  const Pack* w = primitives(equation, n, u);
  programs_[kByConserved](n, u, at, a, w);
  if (w != nullptr) add_through_primitives(equation, n, u, w, at, a);
  for (int k = 0; k < equation.components() * equation.components() * n; ++k)
    a[k] = keep(xsimd::isfinite(a[k]), a[k]);
}

/// Adds the part of the Jacobian that acts through the primitive variables, by the chain rule. A law gives no
/// derivatives of its primitive variables, so these are central differences.
void StateFormulas::add_through_primitives(const Equation& equation, int n, const Pack* u, const Pack* w,
                                           PointPacks at, Pack* a) const {
  const int size = equation.components();
  std::vector<Pack> outer(static_cast<std::size_t>(size) * size * n);
  std::vector<Pack> inner(outer.size());
  programs_[kByPrimitive](n, u, at, outer.data(), w);
  Differences differences(size);
  PointState magnitudes{};
  for (int k = 0; k < size * n; ++k) magnitudes[k / n] = std::max(magnitudes[k / n], std::abs(lane(u[k], 0)));
  differences.set_magnitudes(magnitudes);
  differences(n, u, [&](const Pack* v, Pack* result) { equation.to_primitive(n, v, result); }, inner.data());
  for (int k = 0; k < size * size; ++k) {
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < n; ++i)
        a[k * n + i] += outer[(k / size * size + j) * n + i] * inner[(j * size + k % size) * n + i];
    }
  }
}

}  // namespace coppice
