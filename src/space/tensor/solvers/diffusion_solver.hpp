#pragma once

#include <array>
#include <optional>
#include <vector>

#include "space/tensor/solvers/eigenbasis.hpp"
#include "space/tensor/terms/boundaries.hpp"

namespace coppice::tensor {

/// Solves (𝓜 - step L) δ = b for one component, where L is the diffusion with one coefficient on each
/// element. It takes a curved element for a box of its mean size, and then only serves CurvedSolver.
///
/// The solver takes conjugate gradients by their three-term recurrence, preconditioned by a block for each
/// element. The iteration runs in the Eigenbasis, where that block is diagonal and the rest couples only
/// values and slopes on the faces. So an iteration needs no product with a matrix. Its sums involve only the
/// ranks that hold a part of the level.
template <int Dim>
class DiffusionSolver {
 public:
  struct System {
    double step;
    double penalty;             ///< μ over P (P + 1) / h
    const Field& coefficients;  ///< the diffusivity, with one entry for each element
    int component;
    double relative_error;  ///< the allowed error relative to the solution, in the energy norm
    double error;           ///< the allowed error on the leaves, in the L2 norm

    /// The preconditioned residual r·z on the leaves that is small enough, given the first one of the whole
    /// level.
    [[nodiscard]] double enough_on_leaves(double first) const {
      /// A large correction is followed by more sweeps, which damp what its solve has left. So the solve may
      /// exceed the allowed error by the factor (size of the correction / allowed error) to this power.
      constexpr double kEasing = 0.1;
      /// Rounding keeps the squared residual from falling below this fraction of its first value.
      constexpr double kMinResidual = 1e-28;
      return std::max(error * error * std::pow(std::max(first / (error * error), 1.0), kEasing),
                      kMinResidual * first);
    }
  };

  DiffusionSolver(const TensorGrid<Dim>& grid, const Boundaries<Dim>& boundaries);

  /// Replaces the component of b by δ, and adds the fluxes of δ to `applied`. However inexact the solve, it
  /// is conservative: a constant is added on each element so that its total matches these fluxes. Returns the
  /// number of iterations.
  int solve(const System& system, Field& b, FaceField& applied);

  // The parts of solve(). The system must outlive them. `first` is the entry of b at which its values begin.
  void set_up(const System& system);
  /// Computes δ, and returns the number of iterations.
  int approximate(const Field& b, int first);
  /// Writes δ of a batch, without the constant.
  void read_solution(int batch, Pack* delta) const { basis_->to_nodes((*solution_)[batch], delta); }
  void finish(Field& b, int first, FaceField& applied);

  /// The faces on one side of a batch that count as a boundary with a held value. Across a rotation, the
  /// components of a vector are coupled, which one system cannot express.
  [[nodiscard]] Mask cut_faces(int batch, Side side) const;

 private:
  /// r·z, for the preconditioned residual z.
  struct Norms {
    Pack residual = Pack(0);
    Pack on_leaves = Pack(0);
  };

  /// The terms of one side. Let v be a value there and w its outward slope times the conductance κ, and let
  /// v' and w' be those beyond. Then κ jump(v, v') multiplies the outward slope of a test function, and
  /// outflow() its value.
  struct Face {
    Pack penalty, penalty_beyond;
    Pack weight, weight_beyond;

    [[nodiscard]] Pack outflow(const Pack& v, const Pack& w, const Pack& v_beyond,
                               const Pack& w_beyond) const {
      return penalty * v - weight * w + (weight_beyond * w_beyond - penalty_beyond * v_beyond);
    }
    [[nodiscard]] Pack jump(const Pack& v, const Pack& v_beyond) const {
      return weight_beyond * v_beyond - weight * v;
    }
  };

  /// The sums of two packs over all lanes, and over the ranks that hold a part of the level.
  [[nodiscard]] std::array<double, 2> sums_of(const Pack& first, const Pack& second) const {
    std::array sums{lane_sum(first), lane_sum(second)};
    return grid_.mesh.holders.sum(sums), sums;
  }
  [[nodiscard]] double sum_of(const Pack& pack) const { return grid_.mesh.holders.sum(lane_sum(pack)); }

  void invert_diagonals();
  [[nodiscard]] Face face(int batch, Side side) const;
  /// Whether the constants that finish() would add for conservation are small beside the solution after
  /// `done` iterations.
  [[nodiscard]] bool means_are_settled(int done) const;
  template <class Size>
  int iterate(Size n, const Field& b, int first);
  template <class Size>
  void start(Size n, int batch, const Pack* b, Norms& norms);
  /// Sets v and w on all sides, from the modes of an element.
  template <class Size>
  void set_traces(Size n, int batch, const Pack* modes);
  /// Sets the v and w that the stand-ins of a batch of mortars must have.
  void transfer_traces(int mortars, const Pack* faces, Pack* seen);
  template <std::size_t Size, class Body>
  void exchange_traces(const char (&label)[Size], const Body& body) {
    grid_.exchange_for_batches(
        traces_, facing_traces_, label, grid_.active_batches,
        [&](int mortars, const Pack* faces, Pack* seen) {
          return transfer_traces(mortars, faces, seen), true;
        },
        body);
  }
  /// Sets the face terms that the diagonal lacks, and returns their part in z·A z.
  template <class Size>
  Pack couple(Size n, int batch);
  /// x ← ρ (x + γ z) + (1 - ρ) x_before, and the residual alike.
  template <class Size>
  void advance(Size n, int batch, int done, double gamma, double rho, Norms& norms);
  void finish_batch(int batch, const Pack* modes, Pack* delta, FaceField& applied);

  /// κ = step ν J (2 / h)² along an axis, or 0 on an element that is not active.
  [[nodiscard]] Pack conductance(int batch, int axis) const {
    return keep(grid_.active[batch], conductances_(batch, axis));
  }
  [[nodiscard]] const Pack* inverse_diagonal(int batch) const {
    return inverse_diagonals_[shares_diagonals_ ? grid_.shape_of(batch) : batch];
  }
  [[nodiscard]] bool holds_faces() const { return basis_->penalty > 0; }

  const TensorGrid<Dim>& grid_;
  const Boundaries<Dim>& boundaries_;
  std::array<std::optional<Eigenbasis<Dim>>, 2> bases_;   // with open faces, and with held ones
  std::array<std::optional<Halvings<Dim>>, 2> halvings_;  // in each of these bases
  std::vector<Pack> preconditioned_;                      // z of one batch
  std::vector<Pack> zeros_;                               // stand for the iterates before the first
  std::vector<Pack> halves_;                              // of the outflows at one batch of mortars
  NeighbourEntries facing_conductance_;
  NeighbourEntries facing_traces_;

  // The state of the current solve.
  const System* system_ = nullptr;
  const Eigenbasis<Dim>* basis_ = nullptr;
  double penalty_ = 0;                            // μ h / 2
  Field conductances_;                            // along each axis
  std::vector<std::array<Face, 2 * Dim>> faces_;  // of each batch
  bool shares_diagonals_ = false;                 // all elements have the same coefficient
  Field inverse_diagonals_;                       // for each batch, or for each shape if they are shared
  Field mortar_penalties_;                        // μ κ / 2 of each face of each batch of mortars
  std::array<Field, 2> residuals_;   // the modes of r after an even and an odd number of iterations
  std::array<Field, 2> solutions_;   // the modes of δ, likewise
  const Field* solution_ = nullptr;  // the modes of δ after the last iteration
  Field traces_;                     // for each side, the modes of v and then those of w
  Field couplings_;  // the face terms, ordered like `traces_`, as sums and differences of opposite sides
  Field totals_;     // the sum of b on each element
};

}  // namespace coppice::tensor
