#include "io/case/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formula/functions.hpp"
#include "formula/tokens.hpp"
#include "io/text/text.hpp"
#include "physics/function.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxNameLength = 64;
/// A formula counts as a whole number if its value is within this relative distance of one.
constexpr double kRoundingOfCounts = 1e-13;

bool is_built_in(const std::string& name) {
  return name == "x" || name == "t" || name == "pi" || formula::find_builtin(name) != nullptr;
}

std::string complain_of_name(const std::string& name, const formula::Symbols& symbols,
                             const Vocabulary& vocabulary) {
  std::vector<std::string> known;
  for (const auto& symbol : symbols) known.push_back(symbol.first);
  for (const auto& definition : vocabulary.definitions) known.push_back(definition.first);
  for (const auto& table : vocabulary.tables) known.push_back(table.first);
  for (const auto& region : vocabulary.regions) known.push_back(region.first);
  for (const std::string& builtin : formula::builtin_names()) known.push_back(builtin);
  return fmt::format("uses the unknown name {}.{} Define constants under problem.constants.", in_quotes(name),
                     suggestion(name, known));
}

std::string complain(const formula::SyntaxError& error, std::string_view text,
                     const formula::Symbols& symbols, const Vocabulary& vocabulary) {
  using Fault = formula::SyntaxError::Fault;
  const std::string quoted = in_quotes(text);
  const std::string invalid = quoted + " is not a valid formula. ";
  switch (error.fault) {
    case Fault::unknown_name:
      return complain_of_name(error.word, symbols, vocabulary);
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

/// Parses a formula, after the definitions that it uses.
class FormulaParser {
 public:
  FormulaParser(const std::vector<std::string>& variables, const Vocabulary& vocabulary,
                formula::Graph& graph)
      : vocabulary_(vocabulary),
        graph_(graph),
        may_use_regions_(std::ssize(variables) > Function::kRegion && !variables[Function::kX].empty()) {
    for (int k = 0; k < std::ssize(variables); ++k) {
      if (!variables[k].empty()) symbols_.try_emplace(variables[k], graph.variable(k));
    }
    for (const auto& [name, value] : vocabulary.constants) symbols_[name] = graph.constant(value);
  }

  formula::Term parse(std::string_view text) {
    text = trim(text);
    if (text.empty()) throw BadValue(subject() + "is empty. Give it a number or a formula.");
    if (text.size() > kMaxFormulaLength) {
      throw BadValue(
          fmt::format("{}is longer than the limit of {} characters. Move parts of it to problem.definitions.",
                      subject(), kMaxFormulaLength));
    }
    try {
      for (const formula::Token& token : formula::tokenize(text)) {
        if (token.kind == formula::Token::Kind::name)
          define(std::string(token.text)), define_region(std::string(token.text));
      }
      return formula::parse(text, symbols_, graph_, vocabulary_.tables);
    } catch (const formula::SyntaxError& error) {
      const std::string& name = error.word;
      if (error.fault == formula::SyntaxError::Fault::unknown_name &&
          (name == "x" || name == "t" || vocabulary_.regions.contains(name) ||
           std::ranges::count(vocabulary_.variables, name) > 0)) {
        const std::string way =
            open_.empty() ? "" : fmt::format(", as it does through {}", join(open_, " and "));
        throw UsesVariable(fmt::format("cannot depend on {0}{1}. Take {0} out of it.", name, way));
      }
      throw BadValue(subject() + complain(error, text, symbols_, vocabulary_));
    }
  }

 private:
  [[nodiscard]] std::string subject() const {
    return open_.empty() ? "" : fmt::format("uses the definition {}, which ", in_quotes(open_.back()));
  }

  /// If `name` is a definition, parses that definition and adds it to the symbols. A name of several letters
  /// also matches a definition that is spelt in lower case.
  void define(const std::string& name) {
    auto found = vocabulary_.definitions.find(name);
    if (found == vocabulary_.definitions.end() && name.size() > 1 && !symbols_.contains(name))
      found = vocabulary_.definitions.find(canonical(name));
    if (found == vocabulary_.definitions.end() || symbols_.contains(found->first)) return;
    if (const auto again = std::ranges::find(open_, found->first); again != open_.end()) {
      throw BadValue(
          fmt::format("has definitions in a circle: {} uses {}. Write one of them without the others.",
                      join({again, open_.end()}, " uses "), found->first));
    }
    open_.push_back(found->first);
    const formula::Term term = parse(found->second);
    symbols_[found->first] = term;
    open_.pop_back();
  }

  /// If `name` is a group of the mesh, and has no other meaning, it becomes 1 within that group and 0
  /// outside.
  void define_region(const std::string& name) {
    const auto found = vocabulary_.regions.find(name);
    if (!may_use_regions_ || found == vocabulary_.regions.end() || symbols_.contains(name) ||
        vocabulary_.tables.contains(name) || contains(vocabulary_.variables, name) || is_built_in(name))
      return;
    formula::Term sum = graph_.constant(0);
    for (const int region : found->second) {
      sum = graph_.apply(formula::Operation::add, sum,
                         graph_.apply(formula::Operation::equal, graph_.variable(Function::kRegion),
                                      graph_.constant(region)));
    }
    symbols_[name] = sum;
  }

  const Vocabulary& vocabulary_;
  formula::Graph& graph_;
  bool may_use_regions_;
  formula::Symbols symbols_;
  std::vector<std::string> open_;  // the definitions that are being read, from the outermost on
};

}  // namespace

formula::Term read_formula(std::string_view text, const std::vector<std::string>& variables,
                           const Vocabulary& vocabulary, formula::Graph& graph) {
  return FormulaParser(variables, vocabulary, graph).parse(text);
}

formula::Expression read_formula(std::string_view text, const std::vector<std::string>& variables,
                                 const Vocabulary& vocabulary) {
  formula::Expression expression;
  expression.term = read_formula(text, variables, vocabulary, expression.graph);
  return expression;
}

double parse_real(std::string_view text, const Vocabulary& vocabulary) {
  text = trim(text);
  if (canonical(text) == ".nan" || canonical(text) == ".inf") text.remove_prefix(1);  // YAML's spelling
  std::optional<double> value = to_double(text);
  if (!value) {
    const formula::Expression expression = read_formula(text, {}, vocabulary);
    value = expression.graph.value(expression.term);
  }
  if (!value || !std::isfinite(*value))
    throw BadValue("is " + in_quotes(text) + ", which is not finite. Give a finite number.");
  return *value;
}

std::int64_t parse_count(std::string_view text, const Vocabulary& vocabulary) {
  const double value = parse_real(text, vocabulary);
  if (std::abs(value - std::round(value)) > kRoundingOfCounts * std::abs(value))
    throw BadValue("is " + in_quotes(text) + ", which is not a whole number. Round it.");
  return std::llround(std::clamp(value, -1e18, 1e18));
}

void check_name(const std::string& name) {
  if (name.size() > kMaxNameLength || !formula::is_name(name)) {
    throw BadValue(fmt::format(
        "is not a valid name. Use up to {} letters, digits and _, with a letter first.", kMaxNameLength));
  }
  if (is_built_in(name)) throw BadValue("already has a meaning in formulas. Choose another name.");
}

}  // namespace coppice
