#include "space/tensor/curved/curved_diffusion.hpp"

namespace coppice::tensor {

template <int Dim>
void take_curved_halves(const TensorGrid<Dim>& grid, int batch, Side side, CurvedOutflow<Dim> outflow,
                        int stride, const Pack* jumps, Pack* halves) {
  const PointVectors vectors = grid.curved->vectors(batch, axis_of(side));
  const Pack* inverse_jacobian = grid.curved->inverse_jacobian(batch);
  const auto [components, flux, of_flux, penalty, diffusivities] = outflow;
  const Pack factor = -0.5 * outward(side) * of_flux;
  const double excess = excess_penalty(grid, penalty) / 2;
  const double* weights = grid.face_weights.data();
  const int points = grid.points;
  for (const int node : grid.nodes_on(side)) {
    const double weight = *weights++;
    const Pack of_jump = weight * excess * inverse_jacobian[node] * square_of<Dim>(vectors, node);
    State<Dim> across;
    for (int d = 0; d < Dim; ++d) across[d] = weight * factor * vectors[d][node];
    for (int c = 0, k = node; c < components; ++c, k += points) {
      Pack sum = of_jump * diffusivities[c] * jumps[c * stride];
      for (int d = 0; d < Dim; ++d) sum += across[d] * flux[d][k];
      halves[c * stride] = sum;
    }
    ++jumps, ++halves;
  }
}

template void take_curved_halves(const TensorGrid<2>&, int, Side, CurvedOutflow<2>, int, const Pack*, Pack*);
template void take_curved_halves(const TensorGrid<3>&, int, Side, CurvedOutflow<3>, int, const Pack*, Pack*);

}  // namespace coppice::tensor
