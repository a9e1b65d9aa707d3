#include "space/line/terms/convection.hpp"

#include "fields/kernel.hpp"

namespace coppice::line {
namespace {

/// r_i = ∫ f φ_i' dξ + f̂ φ_i|_left - f̂ φ_i|_right, for all components of one batch.
template <class Points, class Quadrature>
void integrate(const MirrorMatrix<-1>& weak_derivative, Points n, Quadrature q, const Pack* flux,
               const FaceField& face_flux, int components, int batch, Pack* r) {
  for (int c = 0; c < components; ++c, r += n, flux += q) {
    multiply(weak_derivative, n, q, flux, r);
    r[0] += face_flux[c][batch];
    r[n - 1] -= right_of(face_flux, batch, c);
  }
}

template <class Points>
[[gnu::noinline]] void collocated(Points n, const Equation& equation, const LineGrid& grid, const Pack* u,
                                  double time, const FaceField& face_flux, int batch, Pack* r) {
  PointValues<Points, kMaxComponents> flux;
  equation.flux(n, u, grid.material.at_nodes(batch, time), flux.data());
  integrate(grid.element.weak_derivative, n, n, flux.data(), face_flux, grid.components, batch, r);
}

template <class Points>
[[gnu::noinline]] void over_integrated(Points n, const Equation& equation, const LineGrid& grid,
                                       const Pack* u, double time, const FaceField& face_flux, int batch,
                                       Pack* r) {
  const auto q = over_integration(n);
  PointValues<decltype(q), kMaxComponents> values;
  for (int c = 0; c < grid.components; ++c)
    multiply(grid.element.to_quadrature, q, n, u + c * n, values.data() + c * q);
  equation.flux(q, values.data(), grid.material.at_quadrature(batch, time), values.data());
  integrate(grid.element.weak_derivative_from_quadrature, n, q, values.data(), face_flux, grid.components,
            batch, r);
}

[[gnu::noinline]] void in_split_form(const Equation& equation, const LineGrid& grid, const Pack* u,
                                     const FaceField& face_flux, int batch, Pack* r) {
  PointValues<Variable<>, kMaxComponents> primitive;
  equation.to_primitive(grid.n, u, primitive.data());
  std::fill_n(r, grid.entries(), Pack(0));
  equation.add_flux_differences({}, lines_along(grid, 0), primitive.data(), Pack(1), r);
  for (int c = 0; c < grid.components; ++c, r += grid.n) {
    r[0] += face_flux[c][batch];
    r[grid.degree] -= right_of(face_flux, batch, c);
  }
}

/// Makes each element's terms add up to the difference of its two fluxes, with the rounding error of that
/// difference rather than of the fluxes themselves. The pressure of a slow gas dwarfs its momentum, and a
/// long step would show the rounding error of the pressure.
template <class Points>
void sum_exactly(Points n, int components, Rate& rate) {
  for (int b = 0; b < rate.values.batches(); ++b) {
    for (int c = 0; c < components; ++c) {
      Pack* r = rate.values[b] + c * n;
      Pack rest = rate.flux[c][b] - right_of(rate.flux, b, c);
      for (int i = 1; i < n; ++i) rest -= r[i];
      r[0] = rest;
    }
  }
}

}  // namespace

void Convection::evaluate(int node, const Field& u, Rate& rate) {
  if (!equation_.traits().has_flux) return rate.clear();
  const double time = boundaries_.time(node);
  boundaries_.gather_states(node, u, traces_);
  if (grid_.produces) rate.flux.fill(0);
  equation_.face_flux(grid_.face_batches, traces_.minus.data(), traces_.plus.data(),
                      grid_.material.at_faces(time), rate.flux.data());
  boundaries_.close_walls(rate.flux);
  if (grid_.material.section) {
    integrate_in_section(time, u, rate);
  } else {
    integrate_without_section(time, u, rate);
  }
}

/// An over-integrated flux is projected to the nodes first, which leaves its planar terms as they are.
void Convection::integrate_in_section(double time, const Field& u, Rate& rate) {
  const CrossSection& section = *grid_.material.section;
  const Variable<> n{grid_.points};
  const auto q = over_integration(n);
  scale_rows(rate.flux, grid_.components, section.open_area);
  PointValues<Variable<>, kMaxComponents> flux;
  PointValues<decltype(q), kMaxComponents> fine;
  for (int b = 0; b < grid_.batches; ++b) {
    const Mask wanted = forms_.over_integrated[b];
    if (!xsimd::all(wanted)) equation_.flux(n, u[b], grid_.material.at_nodes(b, time), flux.data());
    if (xsimd::any(wanted)) {
      for (int c = 0; c < grid_.components; ++c)
        multiply(grid_.element.to_quadrature, q, n, u[b] + c * n, &fine[c * q]);
      equation_.flux(q, fine.data(), grid_.material.at_quadrature(b, time), fine.data());
      for (int c = 0; c < grid_.components; ++c) {
        multiply(grid_.element.from_quadrature, n, q, &fine[c * q], &fine[c * q]);
        for (int i = 0; i < n; ++i) flux[c * n + i] = select(wanted, fine[c * q + i], flux[c * n + i]);
      }
    }
    for (int c = 0; c < grid_.components; ++c) {
      Pack* r = rate.values[b] + c * n;
      const Pack made = section.divergence(b, parity_of_flux(equation_, c), &flux[c * n], r);
      if (grid_.produces) rate.flux(grid_.production_row(c), b) = made;
      r[0] += rate.flux(c, b);
      r[n - 1] -= right_of(rate.flux, b, c);
    }
  }
}

void Convection::integrate_without_section(double time, const Field& u, Rate& rate) {
  with_points(grid_.points, [&](auto n) {
    for (int b = 0; b < grid_.batches; ++b) {
      PointValues<decltype(n), kMaxComponents> scratch;
      forms_.apply(
          b, grid_.active[b], grid_.entries(),
          [&](Pack* r) { collocated(n, equation_, grid_, u[b], time, rate.flux, b, r); },
          [&](Pack* r) { over_integrated(n, equation_, grid_, u[b], time, rate.flux, b, r); },
          [&](Pack* r) { in_split_form(equation_, grid_, u[b], rate.flux, b, r); }, rate.values[b],
          scratch.data());
    }
    if (grid_.mesh.number == kLeaves) sum_exactly(n, grid_.components, rate);
  });
}

}  // namespace coppice::line
