#include "formula/functions.hpp"

#include <algorithm>

namespace coppice::formula {
namespace {

using Arguments = std::span<const Term>;

Term from_left_to_right(Graph& graph, Operation operation, Arguments arguments) {
  Term result = arguments[0];
  for (const Term next : arguments.subspan(1)) result = graph.apply(operation, result, next);
  return result;
}

Term average(Graph& graph, Operation operation, Arguments arguments) {
  return graph.apply(Operation::divide, from_left_to_right(graph, operation, arguments),
                     graph.constant(static_cast<double>(arguments.size())));
}

Term reciprocal(Graph& graph, Operation operation, Arguments arguments) {
  return graph.apply(Operation::divide, graph.constant(1), graph.apply(operation, arguments[0]));
}

/// Rounds to the nearest integer, and halves upwards.
Term nearest_whole(Graph& graph, Operation operation, Arguments arguments) {
  return graph.apply(operation, graph.apply(Operation::add, arguments[0], graph.constant(0.5)));
}

/// a - b floor(a / b), which has the sign of b
Term modulo(Graph& graph, Operation operation, Arguments arguments) {
  const Term whole = graph.apply(operation, graph.apply(Operation::divide, arguments[0], arguments[1]));
  const Term multiple = graph.apply(Operation::multiply, arguments[1], whole);
  return graph.apply(Operation::subtract, arguments[0], multiple);
}

constexpr auto kBuiltins = std::to_array<Builtin>({
    {"abs", 1, Operation::abs},
    {"acos", 1, Operation::acos},
    {"acosh", 1, Operation::acosh},
    {"asin", 1, Operation::asin},
    {"asinh", 1, Operation::asinh},
    {"atan", 1, Operation::atan},
    {"atan2", 2, Operation::atan2},
    {"atanh", 1, Operation::atanh},
    {"avg", Builtin::kAnyNumber, Operation::add, average},
    {"ceil", 1, Operation::ceil},
    {"cos", 1, Operation::cos},
    {"cosh", 1, Operation::cosh},
    {"erf", 1, Operation::erf},
    {"erfc", 1, Operation::erfc},
    {"exp", 1, Operation::exp},
    {"floor", 1, Operation::floor},
    {"ln", 1, Operation::log},
    {"log", 1, Operation::log},
    {"log10", 1, Operation::log10},
    {"log2", 1, Operation::log2},
    {"max", Builtin::kAnyNumber, Operation::max, from_left_to_right},
    {"min", Builtin::kAnyNumber, Operation::min, from_left_to_right},
    {"mod", 2, Operation::floor, modulo},
    {"pow", 2, Operation::power},
    {"rint", 1, Operation::floor, nearest_whole},
    {"sech", 1, Operation::cosh, reciprocal},
    {"sign", 1, Operation::sign},
    {"sin", 1, Operation::sin},
    {"sinh", 1, Operation::sinh},
    {"sqrt", 1, Operation::sqrt},
    {"sum", Builtin::kAnyNumber, Operation::add, from_left_to_right},
    {"tan", 1, Operation::tan},
    {"tanh", 1, Operation::tanh},
});

}  // namespace

Term Builtin::call(Graph& graph, std::span<const Term> values) const {
  if (compose != nullptr) return compose(graph, operation, values);
  return graph.apply(operation, values[0], arguments > 1 ? values[1] : kNoTerm);
}

const Builtin* find_builtin(std::string_view name) {
  const auto* found = std::ranges::find(kBuiltins, name, &Builtin::name);
  return found == kBuiltins.end() ? nullptr : found;
}

std::vector<std::string> builtin_names() {
  std::vector<std::string> names{"pi"};
  for (const Builtin& builtin : kBuiltins) names.emplace_back(builtin.name);
  return names;
}

}  // namespace coppice::formula
