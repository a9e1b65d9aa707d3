#pragma once

#include <array>
#include <vector>

#include "basis/kernel_matrix.hpp"
#include "time/options.hpp"

namespace coppice {

/// Collocation on the M Radau-right nodes of [0, 1]: the Radau IIA method, of order 2M - 1.
struct Collocation {
  explicit Collocation(int count);

  /// τ_m - τ_{m-1}, for m = 1, ..., M
  [[nodiscard]] double gap(int m) const { return bounds[m] - bounds[m - 1]; }
  /// The weights of the values at `bounds` in the collocation polynomial at τ.
  [[nodiscard]] std::array<double, kMaxNodes + 1> weights_at(double tau) const;

  int count;                           ///< M
  std::vector<double> nodes;           ///< τ_1, ..., τ_M = 1
  std::vector<double> bounds;          ///< τ_0 = 0, and the nodes
  std::vector<double> weights;         ///< the weights of the Radau quadrature on [0, 1]
  std::vector<double> slope_at_start;  ///< the weights of the values at `bounds` in the derivative at τ = 0
  std::vector<double> leading;  ///< the leading coefficient of the Lagrange polynomial of each of `bounds`
  KernelMatrix node_to_node;    ///< row m - 1 integrates from τ_{m-1} to τ_m
  /// The lower triangular matrix D = Uᵀ of Weiser's LU trick (2015). Here Qᵀ = L U, and row m of Q integrates
  /// from 0 to node m.
  KernelMatrix triangular;
  KernelMatrix known_part;        ///< Q, less the entries of D below its diagonal
  KernelMatrix modal;             ///< takes values at the nodes to Legendre coefficients
  KernelMatrix modal_with_start;  ///< takes values at `bounds` to Legendre coefficients
};

/// The rule with M = `count` nodes, which is computed once and shared by all threads.
const Collocation& radau_collocation(int count);

}  // namespace coppice
