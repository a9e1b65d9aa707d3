#pragma once

#include <vector>

#include "basis/reference_element.hpp"
#include "coppice/pack.hpp"

namespace coppice::plane {

/// The modes that make the diffusion of one element diagonal, after Lynch, Rice and Thomas.
///
/// On the reference interval they are the columns of S, with Sᵀ W S = 1 and Sᵀ B S = Λ for the weights W. B
/// is the stiffness matrix, with the terms that the element's own values add on both faces if there is a
/// penalty. The even modes come first.
struct Eigenbasis {
  /// `penalty` is μ h / 2, or 0 for no terms on the faces.
  Eigenbasis(const ReferenceElement& element, double penalty);

  /// modes = (Sᵀ ⊗ Sᵀ) values, for one component. The arrays may be the same.
  void to_modes(const Pack* values, Pack* modes) const;
  /// values = (S ⊗ S) modes
  void to_nodes(const Pack* modes, Pack* values) const;
  /// The same along one line.
  void line_to_nodes(const Pack* modes, Pack* values) const;

  int n;
  double penalty;
  // For each mode.
  std::vector<double> eigenvalues;
  std::vector<double> end_values;  ///< at ξ = 1
  std::vector<double> end_slopes;
  std::vector<double> integrals;
  /// Row k has mode k at the places that even_and_odd() gives the nodes.
  KernelMatrix halves;
};

}  // namespace coppice::plane
