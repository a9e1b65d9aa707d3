#pragma once

#include <array>
#include <vector>

#include "space/coarse_fine_faces.hpp"
#include "space/plane/plane_grid.hpp"
#include "space/shared/transfer_matrices.hpp"

namespace coppice::plane {

/// A patch has a border point at each node of its parents' edges. The children's outflow there is the share
/// of that node in the polynomial that fits their flux best, so a leaf is corrected for the whole flux along
/// a face, not only for its mean. Testing the flux with the node's polynomial would cost an order, since the
/// leaf's own mass is lumped.

class PatchOutlines final : public CoarseFineFaces {
 public:
  PatchOutlines(const PlaneGrid& coarse, const PlaneGrid& fine, const TransferMatrices& matrices);
  /// Follows a change of either mesh.
  void update();

  [[nodiscard]] int size() const override { return static_cast<int>(faces_.size()) * coarse_.n; }
  [[nodiscard]] Points points(const Patch& patch) const override {
    return {first_[patch.number], first_[patch.number + 1]};
  }
  [[nodiscard]] Neighbour neighbour(int point) const override;
  [[nodiscard]] double coarse_outflow(const FaceField& flux, int point, int component) const override;
  [[nodiscard]] double fine_outflow(const FaceField& flux, int point, int component) const override;
  void set_fine_outflow(double outflow, FaceField& flux, int point, int component) const override;

  void fetch(std::span<const FaceField* const> fluxes) const override;
  [[nodiscard]] double made_elsewhere(const FaceField& flux, int parent, int component) const override {
    return fetched(flux, parent, component)[4 * coarse_.n];
  }
  void deliver(std::span<const double> numbers, int width, const Receive& receive) const override;

 private:
  /// A side of a twig, and the edges of its children along it.
  struct Face {
    int twig;
    Side side;
    int leaf;
    std::array<int, 2> fine;
  };

  /// Of a twig on another rank: its outflows at the nodes of each side, and then what it has made.
  [[nodiscard]] const double* fetched(const FaceField& flux, int twig, int component) const;
  [[nodiscard]] int numbers_of_component() const { return 4 * coarse_.n + 1; }

  const PlaneGrid& coarse_;
  const PlaneGrid& fine_;
  int splits_;
  // A row for each node of the parent, and a column for each node of each child.
  KernelMatrix tests_;
  KernelMatrix duals_;  // the flux that has the outflow 1 at that node, and 0 at the others
  std::vector<Face> faces_;
  std::vector<int> first_;                // point, for each patch and one more
  Route to_leaves_;                       // has an item for each face whose leaf is kElsewhere
  std::vector<PlaneGrid::Edge> reached_;  // the side of a leaf for each that arrives
  mutable std::vector<const FaceField*> fetched_;
};

}  // namespace coppice::plane
