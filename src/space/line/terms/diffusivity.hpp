#pragma once

#include <array>
#include <vector>

#include "space/line/terms/boundaries.hpp"
#include "space/options.hpp"

namespace coppice::line {

/// The coefficients of an interior penalty operator (A u_x)_x.
struct Diffusivity {
  /// 1 if A is one number for all components, and otherwise the number of components.
  int block = 1;
  /// Entry (r block + c) (P + 1) + i is A_rc at node i.
  Field nodal;
  /// Entry 2 (r block + c) + side is the A_rc at that end of an element, for the mean flux and the
  /// symmetrising term. The artificial viscosity is left out: it crosses a face by the penalty alone, a flux
  /// that keeps the means positive.
  Field ends;
  /// The penalty μ times the diffusivity Â of each face. Row r block + c has Â_rc.
  FaceField penalty;
  /// For each batch, whether A is zero in all of it.
  std::vector<char> vanishes;
  /// Whether A is the artificial viscosity alone, with `block` 1 and no cross-section. Then `ends` is zero.
  bool by_penalty_alone = false;
  /// For each end of the domain and row of A, whether the operator has a Dirichlet condition there.
  std::array<std::array<bool, kMaxComponents>, 2> holds_value{};
  /// The parity of each row on the axis. A diffusivity that all components share treats them all as even, as
  /// it does at any wall.
  std::array<Parity, kMaxComponents> parity{};

  void assign(const Diffusivity& other) {
    block = other.block;
    nodal.assign(other.nodal);
    ends.assign(other.ends);
    penalty.assign(other.penalty);
    vanishes = other.vanishes;
    by_penalty_alone = other.by_penalty_alone;
    holds_value = other.holds_value;
    parity = other.parity;
  }
};

/// Composes diffusivities from the physical diffusion A_d, the artificial viscosity, and the Lax-Wendroff
/// term with the flux Jacobian A_c.
class DiffusivityModel {
 public:
  DiffusivityModel(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries,
                   LaxWendroff form);

  /// The block size of the implicit operator.
  [[nodiscard]] int implicit_block() const { return implicit_block_; }

  /// Fixes the coefficients of a step from its initial value u, and from the largest wave speed and the
  /// artificial viscosity at each node. On every level the physical diffusion takes the penalty μ of the
  /// finest level in use. With the penalties of their own levels, coarse corrections overshoot at jumps and
  /// V-cycles diverge.
  void freeze(const Field& u, const Field& speed, const Field& artificial, double min_physical_penalty);

  /// A_d(u) + ν_artificial, or null if that is zero everywhere.
  [[nodiscard]] const Diffusivity* true_diffusivity(int node, const Field& u);
  /// The artificial viscosity, even if it is zero, provided that Diffusivity::by_penalty_alone holds for the
  /// true diffusivity. Null otherwise.
  [[nodiscard]] const Diffusivity* artificial_alone() const {
    return true_.by_penalty_alone ? &true_ : nullptr;
  }
  /// A_d + ν_artificial + lax_wendroff A_c², at the initial value of the step.
  void implicit_diffusivity(double lax_wendroff, Diffusivity& result) {
    compose(implicit_block_, frozen_matrix_, lax_wendroff, result);
  }

  /// The typical A_d / c of a component on each element of a batch, at the initial value of the step. It is
  /// the component's entry of the diagonal, or for a gas the mean of the diagonal.
  [[nodiscard]] Pack typical(int batch, int component) const;
  /// The largest entry of the diagonal of A_d / c on the active elements.
  [[nodiscard]] double max_at(const Field& u, double time) const;
  /// Whether A_d is the same for all states and times of a step.
  [[nodiscard]] bool constant() const;

 private:
  /// A_d at the nodes, and its diagonal for the Dirichlet data at each end.
  struct Physical : Field {
    std::array<PointState, 2> of_data{};
  };

  void evaluate_matrix(int node, const Field& u, Physical& matrix) const;
  void evaluate_at_dirichlet_data(int node, const Field& u, Physical& matrix) const;

  /// A negative entry of the diagonal comes from an undershoot, and counts as 0.
  void clip(Field& matrix) const;
  [[nodiscard]] const Field& with_capacity(const Field& coefficient, int component);
  void square_jacobian(const Field& u);
  void find_open_ends(const Field& u);
  /// `physical` is A_d, if the equation has a diffusion matrix.
  void compose(int block, const Physical& physical, double lax_wendroff, Diffusivity& result);
  void compose_matrix(const Field& physical, double lax_wendroff, Diffusivity& result) const;
  void set_ends(Diffusivity& result) const;
  void set_penalty(const Physical& physical, Diffusivity& result);
  void uncouple_at_walls(Diffusivity& result) const;

  const Equation& equation_;
  const LineGrid& grid_;
  const Boundaries& boundaries_;
  bool matrix_lax_wendroff_;
  int true_block_;
  int implicit_block_;

  const Field* speed_ = nullptr;
  const Field* artificial_ = nullptr;
  double min_physical_penalty_ = 0;
  std::array<bool, 2> open_{};
  Physical frozen_matrix_;
  Field jacobian_squared_;
  Physical current_matrix_;
  Field numerical_;  // the artificial viscosity plus the Lax-Wendroff term, without the capacity
  Field weighted_;
  Traces traces_;
  Diffusivity true_;
  bool true_vanishes_ = true;
};

}  // namespace coppice::line
