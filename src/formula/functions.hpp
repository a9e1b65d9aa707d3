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
  /// Null if the function is its operation.
  Term (*compose)(Graph& graph, Operation operation, std::span<const Term> arguments) = nullptr;

  Term call(Graph& graph, std::span<const Term> values) const;
};

/// Null if there is none of that name.
const Builtin* find_builtin(std::string_view name);

/// The functions, and `pi`.
std::vector<std::string> builtin_names();

}  // namespace coppice::formula
