#pragma once

#include <memory>
#include <string>
#include <vector>

#include "formula/graph.hpp"
#include "physics/equations.hpp"

namespace coppice {

/// c u_t + f_x = (ν u_x)_x for N variables, as terms of one graph. physics/formulas/variables.hpp numbers its
/// variables.
struct LawFormulas {
  formula::Graph graph{};
  std::vector<std::string> names{};
  std::vector<formula::Term> flux{};
  std::vector<formula::Term> cross_flux{};  ///< the flux along the other axis, in two dimensions
  // The two-point forms of these two fluxes, or none. The other state takes the place of the primitive
  // variables.
  std::vector<formula::Term> two_point_flux{};
  std::vector<formula::Term> two_point_cross_flux{};
  std::vector<formula::Term> diffusion{};  ///< ν, row by row
  std::vector<formula::Term> capacity{};
  std::vector<int> positive{};  ///< the variables to keep from going negative
  bool advective = false;       ///< the flux v u stands for the term v u_x

  [[nodiscard]] int size() const { return static_cast<int>(names.size()); }
  [[nodiscard]] bool is_zero(formula::Term term) const { return graph.value(term) == 0.0; }
  [[nodiscard]] bool has_flux(int c) const { return !is_zero(flux[c]); }
  /// Whether variable c has a flux along any axis.
  [[nodiscard]] bool moves(int c) const {
    return has_flux(c) || (!cross_flux.empty() && !is_zero(cross_flux[c]));
  }
  [[nodiscard]] bool diffuses(int c) const { return !is_zero(diffusion[c * size() + c]); }
};

/// What trials on a few states have found of a two-point flux.
enum class TwoPointFault {
  none,
  inconsistent,  ///< of two equal states, it is not their flux
  asymmetric,
};

[[nodiscard]] TwoPointFault try_two_point_flux(const formula::Graph& graph,
                                               const std::vector<formula::Term>& flux,
                                               const std::vector<formula::Term>& two_point_flux);

/// Derives the wave speeds, the Jacobian and what a wall reflects from the formulas.
std::shared_ptr<const Equation> make_formula_law(LawFormulas formulas);

}  // namespace coppice
