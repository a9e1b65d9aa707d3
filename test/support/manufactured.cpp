#include "support/manufactured.hpp"

#include <fmt/format.h>

#include "coppice/detail/equation_interface.hpp"
#include "formula/derivative.hpp"
#include "formula/parser.hpp"

namespace coppice::test {
namespace {

using formula::Operation;
using formula::Term;

class Manufacturer {
 public:
  explicit Manufacturer(const CheckedCase& input)
      : p_(input.effective), names_(conserved_names(*input.settings.problem.equation)) {
    for (const std::string& name : p_.names("problem.definitions"))
      symbols_[name] = read("problem.definitions." + name, 0);
    for (const std::string& name : names_) symbols_[name] = read(of("problem.exact", name), 0);
  }

  /// c u_t + (A (f - ν u_x))_x / A + v u_x - s
  Function source(int r) {
    const std::string& name = names_[r];
    const Term u = symbols_[name];
    Term flux = read(of("problem.flux", name), 0);
    const std::string row = of("problem.viscosity", name);
    for (const std::string& column : names_) {
      if (column == name || !p_.names(row).empty())
        flux = minus(flux, times(read(of(row, column), 0), slope(symbols_[column], 0)));
    }
    const std::string geometry = p_.has("problem.geometry") ? p_.text("problem.geometry") : "";
    const Term area = geometry.empty() ? read("problem.area", 1)
                                       : parse(geometry == "spherical" ? "x^2" : "x", symbols_, graph_);
    Term rest =
        minus(read(of("problem.source", name), 0), times(read(of("problem.capacity", name), 1), slope(u, 1)));
    rest = minus(rest, graph_.apply(Operation::divide, slope(times(area, flux), 0), area));
    rest = minus(rest, times(read("problem.velocity", 0), slope(u, 0)));

    const Term source = graph_.apply(Operation::negate, rest);
    return Function(formula::Expression{graph_, source});
  }

 private:
  [[nodiscard]] std::string of(const std::string& key, const std::string& name) const {
    return p_.names(key).empty() ? key : key + "." + name;
  }
  Term read(const std::string& key, double otherwise) {
    return p_.is_text(key) ? parse(p_.text(key), symbols_, graph_)
                           : graph_.constant(p_.has(key) ? p_.real(key) : otherwise);
  }
  Term slope(Term term, int variable) { return derivative(graph_, term, variable); }
  Term minus(Term a, Term b) { return graph_.apply(Operation::subtract, a, b); }
  Term times(Term a, Term b) { return graph_.apply(Operation::multiply, a, b); }

  const Parameters& p_;
  std::vector<std::string> names_;
  formula::Graph graph_;
  formula::Symbols symbols_{{"x", graph_.variable(0)}, {"t", graph_.variable(1)}};
};

}  // namespace

CheckedCase manufactured(const std::string& problem, const Changes& changes) {
  CheckedCase input = from_text(fmt::format("{{problem: {{{}}}, time: {{end: 1}}}}", problem), changes);
  Manufacturer manufacturer(input);
  StateFunction& source = input.settings.problem.source;
  if (!source.empty()) throw std::logic_error("every term of the source must use the state");
  for (int r = 0; r < input.settings.problem.equation->components(); ++r)
    source.push_back(manufacturer.source(r));
  if (input.settings.problem.interfaces.empty()) sample_source_at_nodes(input);
  return input;
}

void sample_source_at_nodes(CheckedCase& input) {
  for (Function& source : input.settings.problem.source)
    source = [formula = source](double x, double t) { return formula(x, t); };
}

}  // namespace coppice::test
