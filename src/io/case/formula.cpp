#include "io/case/formula.hpp"

#include <fmt/core.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <memory>
#include <numbers>

#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool is_name_part(char c) { return is_letter(c) || is_digit(c); }

/// muParser, with the functions that it lacks and an exact π.
class Parser : public mu::Parser {
 public:
  Parser() {
    ClearConst();
    DefineConst("pi", std::numbers::pi);
    DefineFun(
        "erf", +[](double x) { return std::erf(x); });
    DefineFun(
        "erfc", +[](double x) { return std::erfc(x); });
    DefineFun(
        "floor", +[](double x) { return std::floor(x); });
    DefineFun(
        "ceil", +[](double x) { return std::ceil(x); });
    DefineFun(
        "sech", +[](double x) { return 1 / std::cosh(x); });
    DefineFun(
        "pow", +[](double x, double y) { return std::pow(x, y); });
    DefineFun(
        "mod", +[](double x, double y) { return x - y * std::floor(x / y); });
  }

  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> result;
    for (const auto& entry : GetVar()) result.push_back(entry.first);
    for (const auto& entry : GetConst()) result.push_back(entry.first);
    for (const auto& entry : GetFunDef()) result.push_back(entry.first);
    return result;
  }

  std::array<double, 2> arguments{};
};

/// Copies the number at the start of `rest`, with `e` for Fortran's exponent letter.
std::string take_number(std::string_view& rest) {
  std::size_t end = std::min(rest.find_first_not_of("0123456789."), rest.size());
  std::string number(rest.substr(0, end));
  const std::size_t digits =
      end + (end + 1 < rest.size() && (rest[end + 1] == '+' || rest[end + 1] == '-') ? 2 : 1);
  if (digits < rest.size() && is_digit(rest[digits]) &&
      std::string_view("eEdD").find(rest[end]) != std::string_view::npos) {
    const std::size_t last = std::min(rest.find_first_not_of("0123456789", digits), rest.size());
    number.append("e").append(rest.substr(end + 1, last - end - 1));
    end = last;
  }
  rest.remove_prefix(end);
  return number;
}

std::string take_name(std::string_view& rest, const std::vector<std::string>& known) {
  const auto length =
      static_cast<std::size_t>(std::find_if_not(rest.begin(), rest.end(), is_name_part) - rest.begin());
  std::string name(rest.substr(0, length));
  rest.remove_prefix(length);
  const auto is_known = [&](const std::string& word) {
    return std::find(known.begin(), known.end(), word) != known.end();
  };
  if (is_known(name)) return name;
  // A single capital, such as T, is more likely a constant that was never defined than a way to write t.
  if (name.size() > 1 && is_known(canonical(name))) return canonical(name);
  const bool coordinate = name == "x" || name == "t" || name == "u";
  throw BadValue(coordinate
                     ? "cannot depend on " + name + ". Take " + name + " out of it."
                     : fmt::format("uses the unknown name {}.{} Define constants under problem.constants.",
                                   in_quotes(name), suggestion(name, known)));
}

/// Rewrites a formula in muParser's spelling, and refuses what muParser would misread.
std::string translate(std::string_view text, const std::vector<std::string>& known) {
  std::string result;
  std::vector<bool> in_call{false};
  for (std::string_view rest = text; !rest.empty();) {
    const char c = rest.front();
    if (is_digit(c) || c == '.') {
      result += take_number(rest);
      continue;
    }
    if (is_letter(c)) {
      result += take_name(rest, known);
      continue;
    }
    const bool pair = rest.starts_with("**") || (rest.size() > 1 && rest[1] == '=' &&
                                                 std::string_view("<>=!").find(c) != std::string_view::npos);
    if (c == ',' && !in_call.back())
      throw BadValue("has a comma in " + in_quotes(text) +
                     ". Write decimals with a point, as in 1.5, and no thousands separators.");
    if (c == '=' && !pair)
      throw BadValue("has a single '=' in " + in_quotes(text) +
                     ". Give only the right-hand side, and compare with '=='.");
    if (c == '(') {
      result = trim(result);  // muParser wants no space after the name of a function
      in_call.push_back(!result.empty() && is_name_part(result.back()));
    }
    if (c == ')' && in_call.size() > 1) in_call.pop_back();
    if (std::string_view("+-*/^<>=!&|?:(), \t\n").find(c) == std::string_view::npos) {
      throw BadValue(
          "has a character in " + in_quotes(text) +
          " that is no part of a number or a formula. Use + - * / ^ ( ), comparisons and a ? b : c.");
    }
    result += rest.starts_with("**") ? "^" : printable(rest.substr(0, pair ? 2 : 1));
    rest.remove_prefix(pair ? 2 : 1);
  }
  return result;
}

const char* explain(mu::EErrorCodes code) {
  switch (code) {
    case mu::ecMISSING_PARENS:
    case mu::ecUNEXPECTED_PARENS:
      return "Pair up its parentheses, and write * between factors.";
    case mu::ecTOO_MANY_PARAMS:
      return "A function has too many arguments. Write decimals with a point, not a comma.";
    case mu::ecTOO_FEW_PARAMS:
      return "Give each function all its arguments.";
    case mu::ecMISSING_ELSE_CLAUSE:
    case mu::ecMISPLACED_COLON:
    case mu::ecUNEXPECTED_CONDITIONAL:
      return "Write a choice as \"a ? b : c\".";
    case mu::ecUNEXPECTED_EOF:
      return "It ends too early: complete it.";
    default:
      return "Put one operator between any two values, as in 2 * x, and arguments in parentheses, as in "
             "sin(x).";
  }
}

}  // namespace

Function compile_formula(std::string_view text, const std::vector<std::string>& variables,
                         const Constants& constants) {
  text = trim(text);
  if (text.empty()) throw BadValue("is empty. Give it a number or a formula.");
  if (text.size() > kMaxFormulaLength) {
    throw BadValue(
        fmt::format("is longer than the limit of {} characters. Move parts of it to problem.constants.",
                    kMaxFormulaLength));
  }
  const auto parser = std::make_shared<Parser>();
  try {
    for (std::size_t k = 0; k < variables.size(); ++k) parser->DefineVar(variables[k], &parser->arguments[k]);
    for (const auto& [name, value] : constants) parser->DefineConst(name, value);
    parser->SetExpr(translate(text, parser->names()));
    parser->Eval();  // parses
  } catch (const mu::ParserError& error) {
    throw BadValue(fmt::format("{} is not a valid formula. {}", in_quotes(text), explain(error.GetCode())));
  }
  return [parser](double first, double second) {
    parser->arguments = {first, second};
    return parser->Eval();
  };
}

double parse_real(std::string_view text, const Constants& constants) {
  text = trim(text);
  if (canonical(text) == ".nan" || canonical(text) == ".inf") text.remove_prefix(1);  // YAML's spelling
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size())
    value = compile_formula(text, {}, constants)(0, 0);
  if (!std::isfinite(value))
    throw BadValue("is " + in_quotes(text) + ", which is not finite. Give a finite number.");
  return value;
}

std::int64_t parse_count(std::string_view text, const Constants& constants) {
  const double value = parse_real(text, constants);
  if (std::abs(value - std::round(value)) > 1e-13 * std::abs(value)) {
    throw BadValue("is " + in_quotes(text) + ", which is not a whole number. Round it.");
  }
  return std::llround(std::clamp(value, -1e18, 1e18));
}

void check_constant_name(const std::string& name) {
  if (name.empty() || name.size() > 64 || !is_letter(name[0]) ||
      !std::all_of(name.begin(), name.end(), is_name_part)) {
    throw BadValue("is not a valid name. Use up to 64 letters, digits and _, with a letter first.");
  }
  static const std::vector<std::string> taken = Parser().names();
  if (name == "x" || name == "t" || name == "u" ||
      std::find(taken.begin(), taken.end(), name) != taken.end()) {
    throw BadValue("already has a meaning in formulas. Choose another name.");
  }
}

}  // namespace coppice
