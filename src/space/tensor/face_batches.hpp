#pragma once

#include <vector>

#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// The faces of the active elements of a level, each once, in batches with a face in each lane.
///
/// A face belongs to the first of its two elements that a kernel visits, and has the face points and the
/// normal of that *inner* element. Where all faces on one side of a batch of elements belong to it, they form
/// a batch with the same lanes. The other faces are packed. A face between two ranks belongs to both.
///
/// A field of fluxes has a *row* for each face of each batch of Mortars, and then one for each of these
/// batches.
template <int Dim>
class FaceBatches {
 public:
  struct Batch {
    Side side = kLeft;  ///< the side of the inner elements
    bool on_boundary = false;
    int size = 0;  ///< the number of lanes that hold a face. The others repeat the first lane
    Links inner{};
    Links outer{};     ///< at the boundary, any element
    int shape = 0;     ///< an index into the metrics
    Slots recorded{};  ///< the number of each face among the grid's recorded faces, or kNoElement
  };

  /// The faces on one side of a batch of elements. The slot of a face is kLanes times its row, plus its lane.
  struct OfSide : Links {
    /// 1 where the normal of the face is that of the element's axis, and -1 where it is the opposite. It is 0
    /// for an element that is not active.
    Pack sign = Pack(0);
  };

  explicit FaceBatches(const TensorGrid<Dim>& grid) : grid_(grid) {}

  /// Rebuilds the batches after a change of the mesh.
  void update();

  [[nodiscard]] int size() const { return static_cast<int>(batches_.size()); }
  [[nodiscard]] const Batch& operator[](int faces) const { return batches_[faces]; }
  /// The metric of the inner elements, if they are boxes.
  [[nodiscard]] const Metric<Dim>& metric(int faces) const { return metrics_[batches_[faces].shape]; }
  [[nodiscard]] int row(int faces) const { return grid_.mortars.size() * Mortars<Dim>::kFaces + faces; }
  /// The first corner of each face of a box. Both sides of a periodic face, and both ranks at a face, get the
  /// same point.
  [[nodiscard]] State<Dim> origin(int faces) const;

  /// The batches of faces that a batch of elements is the first to need, in the order of
  /// TensorGrid::exchange_for_batches().
  [[nodiscard]] Range first_needed_by(int batch) const { return first_needed_[batch]; }
  /// The furthest batch of elements that the faces of the next batch read.
  [[nodiscard]] int read_after(int batch) const { return read_after_[batch]; }
  [[nodiscard]] const OfSide& of(int batch, Side side) const { return of_sides_[batch][side]; }

 private:
  /// For each side, the two batches that are being filled, with interior faces and with boundary faces, or
  /// kNoElement.
  using Open = std::array<std::array<int, 2>, 2 * Dim>;

  void add_side(int batch, Side side, Open& open);
  void add_face(int slot, Side side, int faces);
  /// Tells the element in a slot where its face lies, and whether the normal of that face points out of it.
  void connect(int slot, Side side, int face_slot, double sign, std::uint8_t orientation);
  void complete();

  const TensorGrid<Dim>& grid_;

  std::vector<Batch> batches_;
  std::vector<Metric<Dim>> metrics_;
  std::vector<Range> first_needed_;
  std::vector<int> read_after_;
  std::vector<std::array<OfSide, 2 * Dim>> of_sides_;
};

}  // namespace coppice::tensor
