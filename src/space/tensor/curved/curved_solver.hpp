#pragma once

#include "space/tensor/solvers/diffusion_solver.hpp"

namespace coppice::tensor {

/// Solves the systems of DiffusionSolver with the true metric of curved elements.
///
/// The solver takes flexible conjugate gradients, which DiffusionSolver preconditions with rough solves on
/// boxes of the elements' sizes. So the number of outer iterations depends on how the elements are sheared,
/// but not on how many there are.
template <int Dim>
class CurvedSolver {
 public:
  using System = typename DiffusionSolver<Dim>::System;

  CurvedSolver(const TensorGrid<Dim>& grid, const Boundaries<Dim>& boundaries,
               DiffusionSolver<Dim>& on_boxes);

  /// Does the work of DiffusionSolver::solve(), and is as conservative.
  int solve(const System& system, Field& b, FaceField& applied);

 private:
  /// How the boundary acts on one side of a batch.
  struct Closure {
    Mask inner;  ///< the face has a neighbour
    Mask held;
    Pack leak;
  };

  [[nodiscard]] Closure closure(const System& system, int batch, Side side) const;
  /// Sets `product_` to (𝓜 - step L) times `direction_`, and `flux_` to the fluxes of that.
  void multiply(const System& system);
  /// Sets the terms of the product that need only a batch's own gradient, and its halves of the outflows.
  void begin_product(const System& system, int batch);
  /// The sums of a·b over the active elements and over the leaves, on all ranks that hold a part of the
  /// level.
  [[nodiscard]] std::array<double, 2> dot(const Field& a, const Field& b) const;

  const TensorGrid<Dim>& grid_;
  const Boundaries<Dim>& boundaries_;
  DiffusionSolver<Dim>& on_boxes_;
  NeighbourEntries traces_;
  NeighbourEntries facing_halves_;

  // Each of these fields has one variable.
  Field solution_, residual_, preconditioned_, direction_, product_, halves_;
  FaceField flux_;
  // Scratch for one batch.
  AxisArrays<Dim> gradient_;
  std::vector<Pack> jumps_, at_side_;
};

}  // namespace coppice::tensor
