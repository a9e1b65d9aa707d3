#pragma once

#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// The normals, the areas and the points of batches of curved faces, as their Riemann problems need them.
template <int Dim>
class CurvedFaces {
 public:
  /// Only `with_points` do the faces have coordinates.
  CurvedFaces(const TensorGrid<Dim>& grid, bool with_points) : grid_(grid), with_points_(with_points) {}

  /// Makes room for this many batches.
  void resize(int batches);
  /// Sets a batch to one side of some cells.
  void set(int batch, const Cells& cells, Side side);

  /// Solves the Riemann problems of a batch along its side's axis, and multiplies their fluxes by the areas.
  void solve(int batch, const Equation& equation, double time, const Pack* left, const Pack* right,
             Pack* flux) const;

 private:
  /// The arrays of a batch, each with an entry for every face point.
  enum Array : int {
    kNormals = 0,
    kAreas = Dim,
    kPoints,
    kLeftRegion = kPoints + Dim,
    kRightRegion,
    kArrays
  };

  void set_points(int batch, const Cells& cells, Side side);

  const TensorGrid<Dim>& grid_;
  bool with_points_;
  Field terms_;
};

}  // namespace coppice::tensor
