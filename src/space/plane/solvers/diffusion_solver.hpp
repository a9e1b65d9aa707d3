#pragma once

#include <array>
#include <optional>

#include "space/plane/solvers/eigenbasis.hpp"
#include "space/plane/terms/boundaries.hpp"

namespace coppice::plane {

/// Solves (𝓜 - step L) δ = b for one component, where L is the diffusion with one coefficient on each
/// element.
///
/// It takes conjugate gradients in the form of Chronopoulos and Gear, preconditioned by each element's own
/// block. They run in the Eigenbasis, where that block is diagonal and the rest couples only values and
/// slopes on the faces. So an iteration needs no product with a matrix.
class DiffusionSolver {
 public:
  struct System {
    double step;
    double penalty;             ///< μ over the grid's own
    const Field& coefficients;  ///< one entry
    int component;
    double share;  ///< of the first residual, the most that may be left
    double error;  ///< and on the leaves, in the L2 norm
  };

  DiffusionSolver(const PlaneGrid& grid, const Boundaries& boundaries)
      : grid_(grid), boundaries_(boundaries) {}

  /// Each element gets the total that the fluxes of δ give it, however rough the solve. Those go to
  /// `applied`. Returns the iterations.
  int solve(const System& system, Field& b, FaceField& applied);

 private:
  /// Sums over the level.
  struct Norms {
    Pack residual = Pack(0);   ///< r·z
    Pack on_leaves = Pack(0);  ///< its part there
    Pack of_means = Pack(0);   ///< the square of the constants that the balance would add
    Pack solution = Pack(0);   ///< its square
  };

  template <class Size>
  int iterate(Size n, Field& b, FaceField& applied);
  template <class Size>
  void start(Size n, int batch, const Pack* b, Norms& norms);
  /// Sets the values and the coefficient times the outward slopes of some modes, on all four faces.
  template <class Size>
  void set_traces(Size n, int batch, const Pack* modes);
  /// From the traces: what multiplies the value of a test function on a side, which is the outflow, and its
  /// outward slope.
  template <class Size>
  void face_terms(Size n, int batch, Side side, Pack* of_value, Pack* of_slope) const;
  /// Sets the face terms that the diagonal lacks, and returns their part in z·A z.
  template <class Size>
  Pack couple(Size n, int batch);
  template <class Size>
  void advance(Size n, int batch, double alpha, double beta, Norms& norms);
  template <class Size>
  void finish(Size n, int batch, Pack* delta, FaceField& applied);
  [[nodiscard]] Pack coefficient(int batch) const {
    return keep(grid_.active[batch], system_->coefficients(batch, 0));
  }

  const PlaneGrid& grid_;
  const Boundaries& boundaries_;
  std::optional<Eigenbasis> basis_;
  // Of the current solve.
  const System* system_ = nullptr;
  std::array<double, 2> scales_{};  // step (2 / h)² along each axis
  std::vector<double> diagonal_;    // of L for a unit coefficient
  Field vectors_;                   // at each mode z, p, A p and δ
  Field traces_;                    // for each side, n values and n slopes
  Field couplings_;                 // the same for the face terms, as sums and differences of opposite sides
  Field totals_;                    // of b
};

}  // namespace coppice::plane
