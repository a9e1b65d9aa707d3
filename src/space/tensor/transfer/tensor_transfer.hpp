#pragma once

#include <array>
#include <vector>

#include "space/shared/transfer_matrices.hpp"
#include "space/space_transfer.hpp"
#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// Applies the one-dimensional transfer matrices along each axis. All products are formed on the lanes of the
/// children. An upper child is the mirror image of a lower one, so one matrix serves all children.
template <int Dim>
class TensorTransfer final : public SpaceTransfer {
 public:
  TensorTransfer(const TensorGrid<Dim>& coarse, const TensorGrid<Dim>& fine, const TransferOptions& options);

  /// Follows a change of either mesh.
  void update();

  void fetch(std::span<const Field> coarse) override;
  void prepare_receiving(std::span<Field> coarse) override;
  void deliver(const std::vector<Mask>& twigs) override;
  void match_totals(const std::vector<Mask>& twigs) override;
  void interpolate(const Field& coarse, int batch, Pack* fine) override {
    interpolate_from(batch * kLanes, coarse, fine);
  }
  [[nodiscard]] std::span<const int> frozen_slots() const override { return frozen_; }
  void interpolate_frozen(const Field& coarse, Field& frozen) override;
  void project(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) override {
    to_parents(matrices_.projection, batch, fine, twigs, coarse);
  }
  void restrict(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) override {
    to_parents(matrices_.restriction, batch, fine, twigs, coarse);
  }

  [[nodiscard]] const TransferMatrices& matrices() const { return matrices_; }

 private:
  /// The element in a lane of the batch that begins at the slot `first`. Lanes beyond the last element repeat
  /// it.
  [[nodiscard]] const Element& child(int first, int lane) const {
    return fine_.mesh.elements[std::min(first + lane, fine_.size() - 1)];
  }
  void multiply(const KernelMatrix& transposed, int first, const Pack* from, Pack* to);
  void interpolate_from(int first, const Field& coarse, Pack* fine);
  void to_parents(const KernelMatrix& transposed, int batch, const Pack* fine, const std::vector<Mask>& twigs,
                  Field& coarse);
  /// On curved elements, what goes to a parent has the total of each component after its entries.
  [[nodiscard]] int totals() const { return coarse_.curved ? coarse_.components : 0; }
  [[nodiscard]] int sent_of_field() const { return coarse_.entries() + totals(); }

  const TensorGrid<Dim>& coarse_;
  const TensorGrid<Dim>& fine_;
  TransferMatrices matrices_;
  std::vector<int> frozen_;

  // An item of a route has the entries of one parent in each of these fields.
  std::span<const Field> fetched_;
  std::span<Field> expected_;
  Field totals_;  // of the children of each twig, for each of the expected fields
  // Scratch.
  std::vector<Pack> on_children_;                   // a parent's entries, in its children's lanes
  std::array<std::vector<Pack>, Dim - 1> halfway_;  // after each axis but the last
};

}  // namespace coppice::tensor
