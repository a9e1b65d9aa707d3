#include "io/case/problem_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "coppice/detail/equation_interface.hpp"
#include "io/case/formula.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"
#include "settings/validation.hpp"

namespace coppice {
namespace {

constexpr int kSampleIntervals = 2000;

class ProblemReader {
 public:
  ProblemReader(const Parameters& parameters, const Constants& constants)
      : p_(parameters), constants_(constants) {}

  Problem read(const Equations& further_equations) {
    read_domain();
    problem_.equation = read_equation(further_equations);
    const EquationTraits& traits = problem_.equation->traits();
    const double end = p_.real("time.end");

    problem_.exact = read_state("problem.exact", traits.primitive, true);
    const std::string initial = p_.has("problem.initial") ? "problem.initial" : "problem.exact";
    if (!p_.has(initial)) {
      p_.refuse("problem.initial",
                "is missing. Give it, or problem.exact, with a formula for " + join(traits.primitive) + ".");
    }
    problem_.initial = read_state(initial, traits.primitive, true);
    problem_.source = read_state("problem.source", traits.conserved, false);
    sample_domain(initial, problem_.initial, traits.primitive, 0, true);
    sample_domain("problem.exact", problem_.exact, traits.primitive, end, true);
    sample_domain("problem.source", problem_.source, traits.conserved, 0, false);
    if (p_.text("problem.equation") == "scalar") sample_flux();
    read_boundaries();
    return problem_;
  }

 private:
  void read_domain() {
    const std::vector<double> ends = p_.reals("problem.domain");
    problem_.left = ends[0];
    problem_.right = ends[1];
    validate_domain(problem_);
  }

  std::shared_ptr<const Equation> read_equation(const Equations& further) const {
    const std::string name = p_.text("problem.equation");
    const double viscosity = p_.real("problem.viscosity");
    if (const auto found = further.find(name); found != further.end()) return make_further(found->second);
    if (name == "convection_diffusion")
      return make_convection_diffusion(p_.real("problem.velocity"), viscosity);
    if (name == "burgers") return make_burgers(viscosity);
    if (name == "euler") return make_euler(p_.real("problem.gamma"));
    if (name == "navier_stokes")
      return make_navier_stokes(p_.real("problem.gamma"), viscosity, p_.real("problem.prandtl"));
    if (name == "scalar") {
      if (!p_.has("problem.flux"))
        p_.refuse("problem.flux", "is missing. Give the flux as a formula in u, as in u * (1 - u).");
      return make_scalar_law(expression("problem.flux", {"u"}), viscosity);
    }
    std::vector<std::string> names{"convection_diffusion", "burgers", "scalar", "euler", "navier_stokes"};
    for (const auto& entry : further) names.push_back(entry.first);
    p_.refuse("problem.equation", fmt::format("is {}, but must be one of {}.{}", in_quotes(name), join(names),
                                              suggestion(name, names)));
  }

  [[nodiscard]] std::shared_ptr<const Equation> make_further(const EquationFactory& factory) const {
    std::shared_ptr<const Equation> equation;
    try {
      equation = factory(constants_);
    } catch (const std::invalid_argument& error) {
      p_.refuse("problem.equation", error.what());
    } catch (const std::out_of_range&) {
      p_.refuse("problem.constants", "lacks a number that this equation needs. Add it.");
    }
    if (equation->traits().lanes != kLanes) {
      p_.refuse("problem.equation",
                "was compiled for another SIMD width than the library. Give both the same -march flag.");
    }
    return equation;
  }

  [[nodiscard]] formula::Expression expression(const std::string& key,
                                               const std::vector<std::string>& variables) const {
    if (!p_.names(key).empty()) p_.refuse(key, "must be a formula. Put it in quotes.");
    try {
      return read_formula(p_.text(key), variables, constants_);
    } catch (const BadValue& complaint) {
      p_.refuse(key, complaint.what());
    }
  }

  [[nodiscard]] Function function_if_given(const std::string& key) const {
    return p_.has(key) ? Function(expression(key, {"x", "t"})) : Function();
  }

  /// The key of one variable. A single variable may stand without its name.
  [[nodiscard]] std::string key_of(const std::string& key, const std::string& variable) const {
    return p_.names(key).empty() ? key : key + "." + canonical(variable);
  }

  void refuse_other_names(const std::string& key, std::vector<std::string> allowed) const {
    for (std::string& name : allowed) name = canonical(name);
    for (const std::string& name : p_.names(key)) {
      if (std::find(allowed.begin(), allowed.end(), name) != allowed.end()) continue;
      p_.refuse(fmt::format("{}.{}", key, name),
                fmt::format("is not a key here.{} Use {}.", suggestion(name, allowed), join(allowed)));
    }
  }

  [[nodiscard]] StateFunction read_state(const std::string& key, const std::vector<std::string>& variables,
                                         bool complete) const {
    if (!p_.has(key)) return {};
    if (p_.names(key).empty() && variables.size() > 1)
      p_.refuse(key, "must name its variables. Give formulas for " + join(variables) + ".");
    refuse_other_names(key, variables);
    StateFunction state;
    for (const std::string& variable : variables) {
      const std::string name = key_of(key, variable);
      if (complete && !p_.has(name))
        p_.refuse(name, "is missing. Give a formula for each of " + join(variables) + ".");
      state.push_back(function_if_given(name));
    }
    return state;
  }

  void sample(const std::string& key, const StateFunction& state, const std::vector<std::string>& variables,
              double x, double t, bool physical) const {
    const std::vector<int>& positive = problem_.equation->traits().positive;
    for (int v = 0; v < std::ssize(state); ++v) {
      const double value = state[v] ? state[v](x, t) : 1;
      const bool must_be_positive =
          physical && std::find(positive.begin(), positive.end(), v) != positive.end();
      if (std::isfinite(value) && (value > 0 || !must_be_positive)) continue;
      p_.refuse(key_of(key, variables[v]),
                fmt::format("is {} at x = {:.6g}, t = {:.6g}. Change the formula so that it is {} there.",
                            std::isfinite(value) ? fmt::format("{:.6g}", value) : "not finite", x, t,
                            std::isfinite(value) ? "positive" : "finite"));
    }
  }

  [[nodiscard]] double sample_point(int k) const {
    return std::lerp(problem_.left, problem_.right, static_cast<double>(k) / kSampleIntervals);
  }

  void sample_domain(const std::string& key, const StateFunction& state,
                     const std::vector<std::string>& variables, double t, bool physical) const {
    for (int k = 0; k <= kSampleIntervals; ++k) sample(key, state, variables, sample_point(k), t, physical);
  }

  void sample_flux() const {
    const Function flux(expression("problem.flux", {"u"}));
    for (int k = 0; k <= kSampleIntervals; ++k) {
      const double u = problem_.initial[0](sample_point(k), 0);
      if (std::isfinite(flux(u, 0))) continue;
      p_.refuse(
          "problem.flux",
          fmt::format("is not finite for u = {:.6g}, the initial value at x = {:.6g}. Change the formula.", u,
                      sample_point(k)));
    }
  }

  void read_boundaries() {
    const std::string key = "problem.boundary";
    const bool apart = !p_.names(key).empty() && !p_.has(key + ".type");
    if (apart) refuse_other_names(key, {"left", "right"});
    problem_.left_boundary = read_end(apart ? key + ".left" : key, problem_.left);
    problem_.right_boundary = read_end(apart ? key + ".right" : key, problem_.right);
  }

  [[nodiscard]] Boundary read_end(const std::string& key, double x) const {
    const std::vector<std::string> kinds{"periodic", "dirichlet", "neumann", "outflow", "wall"};
    const std::string type_key = key_of(key, "type");
    if (!p_.has(type_key) || !p_.names(type_key).empty())
      p_.refuse(type_key, "is missing. Give one of " + join(kinds) + ".");
    const std::string kind = p_.text(type_key);
    const auto found = std::find(kinds.begin(), kinds.end(), kind);
    if (found == kinds.end()) {
      p_.refuse(type_key, fmt::format("is {}, but must be one of {}.{}", in_quotes(kind), join(kinds),
                                      suggestion(kind, kinds)));
    }
    Boundary boundary{static_cast<BoundaryKind>(found - kinds.begin())};
    const std::vector<std::string>& variables = problem_.equation->traits().primitive;
    const bool takes_data =
        boundary.kind == BoundaryKind::dirichlet || boundary.kind == BoundaryKind::neumann;
    std::vector<std::string> allowed = takes_data ? variables : std::vector<std::string>{};
    allowed.emplace_back("type");
    refuse_other_names(key, allowed);
    for (const std::string& variable : variables) {
      const std::string name = key + "." + canonical(variable);
      boundary.data.push_back(function_if_given(name));
    }
    sample(key, boundary.data, variables, x, 0, boundary.kind == BoundaryKind::dirichlet);
    return boundary;
  }

  const Parameters& p_;
  const Constants& constants_;
  Problem problem_;
};

}  // namespace

Problem read_problem(const Parameters& parameters, const Constants& constants,
                     const Equations& further_equations) {
  return ProblemReader(parameters, constants).read(further_equations);
}

}  // namespace coppice
