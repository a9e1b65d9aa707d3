#pragma once

#include <array>
#include <optional>

#include "space/plane/solvers/eigenbasis.hpp"
#include "space/plane/terms/boundaries.hpp"

namespace coppice::plane {

/// Solves (𝓜 - step L) δ = b for one component, where L is the diffusion with one coefficient on each
/// element.
///
/// It takes conjugate gradients by their three-term recurrence, preconditioned by a block for each element.
/// They run in the Eigenbasis, where that block is diagonal and the rest couples only values and slopes on
/// the faces. So an iteration needs no product with a matrix. Its sums involve only the ranks that hold a
/// part of the level.
class DiffusionSolver {
 public:
  struct System {
    double step;
    double penalty;             ///< μ over the grid's own
    const Field& coefficients;  ///< one entry
    int component;
    double fraction;  ///< the error that may be left, over the solution, in the norm of the system
    double error;     ///< and that on the leaves, in the L2 norm
  };

  DiffusionSolver(const PlaneGrid& grid, const Boundaries& boundaries)
      : grid_(grid),
        boundaries_(boundaries),
        preconditioned_(grid.points),
        zeros_(grid.points, Pack(0)),
        traces_on_faces_(face_entries(2 * grid.n, [&](Side side, int k) { return 2 * grid.n * side + k; })) {}

  /// Each element gets the total that the fluxes of δ give it, however rough the solve. Those go to
  /// `applied`. Returns the iterations.
  int solve(const System& system, Field& b, FaceField& applied);

 private:
  /// r·z, for the preconditioned residual z.
  struct Norms {
    Pack residual = Pack(0);
    Pack on_leaves = Pack(0);
  };

  /// The terms of one side. With the value v and the trace w of the slope, and v' and w' beyond,
  ///   penalty v - penalty' v' - share w + share' w'
  /// is the outflow, and a (share' v' - share v) multiplies the outward slope of a test function.
  struct Face {
    Pack penalty, penalty_beyond;
    Pack fraction, share_beyond;
  };

  /// The sums of all lanes on all ranks.
  [[nodiscard]] std::array<double, 2> sums_of(const Pack& first, const Pack& second) const {
    std::array sums{lane_sum(first), lane_sum(second)};
    return grid_.level.holders.sum(sums), sums;
  }
  [[nodiscard]] double sum_of(const Pack& pack) const { return grid_.level.holders.sum(lane_sum(pack)); }
  /// Chooses the basis, and inverts the diagonal.
  void set_up(const System& system);
  [[nodiscard]] Face face(int batch, Side side) const;
  /// Whether the constants that the balance would add are small beside the solution after these iterations.
  [[nodiscard]] bool means_are_settled(int done) const;

  template <class Size>
  int iterate(Size n, Field& b, FaceField& applied);
  template <class Size>
  void start(Size n, int batch, const Pack* b, Norms& norms);
  /// Sets the values and the coefficient times the outward slopes of some modes, on all four faces.
  template <class Size>
  void set_traces(Size n, int batch, const Pack* modes);
  /// Sets the face terms that the diagonal lacks, and returns their part in z·A z.
  template <class Size>
  Pack couple(Size n, int batch);
  /// x ← ρ (x + γ z) + (1 - ρ) x_before, and the residual alike.
  template <class Size>
  void advance(Size n, int batch, int done, double gamma, double rho, Norms& norms);
  void finish(int batch, const Pack* modes, Pack* delta, FaceField& applied);

  [[nodiscard]] Pack coefficient(int batch) const {
    return keep(grid_.active[batch], system_->coefficients(batch, 0));
  }
  [[nodiscard]] const Pack* inverse_diagonal(int batch) const {
    return inverse_diagonals_[std::min(batch, inverse_diagonals_.batches() - 1)];
  }
  [[nodiscard]] bool holds_faces() const { return basis_->penalty > 0; }

  const PlaneGrid& grid_;
  const Boundaries& boundaries_;
  std::array<std::optional<Eigenbasis>, 2> bases_;  // with open faces, and with held ones
  std::vector<Pack> preconditioned_;                // z of one batch
  std::vector<Pack> zeros_;                         // stand for the iterates before the first
  FaceEntries traces_on_faces_;
  // Of the current solve.
  const System* system_ = nullptr;
  const Eigenbasis* basis_ = nullptr;
  double penalty_ = 0;                      // μ h / 2
  std::array<double, 2> scales_{};          // step (2 / h)² along each axis
  std::vector<std::array<Face, 4>> faces_;  // of each batch
  Field inverse_diagonals_;                 // a single batch if all elements have the same coefficient
  std::array<Field, 2> residuals_;          // the modes of r after an even and an odd number of iterations
  std::array<Field, 2> solutions_;          // and those of δ
  Field traces_;                            // for each side, n values and n slopes
  Field couplings_;  // the same for the face terms, as sums and differences of opposite sides
  Field totals_;     // of b
};

}  // namespace coppice::plane
