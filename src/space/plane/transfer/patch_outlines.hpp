#pragma once

#include <array>
#include <vector>

#include "space/borders.hpp"
#include "space/plane/plane_grid.hpp"
#include "space/shared/transfer_matrices.hpp"

namespace coppice::plane {

/// A patch has a border point at each node of its parents' edges. The children's outflow there is the share
/// of that node in the polynomial that fits their flux best, so a leaf is corrected for the whole flux along
/// a face, not only for its mean. Testing the flux with the node's polynomial would cost an order, since the
/// leaf's own mass is lumped.

class PatchOutlines final : public Borders {
 public:
  PatchOutlines(const PlaneGrid& coarse, const PlaneGrid& fine, const TransferMatrices& matrices);
  /// Follows a change of either mesh.
  void update();

  [[nodiscard]] int size() const override { return static_cast<int>(faces_.size()) * coarse_.n; }
  [[nodiscard]] Points points(const Patch& patch) const override {
    return {first_[patch.number], first_[patch.number + 1]};
  }
  [[nodiscard]] Neighbour neighbour(int point) const override;
  [[nodiscard]] double coarse_outflow(const FaceField& flux, int point, int component) const override {
    return flux.at(faces_[point / coarse_.n].coarse * coarse_.n + point % coarse_.n, component);
  }
  [[nodiscard]] double fine_outflow(const FaceField& flux, int point, int component) const override;
  void set_fine_outflow(double outflow, FaceField& flux, int point, int component) const override;

 private:
  /// The edge of a twig, and those of its children along it.
  struct Face {
    int coarse;
    std::array<int, 2> fine;
  };

  const PlaneGrid& coarse_;
  const PlaneGrid& fine_;
  int splits_;
  // A row for each node of the parent, and a column for each node of each child.
  KernelMatrix tests_;
  KernelMatrix duals_;  // the flux that has the outflow 1 at that node, and 0 at the others
  std::vector<Face> faces_;
  std::vector<int> first_;  // point, for each patch and one more
};

}  // namespace coppice::plane
