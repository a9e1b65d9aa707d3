#include "formula/terms.hpp"

#include <cmath>
#include <numeric>

namespace coppice::formula {
namespace {

Term joined(Graph& graph, Operation operation, Term a, Term b) {
  if (b == kNoTerm) return a;
  if (a != kNoTerm) return graph.apply(operation, a, b);
  return operation == Operation::add ? b : graph.apply(Operation::negate, b);
}

}  // namespace

Summands split_sum(Graph& graph, Term sum, VariableSet variables) {
  const std::vector<bool> needed = graph.needed_by({sum});
  std::vector<Summands> parts(needed.size());
  for (Term term = 0; term <= sum; ++term) {
    if (!needed[term]) continue;
    const auto [operation, operands, number] = graph[term];
    if ((graph.variables(term) & variables) == 0) {
      parts[term].without = term;
    } else if (operation == Operation::add || operation == Operation::subtract) {
      const Summands a = parts[operands[0]];
      const Summands b = parts[operands[1]];
      parts[term] = {joined(graph, operation, a.with, b.with),
                     joined(graph, operation, a.without, b.without)};
    } else {
      parts[term].with = term;
    }
  }
  return parts[sum];
}

std::vector<Term> parts_in(const Graph& graph, const std::vector<Term>& terms, int variable) {
  std::vector<bool> reached(graph.size());
  for (const Term term : terms) reached[term] = true;
  std::vector<Term> parts;
  for (Term term = graph.size() - 1; term >= 0; --term) {
    const Graph::Node node = graph[term];
    if (!reached[term] || node.operation == Operation::variable) continue;
    if (graph.variables(term) == 1U << variable) {
      parts.push_back(term);
    } else {
      for (int k = 0; k < operand_count(node.operation); ++k) reached[node.operands[k]] = true;
    }
  }
  return parts;
}

Term with_safe_roots(Graph& graph, Term term, VariableSet variables) {
  const std::vector<bool> needed = graph.needed_by({term});
  std::vector<Term> safe(needed.size());
  std::iota(safe.begin(), safe.end(), 0);
  for (Term old = 0; old <= term; ++old) {
    auto [operation, operands, number] = graph[old];
    if (!needed[old] || (graph.variables(old) & variables) == 0 || operation == Operation::variable) continue;
    for (int k = 0; k < operand_count(operation); ++k) operands[k] = safe[operands[k]];
    const double exponent = operation == Operation::power ? graph.value(operands[1]).value_or(NAN) : 1;
    if (operation == Operation::sqrt || exponent != std::round(exponent))
      operands[0] = graph.apply(Operation::max, graph.constant(0), operands[0]);
    safe[old] = operation == Operation::table ? graph.look_up(graph.table(old), operands[0])
                                              : graph.apply(operation, operands[0], operands[1], operands[2]);
  }
  return safe[term];
}

}  // namespace coppice::formula
