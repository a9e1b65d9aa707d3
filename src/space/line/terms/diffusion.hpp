#pragma once

#include "space/line/terms/diffusivity.hpp"

namespace coppice::line {

/// The symmetric interior penalty form of (A u_x)_x, for a diffusivity A. A cross-section weights it as it
/// does any flux.
class Diffusion {
 public:
  /// Passed in place of a node, this asks for zero boundary data.
  static constexpr int kHomogeneous = -1;

  Diffusion(const LineGrid& grid, const Boundaries& boundaries) : grid_(grid), boundaries_(boundaries) {}

  /// Adds the operator, applied to u with the boundary data of `node`, to `rate`.
  void add(const Diffusivity& a, int node, const Field& u, Rate& rate);

 private:
  void find_jumps(const Diffusivity& a, int node, const Field& u);
  void set_outer_fluxes(const Diffusivity& a, int node, const Field& u);
  template <bool WithMeans>
  void add_face_fluxes(const Diffusivity& a, Rate& rate);

  const LineGrid& grid_;
  const Boundaries& boundaries_;
  Traces values_;
  Traces fluxes_;    // q = A u_x
  FaceField jumps_;  // u_left - u_right
};

}  // namespace coppice::line
