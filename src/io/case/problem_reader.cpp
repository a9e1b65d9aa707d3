#include "io/case/problem_reader.hpp"

#include <algorithm>

#include "formula/terms.hpp"
#include "io/case/boundary_reader.hpp"
#include "io/case/dimension.hpp"
#include "io/case/earlier_run.hpp"
#include "io/case/equation_reader.hpp"
#include "io/text/text.hpp"
#include "physics/formulas/state_formulas.hpp"

namespace coppice {
namespace {

class ProblemReader {
 public:
  ProblemReader(Parameters& parameters, const Vocabulary& vocabulary)
      : p_(parameters), formulas_(parameters, vocabulary), mesh_(vocabulary.mesh.get()) {}

  Problem read(const Equations& further_equations, std::vector<std::string>& notes) {
    read_domain(p_, mesh_, problem_);
    law_ = read_equation(formulas_, further_equations, problem_);
    const DataChecks checks(formulas_, problem_);
    checks.area();
    const EquationTraits& traits = problem_.equation->traits();
    const double end = p_.real("time.end");

    problem_.exact = read_state("problem.exact");
    read_source();
    read_initial(checks);
    checks.state("problem.exact", problem_.exact, traits.primitive, end, true);
    checks.state("problem.source", problem_.source, traits.conserved, 0, false);
    if (law_) checks.coefficients(*law_, end);
    checks.reaction();
    read_boundaries(formulas_, checks, law_ ? &*law_ : nullptr, mesh_, problem_, notes);
    read_watched();
    formulas_.hand_over(problem_);
    return problem_;
  }

 private:
  StateFunction read_state(const std::string& key) {
    if (!p_.has(key)) return {};
    const std::vector<std::string>& variables = primitive_names(*problem_.equation);
    StateFunction state;
    for (const formula::Term term : formulas_.terms(key, variables, kOfCoordinates | kOfTime)) {
      if (term == formula::kNoTerm)
        p_.refuse(formulas_.key_of(key, variables[state.size()]),
                  "is missing. Give a formula for each of " + join(variables) + ".");
      state.push_back(formulas_.function(term));
    }
    return state;
  }

  void read_initial(const DataChecks& checks) {
    if (p_.has("problem.initial.from")) return read_earlier_run("problem.initial.from");
    const std::vector<std::string>& variables = primitive_names(*problem_.equation);
    const std::string key = p_.has("problem.initial") ? "problem.initial" : "problem.exact";
    if (!p_.has(key))
      p_.refuse("problem.initial",
                "is missing. Give it, or problem.exact, with a formula for " + join(variables) + ".");
    problem_.initial = read_state(key);
    checks.state(key, problem_.initial, variables, 0, true);
    checks.non_negative(key);
    // A variable that neither moves nor diffuses keeps its jumps where they are, so they are treated as
    // material interfaces.
    for (int c = 0; law_ && (law_->size() > 1 || problem_.reaction) && c < law_->size(); ++c) {
      if (!law_->moves(c) && !law_->diffuses(c))
        formulas_.follow(formulas_.term(formulas_.key_of(key, variables[c]), kOfCoordinates | kOfTime));
    }
  }

  void read_earlier_run(const std::string& key) {
    formulas_.refuse_other_names("problem.initial", {"from"});
    if (!p_.is_text(key)) p_.refuse(key, "must be the folder of an earlier run.");
    try {
      start_from(p_.text(key), problem_,
                 [&](std::span<const double> numbers) { p_.add_content(key, std::as_bytes(numbers)); });
    } catch (const BadValue& complaint) {
      p_.refuse(key, complaint.what());
    }
  }

  /// Splits each source into the summands that depend on the state, which are reactions, and the rest. The
  /// rest is a known function, which is integrated accurately however narrow its peaks are.
  void read_source() {
    StateFunction data;
    std::vector<formula::Term> reactions;
    for (const formula::Term term :
         formulas_.terms("problem.source", conserved_names(*problem_.equation), ~0U)) {
      const formula::Summands parts =
          term == formula::kNoTerm ? formula::Summands{} : split_sum(formulas_.graph, term, kOfState);
      data.push_back(formulas_.function(parts.without));
      reactions.push_back(parts.with);
      formulas_.follow(parts.with);
    }
    if (std::ranges::any_of(data, [](const Function& function) { return static_cast<bool>(function); }))
      problem_.source = data;
    if (std::ranges::count(reactions, formula::kNoTerm) < std::ssize(reactions))
      problem_.reaction = std::make_shared<StateFormulas>(formulas_.graph, reactions);
  }

  /// Reads which variables the tolerance applies to. If `tolerance` is a map, its first variable in the order
  /// of the equation sets the tolerance of the run, and the errors of the others are weighted to match.
  void read_watched() {
    const std::vector<std::string> variables = variable_names(*problem_.equation);
    formulas_.refuse_other_names("tolerance", variables);
    const bool named = !p_.names("tolerance").empty();
    if (!named && p_.text("problem.equation") != "system") return;
    for (const std::string& name : variables) {
      const std::string key = formulas_.key_of("tolerance", name);
      if (named && !p_.has(key)) continue;
      const std::string first =
          problem_.watched.empty() ? key : formulas_.key_of("tolerance", problem_.watched[0].name);
      problem_.watched.push_back({name, named ? p_.real(first) / p_.real(key) : 1});
    }
  }

  Parameters& p_;
  FormulaReader formulas_;
  GmshMesh* mesh_;
  std::optional<LawFormulas> law_;
  Problem problem_;
};

}  // namespace

Problem read_problem(Parameters& parameters, const Vocabulary& vocabulary, const Equations& further_equations,
                     std::vector<std::string>& notes) {
  return ProblemReader(parameters, vocabulary).read(further_equations, notes);
}

}  // namespace coppice
