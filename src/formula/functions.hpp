#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formula/graph.hpp"

namespace coppice::formula {

/// A function that formulas can call by name.
struct Builtin {
  static constexpr int kAnyNumber = -1;

  std::string_view name;
  int arguments;
  Operation operation;
  /// Builds the function from several operations. Null if the function is just `operation`.
  Term (*compose)(Graph& graph, Operation operation, std::span<const Term> arguments) = nullptr;

  Term call(Graph& graph, std::span<const Term> values) const;
};

/// Returns null if no built-in function has this name.
const Builtin* find_builtin(std::string_view name);

/// The names of all built-in functions, and `pi`.
std::vector<std::string> builtin_names();

}  // namespace coppice::formula
