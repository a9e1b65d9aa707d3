#pragma once

#include <vector>

#include "space/plane/places.hpp"
#include "space/plane/terms/boundaries.hpp"

namespace coppice::plane {

/// r_d by symmetric interior penalty, for any flux F(u, ∇u) that is linear in the gradient.
///
/// On Lobatto nodes the symmetric term is a change of the gradient at the faces by the jump j there, and the
/// penalty is one too: each side of a face gives half of its flux, as F(u, ∇u - μ j n)·n.
class Diffusion {
 public:
  Diffusion(const Problem& problem, const PlaneGrid& grid, const Boundaries& boundaries);

  /// Adds r_d, with a `further` diffusivity for all components. `penalty` is μ over the grid's own.
  void add(int node, const Field& u, double further, double penalty, Rate& rate);

 private:
  /// Replaces a gradient at some points by F.
  void to_flux(int count, const Pack* u, PointPacks at, double shared, Pack* x, Pack* y);
  /// Sets the jumps and the halves of the fluxes on both faces across an axis.
  void meet_neighbours(int node, const Field& u, int batch, int axis, double shared, double penalty);
  void add_volume(int node, const Field& u, int batch, double shared, Pack* r);
  void add_faces(int batch, Rate& rate) const;

  const Equation& equation_;
  const PlaneGrid& grid_;
  const Boundaries& boundaries_;
  Places nodes_;
  std::array<Places, 2> faces_;
  /// For each axis, component, side and node of that: what the element sends out through it.
  Field halves_;
  FaceEntries halves_on_faces_;
  // Scratch for one batch, by axis. The jumps are in the order of `halves_`.
  std::array<std::vector<Pack>, 2> gradient_;
  std::array<std::vector<Pack>, 2> jumps_;
  std::vector<Pack> on_faces_;
  std::vector<Pack> matrix_;
};

}  // namespace coppice::plane
