#pragma once

#include <algorithm>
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
  /// The flux of each variable along each axis.
  std::vector<std::vector<formula::Term>> fluxes{};
  /// The two-point forms of these fluxes, or none. The other state takes the place of the primitive
  /// variables.
  std::vector<std::vector<formula::Term>> two_point_fluxes{};
  std::vector<formula::Term> diffusion{};  ///< ν, row by row
  std::vector<formula::Term> capacity{};
  std::vector<int> positive{};  ///< the variables to keep from going negative
  bool advective = false;       ///< the flux v u stands for the term v u_x
  int axis = 0;                 ///< an Equation is made for one axis at a time

  [[nodiscard]] int size() const { return static_cast<int>(names.size()); }
  [[nodiscard]] const std::vector<formula::Term>& flux() const { return fluxes[axis]; }
  /// The fluxes along all axes, one after another.
  [[nodiscard]] std::vector<formula::Term> all_fluxes() const {
    std::vector<formula::Term> all;
    for (const auto& along_axis : fluxes) all.insert(all.end(), along_axis.begin(), along_axis.end());
    return all;
  }
  [[nodiscard]] bool is_zero(formula::Term term) const { return graph.value(term) == 0.0; }
  [[nodiscard]] bool has_flux(int c) const { return !is_zero(flux()[c]); }
  /// Whether variable c has a flux along any axis.
  [[nodiscard]] bool moves(int c) const {
    return std::ranges::any_of(fluxes, [&](const auto& along_axis) { return !is_zero(along_axis[c]); });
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
std::shared_ptr<const Equation> make_formula_law(const LawFormulas& formulas);

}  // namespace coppice
