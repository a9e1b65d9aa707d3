#pragma once

#include <optional>
#include <vector>

#include "space/tensor/face_batches.hpp"
#include "space/tensor/terms/boundaries.hpp"

namespace coppice::tensor {

/// r_c = ∫ f·∇φ - ∮ f̂·n φ. Each line of nodes has the operator of one dimension, for the flux along the
/// normal of its axis. So a flux is over-integrated along its own axis only.
template <int Dim>
class Convection {
 public:
  /// The flux is over-integrated on the elements that `over_integrated` has at the time of each call.
  Convection(const Equation& equation, const TensorGrid<Dim>& grid, const Boundaries<Dim>& boundaries,
             const std::vector<Mask>& over_integrated);

  void evaluate(int node, const Field& u, Rate& rate);

 private:
  void follow_mesh();
  void integrate(int batch, double time, const Pack* u, bool over_integrated, Pack* r);
  /// Solves the Riemann problems of a batch of faces. Without a `node` of the step, the boundary lets u pass
  /// as it is.
  void solve_faces(int faces, std::optional<int> node, double time, const Field& u);
  /// Adds the fluxes through all sides of a batch of elements, after solving the faces that no earlier batch
  /// has needed.
  void add_faces(int batch, std::optional<int> node, double time, const Field& u, Rate& rate);
  /// Turns -∇·(v u) into -v·∇u.
  void add_compression(double time, const Field& u, Rate& rate);

  const Equation& equation_;
  const TensorGrid<Dim>& grid_;
  const Boundaries<Dim>& boundaries_;
  const std::vector<Mask>& over_integrated_;
  FaceBatches<Dim> faces_;
  NeighbourEntries of_faces_;        // where an element finds the fluxes of its faces
  std::vector<double> weights_;      // the quadrature weight of each entry of `of_faces_`
  std::vector<State<Dim>> origins_;  // of the batches of faces, if the flux uses the coordinates
  int version_ = -1;                 // the Grid::version that `faces_` belongs to
  std::array<ElementPoints<Dim>, Dim> quadrature_;
  std::array<ElementPoints<Dim>, Dim> on_face_;
  Field face_fluxes_;  // f̂·n, with a batch for each batch of faces

  // For add_compression(): r_c of the constant 1, and the version of the grid and the time that it holds for.
  Rate of_ones_;
  std::pair<int, double> of_ones_for_{-1, 0};
  // Scratch.
  Field ones_;
  std::vector<Pack> values_;
  std::vector<Pack> other_;
};

}  // namespace coppice::tensor
