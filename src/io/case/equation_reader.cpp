#include "io/case/equation_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/case/dimension.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

using formula::kNoTerm;
using formula::Operation;
using formula::Term;

constexpr formula::VariableSet kOfAnything = kOfCoordinates | kOfTime | kOfState;

class EquationReader {
 public:
  EquationReader(FormulaReader& formulas, Problem& problem)
      : formulas_(formulas), p_(formulas.p), graph_(formulas.graph), problem_(problem) {}

  std::optional<LawFormulas> read(const Equations& further) {
    const std::vector<std::string> of_formulas{"convection_diffusion", "burgers", "scalar", "system"};
    if (!further.contains(name_) && contains(of_formulas, name_)) return read_law();
    if (!further.contains(name_) && name_ != "euler" && name_ != "navier_stokes") {
      std::vector<std::string> names = of_formulas;
      names.insert(names.end(), {"euler", "navier_stokes"});
      for (const auto& entry : further) names.push_back(entry.first);
      p_.refuse("problem.equation", not_one_of(name_, names));
    }
    problem_.equation = further.contains(name_) ? make_further(further.at(name_)) : make_gas();
    formulas_.set_variables(conserved_names(*problem_.equation), primitive_names(*problem_.equation), {});
    read_area();
    return std::nullopt;
  }

 private:
  /// The power of x in the cross-section: 1 for a cylinder, 2 for a sphere, and otherwise 0.
  [[nodiscard]] int power() const {
    const std::string geometry = p_.has("problem.geometry") ? p_.text("problem.geometry") : "";
    return geometry == "spherical" ? 2 : geometry == "cylindrical" ? 1 : 0;
  }

  void read_area() {
    Term area = formulas_.term("problem.area", kOfCoordinates);
    if (power() > 0) {
      if (area != kNoTerm) p_.refuse("problem.area", "conflicts with problem.geometry. Remove one of them.");
      if (problem_.domain.low.x < 0)
        p_.refuse("problem.domain",
                  "begins below 0, but problem.geometry makes x a radius. Begin it at 0 or beyond.");
      area = graph_.apply(Operation::power, graph_.variable(Function::kX), graph_.constant(power()));
    }
    formulas_.follow(area);
    problem_.area = formulas_.function(area);
  }

  [[nodiscard]] double constant_viscosity() const {
    if (!p_.is_real("problem.viscosity"))
      p_.refuse("problem.viscosity",
                fmt::format("must be a number for {}. Only the equations of formulas take one that varies.",
                            name_));
    return p_.real("problem.viscosity");
  }

  [[nodiscard]] std::shared_ptr<const Equation> make_gas() const {
    const double gamma = p_.real("problem.gamma");
    const bool viscous = name_ == "navier_stokes";
    const double prandtl = viscous ? p_.real("problem.prandtl") : 1;
    const double viscosity = viscous ? constant_viscosity() : 0;
    if (power() == 0) return coppice::make_gas(problem_.dimension(), gamma, viscosity, prandtl);
    return make_radial_navier_stokes(gamma, viscosity, prandtl, power(), 2 * problem_.resolution());
  }

  [[nodiscard]] std::shared_ptr<const Equation> make_further(const EquationFactory& factory) const {
    static_cast<void>(constant_viscosity());
    std::shared_ptr<const Equation> equation;
    try {
      equation = factory(formulas_.constants());
    } catch (const std::invalid_argument& error) {
      p_.refuse("problem.equation", error.what());
    } catch (const std::out_of_range&) {
      p_.refuse("problem.constants", "lacks a number that this equation needs. Add it.");
    }
    if (equation->traits().lanes != kLanes)
      p_.refuse("problem.equation",
                "was compiled for another SIMD width than the library. Give both the same -march flag.");
    return equation;
  }

  LawFormulas read_law() {
    LawFormulas law{.names = read_variables()};
    law.positive = read_positive(law.names);
    formulas_.set_variables(law.names, {}, law.positive);
    read_area();
    for (int axis = 0; axis < problem_.dimension(); ++axis) law.fluxes.push_back(read_flux(law, axis));
    read_two_point_flux(law);
    read_diffusion(law);
    read_capacity(law);
    for (const std::vector<Term>& terms : {law.all_fluxes(), law.diffusion, law.capacity}) {
      for (const Term term : terms) formulas_.follow(term);
    }
    law.graph = graph_;
    problem_.equation = make_compiled(law);
    if (!problem_.equation) problem_.equation = make_formula_law(law);
    return law;
  }

  /// Returns a built-in law in C++ that equals the law of formulas and is faster, or null if there is none.
  [[nodiscard]] std::shared_ptr<const Equation> make_compiled(const LawFormulas& law) const {
    const std::optional<double> viscosity = graph_.value(law.diffusion[0]);
    if (!viscosity || !problem_.capacity.empty() || !law.positive.empty() || law.advective) return nullptr;
    const bool burgers = name_ == "burgers";
    if (!burgers && (name_ != "convection_diffusion" || !law.moves(0))) return nullptr;
    if (burgers) return make_burgers(problem_.dimension(), *viscosity);
    Vector velocity{};
    for (int axis = 0; axis < problem_.dimension(); ++axis) {
      const std::optional<double> constant = graph_.value(velocities_[axis]);
      if (!constant) return nullptr;
      velocity[axis] = *constant;
    }
    return make_convection_diffusion(problem_.dimension(), velocity, *viscosity);
  }

  [[nodiscard]] std::vector<std::string> read_variables() const {
    if (name_ != "system") return {"u"};
    if (!p_.has("problem.variables"))
      p_.refuse("problem.variables", "is missing. Name the variables of the system, as in [a, b].");
    std::vector<std::string> names = p_.texts("problem.variables");
    if (names.empty() || std::ssize(names) > kMaxComponents)
      p_.refuse("problem.variables",
                fmt::format("has {} names. Give from 1 to {}.", names.size(), kMaxComponents));
    return names;
  }

  [[nodiscard]] std::vector<int> read_positive(const std::vector<std::string>& names) const {
    if (!p_.has("problem.positive")) return {};
    std::vector<int> positive;
    for (const std::string& name : p_.texts("problem.positive")) {
      const auto found = std::ranges::find(names, canonical(name), canonical);
      if (found == names.end())
        p_.refuse("problem.positive", fmt::format("has {}, but must name some of {}.{}", in_quotes(name),
                                                  join(names), suggestion(name, names)));
      const auto index = static_cast<int>(found - names.begin());
      if (!contains(positive, index)) positive.push_back(index);
    }
    return positive;
  }

  /// Writes an example of a list for each axis, from the entries for x, y and z.
  [[nodiscard]] std::string by_axis(std::vector<std::string> entries) const {
    entries.resize(problem_.dimension());
    return format_by_axis(entries);
  }

  /// Returns the key of the entry for one axis. On a line that is the key itself.
  [[nodiscard]] std::string key_along(const std::string& key, int axis, const std::string& example) const {
    const int dimension = problem_.dimension();
    if (dimension == 1) return key;
    if (!p_.is_list(key) || std::ssize(p_.names(key)) != dimension)
      p_.refuse(key, fmt::format("must be a list of {0} in {0} dimensions, for {1}, as in {2}.",
                                 kDimensionWords[dimension - 1], list_axes(dimension), example));
    return fmt::format("{}.{}", key, axis + 1);
  }

  /// Reads a flux along one axis, which may use the `allowed` variables. With several axes a system gives
  /// either a list of maps or a map of lists.
  std::vector<Term> read_along(const std::string& key, const std::vector<std::string>& names, int axis,
                               formula::VariableSet allowed) {
    std::vector<Term> terms(names.size(), kNoTerm);
    if (p_.has(key) && (p_.is_list(key) || p_.names(key).empty())) {
      terms = formulas_.terms(
          key_along(key, axis,
                    names.size() == 1 ? by_axis({"u^2", "u", "0"}) : by_axis({"{a: b}", "{b: a}", "{a: 0}"})),
          names, allowed);
    } else if (p_.has(key)) {
      formulas_.refuse_other_names(key, names);
      terms = transformed(names, [&](const std::string& name) {
        const std::string own = formulas_.key_of(key, name);
        return p_.has(own) ? formulas_.term(key_along(own, axis, by_axis({"a * b", "0", "0"})), allowed)
                           : kNoTerm;
      });
    }
    std::ranges::replace(terms, kNoTerm, graph_.constant(0));
    return terms;
  }

  void read_two_point_flux(LawFormulas& law) {
    const std::string key = "problem.two_point_flux";
    if (!p_.has(key) || (name_ != "scalar" && name_ != "system")) return;
    if ((graph_.variables(law.all_fluxes()) & ~kOfState) != 0)
      p_.refuse(key,
                "needs a problem.flux that depends on the variables alone, not on the place or the time. "
                "Remove it.");
    const auto of_other_state =
        transformed(law.names, [](const std::string& name) { return name + "_other"; });
    formulas_.set_variables(law.names, of_other_state, law.positive);
    for (int axis = 0; axis < problem_.dimension(); ++axis) {
      law.two_point_fluxes.push_back(read_along(key, law.names, axis, kOfState));
      const TwoPointFault fault = try_two_point_flux(graph_, law.fluxes[axis], law.two_point_fluxes[axis]);
      if (fault == TwoPointFault::inconsistent)
        p_.refuse(key,
                  "differs from problem.flux where both states are equal. Make it equal to that flux there.");
      if (fault == TwoPointFault::asymmetric)
        p_.refuse(key, fmt::format("changes if {} and {} change places. Make it symmetric in the two states.",
                                   law.names[0], of_other_state[0]));
    }
    formulas_.set_variables(law.names, std::vector<std::string>(law.names.size()), law.positive);
  }

  std::vector<Term> read_flux(LawFormulas& law, int axis) {
    const Term u = graph_.variable(conserved_variable(0));
    if (name_ == "burgers")
      return {
          graph_.apply(Operation::multiply, graph_.constant(0.5), graph_.apply(Operation::multiply, u, u))};
    if (name_ == "convection_diffusion") {
      const Term velocity = velocities_.emplace_back(formulas_.term(
          key_along("problem.velocity", axis, by_axis({"1", "0", "0"})), kOfCoordinates | kOfTime));
      const bool moves = graph_.value(velocity) != 0.0;
      law.advective =
          law.advective || (moves && (problem_.area || (graph_.variables(velocity) & kOfCoordinates) != 0));
      return {moves ? graph_.apply(Operation::multiply, velocity, u) : velocity};
    }
    constexpr std::array kExamples{"u * (1 - u)", "[u^2, u] for x and y", "[u^2, u, 0] for x, y and z"};
    if (name_ == "scalar" && !p_.has("problem.flux"))
      p_.refuse("problem.flux", fmt::format("is missing. Give the flux as a formula in u, as in {}.",
                                            kExamples[problem_.dimension() - 1]));
    return read_along("problem.flux", law.names, axis, kOfAnything);
  }

  void read_diffusion(LawFormulas& law) {
    const std::string key = "problem.viscosity";
    formulas_.refuse_other_names(key, law.names);
    for (const std::string& row : law.names) {
      const std::string of_row = formulas_.key_of(key, row);
      formulas_.refuse_other_names(of_row, law.names);
      for (const std::string& column : law.names) {
        const bool given = !p_.names(of_row).empty() || column == row;
        law.diffusion.push_back(given ? formulas_.term(formulas_.key_of(of_row, column), kOfAnything)
                                      : kNoTerm);
      }
    }
    std::ranges::replace(law.diffusion, kNoTerm, graph_.constant(0));
  }

  void read_capacity(LawFormulas& law) {
    law.capacity = formulas_.terms("problem.capacity", law.names, kOfCoordinates, true);
    std::ranges::replace(law.capacity, kNoTerm, graph_.constant(1));
    const bool shared = std::ranges::count(law.capacity, law.capacity[0]) == law.size();
    if (shared && graph_.value(law.capacity[0]) == 1.0) return;
    for (int c = 0; c < (shared ? 1 : law.size()); ++c)
      problem_.capacity.push_back(formulas_.function(law.capacity[c]));
  }

  FormulaReader& formulas_;
  const Parameters& p_;
  formula::Graph& graph_;
  Problem& problem_;
  std::string name_ = p_.text("problem.equation");
  std::vector<Term> velocities_;  // the velocity of convection_diffusion along each axis
};

}  // namespace

std::optional<LawFormulas> read_equation(FormulaReader& formulas, const Equations& further,
                                         Problem& problem) {
  return EquationReader(formulas, problem).read(further);
}

}  // namespace coppice
