#include "io/case/formula.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "formula/functions.hpp"
#include "formula/parser.hpp"
#include "formula/tokens.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

constexpr std::size_t kLongestName = 64;
/// A count that a formula misses by this share of it is taken to be rounded.
constexpr double kRoundingOfCounts = 1e-13;

bool is_variable_name(const std::string& name) { return name == "x" || name == "t" || name == "u"; }

std::string complain_of_name(const std::string& name, const formula::Symbols& symbols) {
  if (is_variable_name(name)) return "cannot depend on " + name + ". Take " + name + " out of it.";
  std::vector<std::string> known;
  for (const auto& symbol : symbols) known.push_back(symbol.first);
  for (const std::string& builtin : formula::builtin_names()) known.push_back(builtin);
  return fmt::format("uses the unknown name {}.{} Define constants under problem.constants.", in_quotes(name),
                     suggestion(name, known));
}

std::string complain(const formula::SyntaxError& error, std::string_view text,
                     const formula::Symbols& symbols) {
  using Fault = formula::SyntaxError::Fault;
  const std::string quoted = in_quotes(text);
  const std::string invalid = quoted + " is not a valid formula. ";
  switch (error.fault) {
    case Fault::unknown_name:
      return complain_of_name(error.word, symbols);
    case Fault::foreign_character:
      return "has a character in " + quoted +
             " that is no part of a number or a formula. Use + - * / ^ ( ), comparisons, && || and a ? b : "
             "c.";
    case Fault::single_equals_sign:
      return "has a single '=' in " + quoted + ". Give only the right-hand side, and compare with '=='.";
    case Fault::stray_comma:
      return "has a comma in " + quoted +
             ". Write decimals with a point, as in 1.5, and no thousands separators.";
    case Fault::bad_number:
      return invalid + "Write " + in_quotes(error.word) + " as a number below 1e308, with one point at most.";
    case Fault::parentheses:
      return invalid + "Pair up its parentheses, and write * between factors.";
    case Fault::too_many_arguments:
      return invalid + "A function has too many arguments. Write decimals with a point, not a comma.";
    case Fault::too_few_arguments:
      return invalid + "Give each function all its arguments.";
    case Fault::incomplete_choice:
      return invalid + "Write a choice as \"a ? b : c\".";
    case Fault::early_end:
      return invalid + "It ends too early: complete it.";
    case Fault::misplaced_word:
      break;
  }
  return invalid +
         "Put one operator between any two values, as in 2 * x, and arguments in parentheses, as in sin(x).";
}

}  // namespace

formula::Expression read_formula(std::string_view text, const std::vector<std::string>& variables,
                                 const Constants& constants) {
  text = trim(text);
  if (text.empty()) throw BadValue("is empty. Give it a number or a formula.");
  if (text.size() > kMaxFormulaLength) {
    throw BadValue(
        fmt::format("is longer than the limit of {} characters. Move parts of it to problem.constants.",
                    kMaxFormulaLength));
  }
  formula::Expression expression;
  formula::Symbols symbols;
  for (int k = 0; k < std::ssize(variables); ++k) symbols[variables[k]] = expression.graph.variable(k);
  for (const auto& [name, value] : constants) symbols[name] = expression.graph.constant(value);
  try {
    expression.term = formula::parse(text, symbols, expression.graph);
  } catch (const formula::SyntaxError& error) {
    throw BadValue(complain(error, text, symbols));
  }
  return expression;
}

double parse_real(std::string_view text, const Constants& constants) {
  text = trim(text);
  if (canonical(text) == ".nan" || canonical(text) == ".inf") text.remove_prefix(1);  // YAML's spelling
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) {
    const formula::Expression expression = read_formula(text, {}, constants);
    value = expression.graph.value(expression.term).value_or(NAN);
  }
  if (!std::isfinite(value))
    throw BadValue("is " + in_quotes(text) + ", which is not finite. Give a finite number.");
  return value;
}

std::int64_t parse_count(std::string_view text, const Constants& constants) {
  const double value = parse_real(text, constants);
  if (std::abs(value - std::round(value)) > kRoundingOfCounts * std::abs(value)) {
    throw BadValue("is " + in_quotes(text) + ", which is not a whole number. Round it.");
  }
  return std::llround(std::clamp(value, -1e18, 1e18));
}

void check_constant_name(const std::string& name) {
  if (name.size() > kLongestName || !formula::is_name(name)) {
    throw BadValue(fmt::format(
        "is not a valid name. Use up to {} letters, digits and _, with a letter first.", kLongestName));
  }
  if (is_variable_name(name) || name == "pi" || formula::find_builtin(name) != nullptr)
    throw BadValue("already has a meaning in formulas. Choose another name.");
}

}  // namespace coppice
