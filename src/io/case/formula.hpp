#pragma once

// These functions parse the formulas and numbers of a case. Their error messages say how to correct the
// input.

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "coppice/coppice.hpp"
#include "formula/graph.hpp"
#include "formula/parser.hpp"
#include "io/errors.hpp"

namespace coppice {

inline constexpr std::size_t kMaxFormulaLength = 10000;

class GmshMesh;

/// The names that the formulas of a case may refer to.
struct Vocabulary {
  int dimension = 1;  ///< the number of coordinates
  Constants constants{};
  std::map<std::string, std::string> definitions{};  ///< the text of each definition
  formula::Tables tables{};
  /// All variables of the equation, whether or not a particular formula may use them.
  std::vector<std::string> variables{};
  std::shared_ptr<GmshMesh> mesh{};  ///< null if the domain is a box
  /// For the name of each physical group of the mesh's elements, the regions that make up that group.
  std::map<std::string, std::set<int>> regions{};
};

/// Is thrown if a formula uses a variable that is not allowed in that formula.
class UsesVariable : public BadValue {
 public:
  using BadValue::BadValue;
};

// All functions below throw BadValue.

/// Parses a formula in the named `variables`, which are numbered in their order. A constant hides a variable
/// of the same name.
formula::Term read_formula(std::string_view text, const std::vector<std::string>& variables,
                           const Vocabulary& vocabulary, formula::Graph& graph);
formula::Expression read_formula(std::string_view text, const std::vector<std::string>& variables,
                                 const Vocabulary& vocabulary);
/// Parses a finite number, or a formula that uses only constants.
double parse_real(std::string_view text, const Vocabulary& vocabulary);
/// Parses a whole number, or a formula of constants whose value is a whole number.
std::int64_t parse_count(std::string_view text, const Vocabulary& vocabulary);

/// Refuses a name that is not valid in formulas, or that already means a function, `pi`, `x` or `t`.
void check_name(const std::string& name);

}  // namespace coppice
