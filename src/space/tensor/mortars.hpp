#pragma once

#include <array>
#include <vector>

#include "mesh/tensor/tensor_level.hpp"
#include "space/tensor/halving.hpp"
#include "space/tensor/links.hpp"
#include "space/tensor/metric.hpp"

namespace coppice::tensor {

/// The faces at which a coarse leaf meets finer ones, in batches with a coarse face in each lane.
///
/// Each fine face is one *part* of the coarse face. Bit k of the part's number tells its half along the k-th
/// axis of the face. The numbers of all parts are taken in the order of the coarse leaf's face points. An
/// array of *faces* has a block for each part, and after them a block for the coarse face.
///
/// Kernels see no mortars. Beyond each of these faces they read a *stand-in*, which is a ghost with the
/// numbers of the other side at the reader's own face points.
template <int Dim>
class Mortars {
 public:
  static constexpr int kParts = 1 << (Dim - 1);
  static constexpr int kFaces = kParts + 1;

  struct Batch {
    Side side = kLeft;  ///< the side of the coarse leaves
    int size = 0;       ///< the number of lanes that hold a mortar. The others repeat the first lane
    std::array<int, kLanes> numbers{};  ///< indices into TensorLevel::mortars
    std::array<Links, kFaces> leaves{};
  };

  Mortars(const TensorLevel& level, const ReferenceElement& element)
      : level_(level), at_nodes_(element.rule) {}

  /// Rebuilds the batches after a change of the mesh.
  void update();

  [[nodiscard]] int size() const { return static_cast<int>(batches_.size()); }
  [[nodiscard]] const Batch& operator[](int mortars) const { return batches_[mortars]; }
  /// Calls `visit(slot, side, face, lane)` for this rank's leaves at the mortars. `face` counts the faces of
  /// all batches, and so is the batch of the leaf's stand-in.
  template <class Visit>
  void for_each_face(Visit visit) const {
    for (int m = 0; m < size(); ++m) {
      const Batch& batch = batches_[m];
      for (int face = 0; face < kFaces; ++face) {
        const Links& leaves = batch.leaves[face];
        for (int l = 0; l < batch.size; ++l) {
          const Side facing = level_.base->orientations[leaves.orientations[l]].facing(batch.side);
          if (leaves.slots[l] >= 0)
            visit(leaves.slots[l], face == kParts ? batch.side : facing, m * kFaces + face, l);
        }
      }
    }
  }
  /// The children that the coarse leaves would have at one part of their faces.
  [[nodiscard]] std::array<BlockCell, kLanes> cells(int mortars, int part) const;
  /// The metric of those children, if they are boxes.
  [[nodiscard]] Metric<Dim> metric(int mortars) const;
  /// The first corner of one part of each coarse face.
  [[nodiscard]] State<Dim> origin(int mortars, int part) const;

  /// Reads some entries of all faces of a batch.
  void read(int mortars, const Field& field, const Field& ghosts, const NeighbourEntries& entries,
            Pack* faces) const;
  /// Writes what each face is to see into its stand-in, whose first batch in `ghosts` is given.
  void write(int mortars, const Pack* seen, const NeighbourEntries& entries, int first, Field& ghosts) const;

  /// Sets what each face sees of the other side, from `count` numbers on each face.
  void transfer(Across kind, int count, const Pack* faces, Pack* seen) const;
  [[nodiscard]] const Halvings<Dim>& at_nodes() const { return at_nodes_; }

 private:
  const TensorLevel& level_;
  Halvings<Dim> at_nodes_;
  std::vector<Batch> batches_;
};

}  // namespace coppice::tensor
