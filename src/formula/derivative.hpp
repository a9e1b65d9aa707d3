#pragma once

#include "formula/graph.hpp"

namespace coppice::formula {

/// Adds the exact derivative of a term in one variable to its graph.
///
/// Comparisons, `sign` and rounding have the derivative 0, and a choice has that of the branch that it takes.
/// A product of 0 and something that is not finite counts as 0.
Term derivative(Graph& graph, Term term, int variable);

}  // namespace coppice::formula
