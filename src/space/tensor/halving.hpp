#pragma once

#include "basis/reference_element.hpp"
#include "coppice/pack.hpp"

namespace coppice::tensor {

/// A linear map between a polynomial on an interval and those on its two halves, applied along every axis of
/// a face.
///
/// The map of the upper half is the mirror image of that of the lower half. In a basis of even and odd
/// functions, mirroring only changes signs, so one product serves both halves.
template <int Dim>
struct Halving {
  /// The blocks of the 2^(Dim - 1) fine faces lie `stride` apart, and bit k of a block's number tells its
  /// half along the k-th axis. Each block has `count` numbers, which are whole polynomials.
  void to_fine(int count, const Pack* coarse, Pack* fine, int stride) const;
  /// Sums the results of all fine faces.
  void to_coarse(int count, const Pack* fine, int stride, Pack* coarse) const;

  KernelMatrix lower;  ///< for the lower half, in a basis whose even functions come first
  bool at_nodes;  ///< the numbers are values at the nodes, and even_and_odd() takes them to that basis and
                  ///< back
};

/// The maps of a mortar.
template <int Dim>
struct Halvings {
  /// For values at the nodes.
  explicit Halvings(const Rule& rule);
  /// For the coefficients of another basis. The rows of `functions` are its functions at the nodes, the even
  /// ones first. They must be orthonormal under the rule.
  Halvings(const Rule& rule, const KernelMatrix& functions);

  Halving<Dim> interpolation;  ///< to the halves
  Halving<Dim> projection;     ///< the exact L2 projection from the halves
  // Loads, which are integrals against the test functions, move by the transposes.
  Halving<Dim> loads_to_fine;
  Halving<Dim> loads_to_coarse;
};

}  // namespace coppice::tensor
