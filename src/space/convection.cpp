#include "space/convection.hpp"

#include "space/kernel.hpp"

namespace coppice {
namespace {

/// r_i = ∫ f φ_i' dξ + f̂ φ_i|_left - f̂ φ_i|_right, for all components of one batch.
template <class Points, class Quadrature>
void integrate(const MirrorMatrix<-1>& weak_derivative, Points n, Quadrature q, int components,
               const Pack* flux, int batch, Rate& rate) {
  Pack* r = rate.values[batch];
  for (int c = 0; c < components; ++c, r += n, flux += q) {
    multiply(weak_derivative, n, q, flux, r);
    r[0] += rate.flux[c][batch];
    r[n - 1] -= rate.flux.right_of(batch, c);
  }
}

template <class Points>
[[gnu::noinline]] void collocated(Points n, const Equation& equation, const Grid& grid, const Field& u,
                                  Rate& rate) {
  PointValues<Points, kMaxComponents> flux;
  for (int b = 0; b < grid.batches; ++b) {
    equation.flux(n, u[b], flux.data());
    integrate(grid.element.weak_derivative, n, n, grid.components, flux.data(), b, rate);
  }
}

template <class Points>
[[gnu::noinline]] void over_integrated(Points n, const Equation& equation, const Grid& grid, const Field& u,
                                       Rate& rate) {
  const auto q = over_integration(n);
  PointValues<decltype(q), kMaxComponents> values;
  for (int b = 0; b < grid.batches; ++b) {
    for (int c = 0; c < grid.components; ++c) {
      multiply(grid.element.to_quadrature, q, n, u[b] + c * n, values.data() + c * q);
    }
    equation.flux(q, values.data(), values.data());
    integrate(grid.element.weak_derivative_from_quadrature, n, q, grid.components, values.data(), b, rate);
  }
}

}  // namespace

void Convection::evaluate(int node, const Field& u, Rate& rate) {
  traces_.gather(grid_, u);
  boundaries_.set_outer_states(node, u, traces_);
  equation_.face_flux(grid_.face_batches, traces_.minus.data(), traces_.plus.data(), rate.flux.data());
  boundaries_.close_walls(rate.flux);
  with_points(grid_.points, [&](auto n) {
    if (over_integrate_) {
      over_integrated(n, equation_, grid_, u, rate);
    } else {
      collocated(n, equation_, grid_, u, rate);
    }
  });
}

}  // namespace coppice
