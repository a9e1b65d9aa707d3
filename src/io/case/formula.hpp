#pragma once

// The formulas and numbers of a case, with complaints that say how to mend them.

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "coppice/coppice.hpp"
#include "formula/graph.hpp"
#include "formula/parser.hpp"
#include "io/errors.hpp"

namespace coppice {

inline constexpr std::size_t kMaxFormulaLength = 10000;

/// The names that a case gives to its formulas.
struct Vocabulary {
  int dimension = 1;  ///< the number of coordinates
  Constants constants{};
  std::map<std::string, std::string> definitions{};  ///< their texts
  formula::Tables tables{};
  std::vector<std::string> variables{};  ///< of the equation, whether or not a formula may use them
};

/// A formula uses a variable that it may not.
class UsesVariable : public BadValue {
 public:
  using BadValue::BadValue;
};

// All of these throw BadValue.

/// A formula in the variables of these names, which it numbers in this order. A constant hides a variable.
formula::Term read_formula(std::string_view text, const std::vector<std::string>& variables,
                           const Vocabulary& vocabulary, formula::Graph& graph);
formula::Expression read_formula(std::string_view text, const std::vector<std::string>& variables,
                                 const Vocabulary& vocabulary);
/// A finite number, or a formula of the constants.
double parse_real(std::string_view text, const Vocabulary& vocabulary);
/// The same, but whole.
std::int64_t parse_count(std::string_view text, const Vocabulary& vocabulary);

/// Refuses a name that formulas cannot use, or in which they already see a function, `pi`, `x` or `t`.
void check_name(const std::string& name);

}  // namespace coppice
