#include "space/tensor/terms/diffusivities.hpp"

#include "space/shared/negative_viscosity.hpp"

namespace coppice::tensor {

/// Gershgorin's bound, after a scaling that makes each pair of entries equal in size.
template <int Dim>
void Diffusivities<Dim>::raise(const Pack* u, int batch, double time, Pack* bounds) {
  const int size = grid_.components;
  const int points = grid_.points;
  matrix_.resize(static_cast<std::size_t>(size) * grid_.entries());
  equation_.diffusion(points, u, grid_.at_nodes(batch, time), matrix_.data());
  const auto entry = [&](int r, int c, int i) { return matrix_[(r * size + c) * points + i]; };
  for (int r = 0; r < size; ++r) {
    for (int i = 0; i < points; ++i) {
      Pack sum = equation_.traits().viscosity + entry(r, r, i);
      for (int c = 0; c < size && !equation_.traits().has_diffusive_flux; ++c) {
        if (c != r) sum += sqrt(abs(entry(r, c, i) * entry(c, r, i)));
      }
      bounds[r] = max(bounds[r], sum);
    }
  }
}

template <int Dim>
void Diffusivities<Dim>::freeze(const Field& u, const Boundaries<Dim>& boundaries) {
  const EquationTraits& traits = equation_.traits();
  const int size = grid_.components;
  bounds_.resize(grid_.batches, size);
  bounds_.fill(traits.viscosity);
  if (!traits.has_diffusion_matrix) return;
  averages_.resize(grid_.batches, size);
  for_each_batch("diffusivities", grid_.batches, [&](int b) {
    if (traits.uses_time) raise(u[b], b, boundaries.data.time(boundaries.data.times() - 1), bounds_[b]);
    raise(u[b], b, boundaries.data.time(0), bounds_[b]);
    for (int c = 0; c < size; ++c)
      averages_(b, c) = grid_.average(b, &matrix_[c * (size + 1) * grid_.points]);
  });
  if (!traits.diffuses_apart) return;
  for (int c = 0; c < size; ++c) refuse_negative_viscosity(grid_, [&](int b) { return averages_(b, c); });
  if (traits.linear_diffusion) return;

  // Within the step, a front of higher diffusivity may enter an element from the boundary or from a
  // neighbour.
  for (int k = 0; k < std::ssize(grid_.boundary_faces) * size; ++k) {
    double& bound = bounds_.at(grid_.boundary_faces[k / size].slot, k % size);
    bound = std::max(bound, boundaries.hold(k / size, k % size).diffusivity);
  }
  spread_.assign_scaled(0.5, bounds_);
  grid_.spread_maxima(spread_);
  for (int k = 0; k < bounds_.size(); ++k) bounds_.data()[k] = max(bounds_.data()[k], spread_.data()[k]);
}

/// The components of a gas diffuse together, so all get the mean of the diagonal of the matrix.
template <int Dim>
Pack Diffusivities<Dim>::typical(int batch, int component) const {
  const EquationTraits& traits = equation_.traits();
  Pack sum(traits.viscosity);
  if (!traits.has_diffusion_matrix) return sum;
  if (traits.diffuses_apart) return max(averages_(batch, component), Pack(0));
  for (int c = 0; c < grid_.components; ++c) sum += averages_(batch, c) / grid_.components;
  return sum;
}

template <int Dim>
double Diffusivities<Dim>::max_at(const Field& u, double time) {
  const EquationTraits& traits = equation_.traits();
  Pack largest(grid_.curved ? 0 : traits.viscosity);
  for (int b = 0; (traits.has_diffusion_matrix || grid_.curved) && b < grid_.active_batches; ++b) {
    State<kMaxComponents> bounds;
    bounds.fill(Pack(traits.viscosity));
    if (traits.has_diffusion_matrix) raise(u[b], b, time, bounds.data());
    const Pack weight = grid_.weight_of_diffusivity(b);
    for (const Pack& bound : bounds) largest = max(largest, keep(grid_.active[b], weight * bound));
  }
  return grid_.ranks().max(lane_max(largest));
}

template class Diffusivities<2>;
template class Diffusivities<3>;

}  // namespace coppice::tensor
