#pragma once

#include <array>
#include <vector>

#include "space/line/terms/boundaries.hpp"
#include "space/options.hpp"

namespace coppice::line {

/// The coefficients of an interior penalty operator (A u_x)_x.
struct Diffusivity {
  /// 1 if A is one number for all components, or else their count.
  int block = 1;
  /// Entry (r block + c) (P + 1) + i is A_rc at node i.
  Field nodal;
  /// Entry 2 (r block + c) + side is the A_rc of the face terms q̄ and D A j at that end. The artificial
  /// viscosity is left out: it crosses a face by the penalty alone, a flux that keeps the means positive.
  Field ends;
  /// μ Â, with component r block + c for Â_rc.
  FaceField penalty;
  /// For each batch, whether A is zero in all of it.
  std::vector<char> vanishes;
  /// Whether it is the artificial viscosity alone, in the plane, with `block` 1. Then `ends` is zero.
  bool by_penalty_alone = false;
  /// For each end of the domain and row of A, whether the operator holds a value there.
  std::array<std::array<bool, kMaxComponents>, 2> holds_value{};
  /// For each row. A diffusivity that all components share takes them for even, as it does at any wall.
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

/// Composes diffusivities from the physical diffusion, the artificial viscosity and the Lax-Wendroff term.
class DiffusivityModel {
 public:
  DiffusivityModel(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries,
                   LaxWendroff form);

  /// The block size of the implicit operator.
  [[nodiscard]] int implicit_block() const { return implicit_block_; }

  /// Takes what stays fixed over a step from its initial value u, the greatest wave speed and the artificial
  /// viscosity at each node. The physical diffusion takes the penalty μ of the finest level in use on every
  /// level: with their own, coarse corrections overshoot on jumps and V-cycles diverge.
  void freeze(const Field& u, const Field& speed, const Field& artificial, double min_physical_penalty);

  /// A_d(u) + ν_artificial, or null if that is zero everywhere.
  [[nodiscard]] const Diffusivity* true_diffusivity(int node, const Field& u);
  /// The same if all components share it and it has no physical part, even if it is zero, and null otherwise.
  [[nodiscard]] const Diffusivity* artificial_alone() const {
    return true_.by_penalty_alone ? &true_ : nullptr;
  }
  /// A_d + ν_artificial + lax_wendroff A_c², at the initial value of the step.
  void implicit_diffusivity(double lax_wendroff, Diffusivity& result) {
    compose(implicit_block_, frozen_matrix_, lax_wendroff, result);
  }

  /// What A_d / c does to a component on each element of a batch, at the initial value of the step: its entry
  /// of the diagonal, or for a gas the mean of them.
  [[nodiscard]] Pack typical(int batch, int component) const;
  /// The greatest entry of the diagonal of A_d / c on the active elements.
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
  Field numerical_;  // without the capacity
  Field weighted_;
  Traces traces_;
  Diffusivity true_;
  bool true_vanishes_ = true;
};

}  // namespace coppice::line
