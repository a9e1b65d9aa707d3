#pragma once

#include <vector>

#include "formula/graph.hpp"

namespace coppice::formula {

// Taking formulas apart.

/// A sum, sorted by whether its terms depend on some variables. A part without terms is kNoTerm.
struct Summands {
  Term with = kNoTerm;
  Term without = kNoTerm;
};
[[nodiscard]] Summands split_sum(Graph& graph, Term sum, VariableSet variables);

/// The greatest parts of these terms that depend on one variable alone, other than the variable itself.
[[nodiscard]] std::vector<Term> parts_in(const Graph& graph, const std::vector<Term>& terms, int variable);

/// The same term, but each root or fractional power of something that depends on these variables takes a
/// negative argument for 0.
[[nodiscard]] Term with_safe_roots(Graph& graph, Term term, VariableSet variables);

}  // namespace coppice::formula
