#pragma once

#include <vector>

#include "space/tensor/curved/curved_diffusion.hpp"
#include "space/tensor/lines.hpp"
#include "space/tensor/terms/boundaries.hpp"

namespace coppice::tensor {

/// r_d by symmetric interior penalty, for any flux F(u, ∇u) that is linear in the gradient.
///
/// On Lobatto nodes the symmetric term and the penalty both amount to correcting the gradient at a face by a
/// multiple of the jump j there. So each side of a face gives half of the face's flux, as F(u, ∇u - μ j n)·n
/// with its own state.
///
/// There is a cheaper form, Bassi and Rebay's first, which takes that F from the nodes, where all jumps have
/// corrected the gradient. A small penalty on each component's own jump is added to it. The two forms are the
/// same unless F couples the axes or the components. Curved elements always take the second form, which is
/// stable however they are sheared.
template <int Dim>
class Diffusion {
 public:
  Diffusion(const Equation& equation, const TensorGrid<Dim>& grid, const Boundaries<Dim>& boundaries);

  /// Adds r_d, with a `further` diffusivity for all components. `penalty` is μ over P (P + 1) / h. `bounds`
  /// has the largest diffusivity of each component of each element.
  void add(int node, const Field& u, double further, double penalty, const Field& bounds, Rate& rate);

  // The parts of add(), for a kernel that joins them with other terms.

  /// With `is_cheap`, the inner faces of boxes take the cheaper form too.
  void begin(double further, double penalty, const Field& bounds, bool is_cheap);
  /// Sets the halves of a batch's fluxes through its faces, and returns F at its nodes, until the next call.
  /// Call it for all batches within TensorGrid::exchange_for_batches() of the grid's `traces`.
  [[nodiscard]] NodalFlux<Dim> fluxes(int node, const Field& u, int batch);
  /// Adds the fluxes through the faces of an active batch to r, and to `flux` unless that is null. The batch
  /// and its neighbours must have their halves. For ghosts and mortars, that holds only within
  /// exchange_halves().
  void add_faces(int batch, Pack* r, FaceField* flux);
  /// Sends the halves to the ghosts and across the mortars, and calls `body` for each active batch.
  void exchange_halves(const std::function<void(int)>& body);

 private:
  using Slopes = AlongAxes<Dim>;

  /// Whether F is more than the `shared_` diffusivity times the gradient.
  [[nodiscard]] bool is_coupled() const { return equation_.traits().has_diffusion_matrix; }
  /// Replaces the gradient at some points by F, if that is_coupled().
  void to_flux(int count, const Pack* u, const PointPacks& at, const Slopes& slopes);
  void apply_matrix(int count, const Pack* u, const PointPacks& at, const Slopes& gradient);
  /// Sets the jumps and the halves of the fluxes on both sides across an axis.
  void meet_neighbours(int node, const Field& u, int batch, int axis);
  /// Corrects the slopes at the faces by the jumps there.
  void lift_jumps(int batch, Side side);
  /// Sets the jumps on a side, with 0 at its boundary faces, and corrects the slopes by them.
  void lift_inner_jumps(const Field& u, int batch, Side side);
  /// Sets the halves of the fluxes through the inner faces on a side, from F at the nodes.
  void take_halves_from_nodes(int batch, Side side, const NodalFlux<Dim>& flux);
  /// The factor of the jump in the slope at a side, for the penalty and for the lifting.
  [[nodiscard]] Pack penalty_at(int batch, Side side) const {
    return outward(side) * penalty_ * grid_.degree * grid_.n / 2 * grid_.metric(batch).scales[axis_of(side)];
  }
  [[nodiscard]] Pack lifting_at(int batch, Side side) const {
    return reference_lifting(grid_, side) *
           (grid_.curved ? Pack(1) : grid_.metric(batch).scales[axis_of(side)]);
  }

  // For curved elements.
  [[nodiscard]] NodalFlux<Dim> curved_fluxes(int node, const Field& u, int batch);
  /// Sets what the data prescribe on the boundary faces of a side, and corrects the slopes by the jumps
  /// there.
  void lift_boundary_jumps(int node, const Field& u, int batch, Side side);
  /// Sets the whole outflow through the boundary faces on a side, from the gradient at the nodes.
  void take_boundary_outflow(int node, int batch, Side side);

  const Equation& equation_;
  const TensorGrid<Dim>& grid_;
  const Boundaries<Dim>& boundaries_;
  std::array<ElementPoints<Dim>, Dim> on_sides_;  // each side of a face has its own diffusivity
  const Field* bounds_ = nullptr;
  bool is_cheap_ = false;
  double further_ = 0;
  double penalty_ = 1;
  double shared_ = 0;  // the diffusivity of all components, in the current call
  /// Each element's half of the outflow through its sides, ordered by axis, component, side and face point.
  Field halves_;
  NeighbourEntries facing_halves_;

  // Scratch for one batch.
  AxisArrays<Dim> all_slopes_;
  Slopes slopes_ = all_slopes_.all();
  std::vector<Pack> jumps_;  // in the order of `halves_`
  std::vector<Pack> at_sides_;
  std::vector<Pack> traces_;
  std::vector<Pack> matrix_;
  /// For each side of curved elements with boundary faces: the jumps, the given slopes, the states, which
  /// components are held, and the outflows.
  std::array<std::array<std::vector<Pack>, 5>, 2 * Dim> at_boundary_;
};

}  // namespace coppice::tensor
