#pragma once

#include <array>
#include <span>
#include <vector>

#include "basis/reference_element.hpp"
#include "geometry/mappings.hpp"
#include "space/tensor/metric.hpp"

namespace coppice::tensor {

/// The part of a block that each lane of a batch covers.
using Cells = std::array<BlockCell, kLanes>;

/// Computes the metric terms of curved elements from the polynomials of their blocks, a batch at a time.
///
/// The exact terms are polynomials, often of a higher degree than the solution. They are reduced to the nodes
/// so that three things hold to round-off, for any degrees of the mapping and of the solution:
///
/// - The mass of a node is the exact integral of its polynomial. So every level has the same volume, and
///   interpolation to children keeps the totals.
/// - The vector J∇ξ on a face is the L2 projection of the exact one. Both elements at a face then have the
///   same vector, and a mortar projects the vectors of the fine faces onto that of the coarse face.
/// - The vectors within an element have a discrete divergence of 0 together with those on its faces.
///
/// The last two keep a constant state constant on any forest. docs/method_tensor.md has the formulas.
template <int Dim>
class CellMapper {
 public:
  /// Points keep the distance `resolution` from the faces of their element.
  CellMapper(const Mappings& mappings, const ReferenceElement& element, double resolution)
      : mappings_(mappings), element_(element), n_(element.rule.size()), resolution_(resolution) {}

  /// Chooses the cells for the calls below.
  void select(const Cells& cells);

  /// Writes J at the nodes, and the coordinates of J∇ξ_a at the nodes for each axis a in turn.
  void map_volume(Pack* jacobian, Pack* vectors);
  /// Writes the coordinates of J∇ξ_a on one side across the axis a.
  void map_side(Side side, Pack* vectors);
  /// Writes the coordinates of the lattice of these reference coordinates, one array for each. With a `side`,
  /// the lattice lies on that side.
  void map_points(std::span<const double> xi, std::optional<Side> side, Pack* coordinates);

 private:
  /// The matrices that take the samples of a polynomial along one axis to the nodes.
  struct Reduction {
    std::vector<double> samples;  ///< their reference coordinates
    KernelMatrix lumped;          ///< for J
    KernelMatrix across;          ///< for a vector J∇ξ_a along another axis
    KernelMatrix along;           ///< along the axis a
  };

  const Reduction& reduction();
  void set_lattice(std::span<const double> xi, std::optional<Side> side, bool with_inset);
  /// Sets `exact_` to one coordinate of J∇ξ_a at the points of the lattice.
  void sample_vector(int axis, int coordinate);
  /// Applies `matrix(axis)` to `exact_` along each axis for which it is not null.
  template <class MatrixOf>
  void reduce(MatrixOf matrix);
  void keep_positive(const Pack& lowest, Pack* jacobian) const;

  const Mappings& mappings_;
  const ReferenceElement& element_;
  int n_;
  double resolution_;
  std::array<Reduction, kMaxDegreeOfMapping + 1>
      reductions_;  // by the degree of the mapping; made at first use

  // The selected cells.
  int degree_ = 1;  // the highest of their blocks
  std::vector<Pack> coefficients_;
  State<Dim> lows_, lengths_;  // in fractions of the blocks
  // Scratch.
  MappedLattice<Pack> lattice_;
  std::vector<Pack> exact_, turned_, samples_of_jacobian_;
};

}  // namespace coppice::tensor
