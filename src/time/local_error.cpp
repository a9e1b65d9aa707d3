#include "time/local_error.hpp"

namespace coppice {
namespace {

/// y = (1 - D_mm z)⁻¹ x
void damp(Slab& slab, int m, const Field& x, Field& y) {
  slab.layout().shape(y);
  const Pack* from = x.data();
  Pack* to = y.data();
  for_each_entry(slab.layout(),
                 [=](int k, int entry, Mass::OfBatch mass) { to[k] = mass.times(entry, from[k]); });
  slab.discretization.solve_linearized(m - 1, y, nullptr);
}

}  // namespace

void LocalError::estimate(Slab& slab) {
  const Layout& layout = slab.layout();
  const Collocation& rule = slab.collocation();
  layout.shape(rate_);
  slab.discretization.convection(0, slab.u[0], rate_);
  slab.discretization.add_diffusion(0, slab.u[0], rate_);
  slab.discretization.add_source(0, rate_);

  // The flux correction of a leaf is a part of its equation. Only its integrals from node to node are known,
  // so its rate at the start is the slope of their partial sums.
  double weight = 0;
  for (int m = slab.nodes(); slab.forced() && m > 0; --m)
    rate_.values.add_scaled((weight += rule.slope_at_start[m]) / slab.step(), slab.forcing[m]);

  // Only leaves count: the solution of a twig is dictated by its children.
  layout.shape(total);
  const double scale = rule.triangular(0, 0) / 2;
  for (int b = 0; b < layout.batches; ++b) {
    for (int k = 0; k < layout.entries(); ++k) {
      Pack slope(0);
      for (int m = 1; m <= slab.nodes(); ++m)
        slope += rule.slope_at_start[m] * (slab.u[m](b, k) - slab.u[0](b, k));
      total(b, k) =
          keep(layout.leaf[b], scale * (layout.mass[b].times(k, slope) - slab.step() * rate_.values(b, k)));
    }
  }
  slab.discretization.solve_linearized(0, total, nullptr);
  for (int m = 2; m <= slab.nodes(); ++m) {
    damp(slab, m, total, undamped);
    total.add_scaled(-1, undamped);
  }
  damp(slab, slab.nodes(), total, undamped);
}

}  // namespace coppice
