#include "space/tensor/solvers/element_solver.hpp"

#include <algorithm>
#include <numeric>

#include "space/shared/capturing.hpp"

namespace coppice::tensor {

/// A curved element is solved as a box, scaled on both sides so that the mass is its own. A constant restores
/// its total.
template <int Dim>
void ElementSolver<Dim>::solve(double step, const Field& viscosity, Field& b) {
  if (!basis_) basis_.emplace(grid_.element, 0);
  const double stiffest = std::ranges::max(basis_->eigenvalues);
  const int points = grid_.points;
  factors_.resize(2 * static_cast<std::size_t>(points));
  Pack* inverse_mass = factors_.data();
  Pack* of_modes = inverse_mass + points;

  for_each_batch("solve_elements", grid_.active_batches, [&](int batch) {
    const Metric<Dim>& metric = grid_.metric(batch);
    for (int k = 0; (batch == 0 || grid_.shape_of(batch) != grid_.shape_of(batch - 1)) && k < points; ++k)
      inverse_mass[k] = grid_.mass[batch].solve(k, Pack(1));
    State<Dim> rates;
    for (int axis = 0; axis < Dim; ++axis) rates[axis] = step * metric.scales[axis] * metric.scales[axis];
    const Pack total_rate = std::accumulate(rates.begin(), rates.end(), Pack(0));
    const Pack max_explicit = kMaxExplicitViscosity / (stiffest * total_rate);

    const Mask active = grid_.active[batch];
    const Pack excess = keep(active, max(viscosity(batch, 0) - max_explicit, Pack(0)));
    const bool stiff = xsimd::any(excess > Pack(0));
    for (int k = 0; stiff && k < points; ++k) {
      const Pack rate = std::inner_product(rates.begin(), rates.end(), basis_->spectrum[k].begin(), Pack(0));
      of_modes[k] = 1.0 / (metric.jacobian * (1.0 + excess * rate));
    }
    const Pack* factors = stiff ? of_modes : inverse_mass;
    for (Pack *values = b[batch], *end = values + grid_.entries(); values < end; values += points) {
      const Pack total = stiff && grid_.curved ? std::reduce(values, values + points, Pack(0)) : Pack(0);
      const auto scale = [&] {
        for (int k = 0; stiff && grid_.curved && k < points; ++k)
          values[k] *= sqrt(metric.jacobian * grid_.curved->inverse_jacobian(batch)[k]);
      };
      scale();
      if (stiff) basis_->to_modes(values, values);
      for (int k = 0; k < points; ++k) values[k] = keep(active, factors[k] * values[k]);
      if (stiff) basis_->to_nodes(values, values);
      scale();
      if (!stiff || !grid_.curved) continue;
      const Mass::OfBatch mass = grid_.mass[batch];
      const Pack shift = keep(active, mass.spread(0, total - mass.integral(0, points, values)));
      for (int k = 0; k < points; ++k) values[k] += shift;
    }
  });
}

template class ElementSolver<2>;
template class ElementSolver<3>;

}  // namespace coppice::tensor
