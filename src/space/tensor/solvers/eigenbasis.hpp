#pragma once

#include <array>
#include <vector>

#include "basis/reference_element.hpp"
#include "coppice/pack.hpp"

namespace coppice::tensor {

/// The modes that make the diffusion of one element diagonal, after Lynch, Rice and Thomas.
///
/// On the reference interval they are the columns of S, with Sᵀ W S = 1 and Sᵀ B S = Λ for the weights W. B
/// is the stiffness matrix, with the terms that the element's own values add on both faces if there is a
/// penalty. The even modes come first.
template <int Dim>
struct Eigenbasis {
  /// `penalty` is μ h / 2, or 0 for no terms on the faces.
  Eigenbasis(const ReferenceElement& element, double penalty);

  /// Applies Sᵀ along every axis of one component. The arrays may be the same.
  void to_modes(const Pack* values, Pack* modes) const;
  /// Applies S along every axis.
  void to_nodes(const Pack* modes, Pack* values) const;
  /// Applies S along the axes of a side, in place.
  void side_to_nodes(Pack* values) const;

  int n;
  double penalty;
  // The next four members have an entry for each mode.
  std::vector<double> eigenvalues;
  std::vector<double> end_values;  ///< at ξ = 1
  std::vector<double> end_slopes;
  std::vector<double> integrals;
  /// The integrals of the products of modes on a side, in the order of the face points.
  std::vector<double> side_integrals;
  /// The eigenvalue along each axis, for each product of modes in an element.
  std::vector<std::array<double, Dim>> spectrum;
  /// Row k has the values of mode k on half of the nodes, in the layout of even_and_odd().
  KernelMatrix halves;
  KernelMatrix at_nodes;  ///< row k has the values of mode k at all nodes
};

}  // namespace coppice::tensor
