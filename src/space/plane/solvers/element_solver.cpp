#include "space/plane/solvers/element_solver.hpp"

#include <algorithm>

#include "fields/launch.hpp"
#include "space/shared/capturing.hpp"

namespace coppice::plane {

void ElementSolver::solve(double step, const Field& viscosity, Field& b) {
  if (!basis_) basis_.emplace(grid_.element, 0);
  const std::vector<double>& eigenvalues = basis_->eigenvalues;
  const double along_x = step * grid_.metric(0) * grid_.metric(0);
  const double along_y = step * grid_.metric(1) * grid_.metric(1);
  const double max_explicit = kMaxExplicitViscosity / ((along_x + along_y) * std::ranges::max(eigenvalues));
  const int points = grid_.points;
  factors_.resize(2 * static_cast<std::size_t>(points));
  Pack* inverse_mass = factors_.data();
  Pack* of_modes = inverse_mass + points;
  for (int k = 0; k < points; ++k) inverse_mass[k] = grid_.mass[0].solve(k, Pack(1));

  for_each_batch("solve_elements", grid_.active_batches, [&](int batch) {
    const Mask active = grid_.active[batch];
    const Pack excess = keep(active, max(viscosity(batch, 0) - max_explicit, Pack(0)));
    const bool stiff = xsimd::any(excess > Pack(0));
    for (int k = 0; stiff && k < points; ++k)
      of_modes[k] =
          (4 / grid_.cell) /
          (1.0 + excess * (along_x * eigenvalues[k % grid_.n] + along_y * eigenvalues[k / grid_.n]));
    const Pack* factors = stiff ? of_modes : inverse_mass;
    for (Pack *values = b[batch], *end = values + grid_.entries(); values < end; values += points) {
      if (stiff) basis_->to_modes(values, values);
      for (int k = 0; k < points; ++k) values[k] = keep(active, factors[k] * values[k]);
      if (stiff) basis_->to_nodes(values, values);
    }
  });
}

}  // namespace coppice::plane
