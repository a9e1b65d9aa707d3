#include "io/case/formula_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formula/terms.hpp"
#include "io/text/text.hpp"
#include "physics/material_interfaces.hpp"

namespace coppice {

void FormulaReader::set_variables(const std::vector<std::string>& conserved,
                                  const std::vector<std::string>& primitive,
                                  const std::vector<int>& positive) {
  names_.resize(primitive_variable(kMaxComponents));
  std::ranges::copy(conserved, names_.begin() + conserved_variable(0));
  std::ranges::copy(primitive, names_.begin() + primitive_variable(0));
  vocabulary_.variables = names_;
  for (const int c : positive) positive_ |= 1U << conserved_variable(c);
  for (const std::string section : {"problem.definitions", "problem.tables"}) {
    for (const std::string& name : p.names(section)) {
      if (contains(names_, name))
        p.refuse(fmt::format("{}.{}", section, name), "is a variable of the equation. Choose another name.");
    }
  }
  for (const std::string& name : p.names("problem.definitions")) term("problem.definitions." + name, ~0U);
}

formula::Term FormulaReader::term(const std::string& key, formula::VariableSet allowed) {
  if (!p.has(key)) return formula::kNoTerm;
  if (p.is_real(key)) return graph.constant(p.real(key));
  if (!p.is_text(key)) p.refuse(key, "must be a formula. Put it in quotes.");
  std::vector<std::string> names = names_;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if ((allowed >> k & 1U) == 0) names[k].clear();
  }
  try {
    const formula::Term result = read_formula(p.text(key), names, vocabulary_, graph);
    return positive_ == 0 ? result : with_safe_roots(graph, result, positive_);
  } catch (const BadValue& complaint) {
    p.refuse(key, complaint.what());
  }
}

Function FormulaReader::function(formula::Term term) const {
  return term == formula::kNoTerm ? Function() : Function(formula::Expression{graph, term});
}

std::vector<formula::Term> FormulaReader::terms(const std::string& key,
                                                const std::vector<std::string>& variables,
                                                formula::VariableSet allowed, bool shared) {
  if (p.has(key) && p.names(key).empty() && variables.size() > 1 && !shared)
    p.refuse(key, "must name its variables. Give formulas for " + join(variables) + ".");
  refuse_other_names(key, variables);
  return transformed(variables, [&](const std::string& name) { return term(key_of(key, name), allowed); });
}

std::string FormulaReader::key_of(const std::string& key, const std::string& variable) const {
  return p.names(key).empty() ? key : key + "." + canonical(variable);
}

void FormulaReader::refuse_other_names(const std::string& key, std::vector<std::string> allowed) const {
  for (std::string& name : allowed) name = canonical(name);
  for (const std::string& name : p.names(key)) {
    if (contains(allowed, name)) continue;
    p.refuse(fmt::format("{}.{}", key, name),
             fmt::format("is not a key here.{} Use {}.", suggestion(name, allowed), join(allowed)));
  }
}

void FormulaReader::follow(formula::Term term) {
  if (term != formula::kNoTerm) followed_.push_back(term);
}

void FormulaReader::hand_over(Problem& problem) const {
  for (const formula::Term part : parts_in(graph, followed_, Function::kTime))
    problem.schedules.push_back(function(part));
  if (problem.dimension() > 1) return;
  for (const formula::Term part : parts_in(graph, followed_, Function::kX))
    problem.profiles.push_back(function(part));
  limit_analysis(problem, p.real("time.end"));
  problem.interfaces = find_interfaces(problem);
}

}  // namespace coppice
