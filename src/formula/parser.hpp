#pragma once

#include <map>
#include <string>
#include <string_view>

#include "formula/graph.hpp"
#include "formula/syntax_error.hpp"

namespace coppice::formula {

/// What the names in a formula stand for: variables, constants or other formulas of the same graph. They hide
/// the built-in names.
using Symbols = std::map<std::string, Term, std::less<>>;
/// Further functions of one argument, by name.
using Tables = std::map<std::string, std::shared_ptr<const Table>, std::less<>>;

/// Adds a formula to a graph. docs/cases.md has the language. Throws SyntaxError.
Term parse(std::string_view text, const Symbols& symbols, Graph& graph, const Tables& tables = {});

}  // namespace coppice::formula
