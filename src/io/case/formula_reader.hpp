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

  /// Lets formulas use these variables from now on, and checks the definitions. `positive` are among the
  /// conserved ones.
  void set_variables(const std::vector<std::string>& conserved, const std::vector<std::string>& primitive,
                     const std::vector<int>& positive);

  /// The formula or the number of a key, which may use some of kOfCoordinates, kOfTime and kOfState. kNoTerm
  /// if it is not given.
  formula::Term term(const std::string& key, formula::VariableSet allowed);
  /// Of a term without the state. Empty for kNoTerm.
  [[nodiscard]] Function function(formula::Term term) const;
  /// One term for each of the variables that `key` maps to formulas. With `shared`, a single formula may
  /// stand for all.
  std::vector<formula::Term> terms(const std::string& key, const std::vector<std::string>& variables,
                                   formula::VariableSet allowed, bool shared = false);

  /// The key of one variable. A single formula stands without its name.
  [[nodiscard]] std::string key_of(const std::string& key, const std::string& variable) const;
  void refuse_other_names(const std::string& key, std::vector<std::string> allowed) const;

  /// Takes note of a term whose jumps and peaks the mesh and the steps must follow.
  void follow(formula::Term term);
  /// Gives the problem the schedules of those terms, and on a line their profiles and material interfaces.
  void hand_over(Problem& problem) const;

  [[nodiscard]] const Constants& constants() const { return vocabulary_.constants; }

  const Parameters& p;
  formula::Graph graph;

 private:
  Vocabulary vocabulary_;
  std::vector<std::string> names_{"x", "t"};  // by the numbers of the variables
  formula::VariableSet positive_ = 0;
  std::vector<formula::Term> followed_;
};

}  // namespace coppice
