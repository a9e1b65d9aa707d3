#pragma once

#include <string>
#include <vector>

#include "io/case/parameters.hpp"
#include "physics/formulas/variables.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// Reads the formulas of a problem by their keys, into one graph. All members throw InputError.
class FormulaReader {
 public:
  FormulaReader(const Parameters& parameters, Vocabulary vocabulary)
      : p(parameters), vocabulary_(std::move(vocabulary)) {
    for (int axis = 1; axis < vocabulary_.dimension; ++axis) names_.emplace_back(kAxisNames[axis]);
  }

  /// Lets formulas use these variables from now on, and checks the definitions. `positive` has the indices of
  /// the conserved variables that cannot be negative.
  void set_variables(const std::vector<std::string>& conserved, const std::vector<std::string>& primitive,
                     const std::vector<int>& positive);

  /// Returns the formula or the number of a key, or kNoTerm if the key is not given. `allowed` says which of
  /// kOfCoordinates, kOfTime and kOfState the formula may use.
  formula::Term term(const std::string& key, formula::VariableSet allowed);
  /// Compiles a term that does not depend on the state. For kNoTerm the function is empty.
  [[nodiscard]] Function function(formula::Term term) const;
  /// Returns one term for each variable, from the map of formulas under `key`. With `shared`, a single
  /// formula may stand for all variables.
  std::vector<formula::Term> terms(const std::string& key, const std::vector<std::string>& variables,
                                   formula::VariableSet allowed, bool shared = false);

  /// Returns the key of one variable's formula. That is `key` itself if `key` holds a single formula.
  [[nodiscard]] std::string key_of(const std::string& key, const std::string& variable) const;
  void refuse_other_names(const std::string& key, std::vector<std::string> allowed) const;

  /// Takes note of a term whose jumps and peaks the mesh and the steps must follow.
  void follow(formula::Term term);
  /// Gives the problem those parts of the followed terms that depend only on t. On a line, also gives it the
  /// parts that depend only on x, and the material interfaces.
  void hand_over(Problem& problem) const;

  [[nodiscard]] const Constants& constants() const { return vocabulary_.constants; }

  const Parameters& p;
  formula::Graph graph;

 private:
  Vocabulary vocabulary_;
  std::vector<std::string> names_{"x", "t"};  // the name of each variable of a formula, by its number
  formula::VariableSet positive_ = 0;
  std::vector<formula::Term> followed_;
};

}  // namespace coppice
