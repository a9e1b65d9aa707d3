#pragma once

#include <array>
#include <vector>

#include "space/coarse_fine_faces.hpp"
#include "space/shared/transfer_matrices.hpp"
#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// A patch has a point at each face point of its parents' coarse-fine and boundary faces. The children's flux
/// is projected onto the polynomials of the parent's degree, and their outflow at a point is the value there
/// times the point's quadrature weight. So a leaf is corrected for the whole flux along a face, not only for
/// its mean. Testing the flux with the node's polynomial would cost an order, since the leaf's own mass is
/// lumped.
template <int Dim>
class PatchFaces final : public CoarseFineFaces {
 public:
  PatchFaces(const TensorGrid<Dim>& coarse, const TensorGrid<Dim>& fine, const TransferMatrices& matrices);
  /// Rebuilds the faces after a change of either mesh.
  void update();

  [[nodiscard]] int size() const override { return static_cast<int>(faces_.size()) * coarse_.face_points; }
  [[nodiscard]] Points points(const Patch& patch) const override {
    return {first_[patch.number], first_[patch.number + 1]};
  }
  [[nodiscard]] Neighbour neighbour(int point) const override;
  void turn_to_leaf(int point, int count, double* amounts) const override;
  [[nodiscard]] double coarse_outflow(const FaceField& flux, int point, int component) const override;
  [[nodiscard]] double fine_outflow(const FaceField& flux, int point, int component) const override;
  void set_fine_outflow(double outflow, FaceField& flux, int point, int component) const override;

  void fetch(std::span<const FaceField* const> fluxes) const override;
  [[nodiscard]] double remote_production(const FaceField& flux, int parent, int component) const override {
    return fetched(flux, parent, component)[2 * Dim * coarse_.face_points];
  }
  void deliver(std::span<const double> numbers, int width, const Receive& receive) const override;

 private:
  /// A side of an element of the parent level, and how the leaf beyond that side is turned.
  struct Crossing {
    int slot;  ///< the leaf's slot, kNoElement or kElsewhere, as in Neighbour
    Side side;
    int orientation;
  };
  struct TwigFace {
    int twig;
    Crossing to_leaf;
    std::array<int, 1 << (Dim - 1)> fine;  ///< the recorded faces of its children
  };

  [[nodiscard]] Neighbour node_beyond(const Crossing& crossing, int face_point) const {
    const Orientation& turn = coarse_.level.base->orientations[crossing.orientation];
    return {crossing.slot, coarse_.facing_node(crossing.side, turn, face_point)};
  }
  /// What another rank has sent of a twig: the outflows at the face points of each side, and then the amount
  /// that the twig has produced.
  [[nodiscard]] const double* fetched(const FaceField& flux, int twig, int component) const;
  [[nodiscard]] int numbers_of_component() const { return 2 * Dim * coarse_.face_points + 1; }

  const TensorGrid<Dim>& coarse_;
  const TensorGrid<Dim>& fine_;
  int children_;  // the number of children on one side of a twig
  // Both matrices have a row for each face point of the parent, and a column for each face point of each
  // child.
  KernelMatrix tests_;
  KernelMatrix duals_;  // the flux that has the outflow 1 at that node, and 0 at the others
  std::vector<TwigFace> faces_;
  std::vector<int> first_;         // the first point of each patch, and then size()
  Route to_leaves_;                // has an item for each face whose leaf is kElsewhere
  std::vector<Crossing> reached_;  // the leaf of each item that arrives
  mutable std::vector<const FaceField*> fetched_;
};

}  // namespace coppice::tensor
