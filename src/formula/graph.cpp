#include "formula/graph.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "formula/kernels.hpp"
#include "formula/work.hpp"

namespace coppice::formula {
namespace {

bool has_exact_reciprocal(double value) {
  int exponent = 0;
  return std::abs(std::frexp(value, &exponent)) == 0.5 && std::isnormal(value) && std::isnormal(1 / value);
}

}  // namespace

Term Graph::apply(Operation operation, Term a, Term b, Term c) {
  const Node node{operation, {a, b, c}, 0};
  std::array<double, 3> numbers{};
  bool all_constant = true;
  for (int k = 0; k < operand_count(operation); ++k) {
    const std::optional<double> number = value(node.operands[k]);
    all_constant = all_constant && number;
    numbers[k] = number.value_or(NAN);
  }
  if (all_constant) return constant(apply_to_numbers(operation, numbers));
  if (operation == Operation::choose && value(a)) return numbers[0] != 0 ? b : c;
  if (operation == Operation::divide && has_exact_reciprocal(numbers[1]))
    return apply(Operation::multiply, a, constant(1 / numbers[1]));
  const Term product = operation == Operation::power ? small_power(a, numbers[1]) : kNoTerm;
  return product != kNoTerm ? product : intern(node);
}

Term Graph::look_up(const std::shared_ptr<const Table>& table, Term argument) {
  if (const std::optional<double> number = value(argument)) return constant((*table)(*number));
  const auto index = std::find(tables_.begin(), tables_.end(), table) - tables_.begin();
  if (index == std::ssize(tables_)) tables_.push_back(table);
  return intern({Operation::table, {argument, kNoTerm, kNoTerm}, static_cast<double>(index)});
}

std::shared_ptr<const Table> Graph::table(Term term) const {
  const Node& node = nodes_[term];
  return node.operation == Operation::table ? tables_[static_cast<std::size_t>(node.number)] : nullptr;
}

/// Three roundings at most, so the result is within two units in the last place.
Term Graph::small_power(Term base, double exponent) {
  if (exponent == -1) return apply(Operation::divide, constant(1), base);
  if (exponent == 1) return base;
  if (exponent != 2 && exponent != 3 && exponent != 4) return kNoTerm;
  const Term square = apply(Operation::multiply, base, base);
  return exponent == 2 ? square : apply(Operation::multiply, square, exponent == 3 ? base : square);
}

Term Graph::intern(const Node& node) {
  const auto [entry, fresh] =
      known_.try_emplace({node.operation, node.operands, std::bit_cast<std::uint64_t>(node.number)}, size());
  if (!fresh) return entry->second;
  VariableSet variables = node.operation == Operation::variable ? 1U << static_cast<int>(node.number) : 0;
  for (int k = 0; k < operand_count(node.operation); ++k) variables |= variables_[node.operands[k]];
  nodes_.push_back(node);
  variables_.push_back(variables);
  return entry->second;
}

std::optional<double> Graph::value(Term term) const {
  if (nodes_[term].operation != Operation::constant) return std::nullopt;
  return nodes_[term].number;
}

VariableSet Graph::variables(const std::vector<Term>& terms) const {
  VariableSet set = 0;
  for (const Term term : terms) set |= variables_[term];
  return set;
}

std::vector<bool> Graph::needed_by(const std::vector<Term>& results) const {
  // Every caller goes on to copy, compile or differentiate the graph, which visits every node.
  constexpr Work kWorkOfVisit = 100;
  count_work(kWorkOfVisit * size());
  std::vector<bool> needed(nodes_.size());
  for (const Term term : results) needed[term] = true;
  for (Term term = size() - 1; term >= 0; --term) {
    for (const Term operand : nodes_[term].operands) {
      if (needed[term] && operand != kNoTerm) needed[operand] = true;
    }
  }
  return needed;
}

}  // namespace coppice::formula
