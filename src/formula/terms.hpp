#pragma once

#include <vector>

#include "formula/graph.hpp"

namespace coppice::formula {

// Taking formulas apart.

/// A sum, split into the summands that depend on some variables and those that do not. A part without
/// summands is kNoTerm.
struct Summands {
  Term with = kNoTerm;
  Term without = kNoTerm;
};
[[nodiscard]] Summands split_sum(Graph& graph, Term sum, VariableSet variables);

/// The largest subexpressions of these terms that depend on `variable` alone, other than the variable itself.
[[nodiscard]] std::vector<Term> parts_in(const Graph& graph, const std::vector<Term>& terms, int variable);

/// Returns a copy of a term in which each root or fractional power that depends on these variables treats a
/// negative argument as 0.
[[nodiscard]] Term with_safe_roots(Graph& graph, Term term, VariableSet variables);

}  // namespace coppice::formula
