#pragma once

#include <vector>

#include "space/tensor/terms/boundaries.hpp"

namespace coppice::tensor {

/// r_d by symmetric interior penalty, for any flux F(u, ∇u) that is linear in the gradient.
///
/// On Lobatto nodes the symmetric term and the penalty both amount to correcting the gradient at a face by a
/// multiple of the jump j there. So each side of a face gives half of the face's flux, as F(u, ∇u - μ j n)·n
/// with its own state.
template <int Dim>
class Diffusion {
 public:
  Diffusion(const Equation& equation, const TensorGrid<Dim>& grid, const Boundaries<Dim>& boundaries);

  /// Adds r_d, with a `further` diffusivity for all components. `penalty` is μ over P (P + 1) / h.
  void add(int node, const Field& u, double further, double penalty, Rate& rate);

 private:
  using Slopes = std::array<Pack*, Dim>;

  /// Whether F along a normal is more than the `shared_` diffusivity times the slope along that axis.
  [[nodiscard]] bool couples_axes(int batch) const {
    return equation_.traits().has_diffusion_matrix || !grid_.metric(batch).is_cartesian;
  }
  /// Replaces the slopes along the reference axes at some points by F along their normals.
  void to_flux(int batch, int count, const Pack* u, const PointPacks& at, const Slopes& slopes);
  void apply_matrix(int count, const Pack* u, const PointPacks& at, const Slopes& gradient);
  /// Sets the jumps and the halves of the fluxes on both sides across an axis.
  void meet_neighbours(int node, const Field& u, int batch, int axis, double penalty);
  /// On a sheared element, adds `sign` times the contribution of the slopes along a side to the normal slope.
  void add_shear(int batch, int axis, double sign, const Slopes& slopes) const;
  void add_volume(int node, const Field& u, int batch, Pack* r);
  void add_faces(int batch, Rate& rate);

  const Equation& equation_;
  const TensorGrid<Dim>& grid_;
  const Boundaries<Dim>& boundaries_;
  std::array<ElementPoints<Dim>, Dim> on_sides_;  // each side of a face has its own diffusivity
  double shared_ = 0;                             // the diffusivity of all components, in the current call
  /// Each element's half of the outflow through its sides, ordered by axis, component, side and face point.
  Field halves_;
  NeighbourEntries facing_halves_;

  // Scratch for one batch.
  std::array<std::vector<Pack>, Dim> slopes_;
  std::array<std::vector<Pack>, Dim> jumps_;  // in the order of `halves_`
  std::vector<Pack> at_sides_;
  std::vector<Pack> traces_;
  std::vector<Pack> matrix_;
};

}  // namespace coppice::tensor
