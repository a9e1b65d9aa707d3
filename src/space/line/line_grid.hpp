#pragma once

#include <vector>

#include "mesh/line/line_forest.hpp"
#include "space/grid.hpp"
#include "space/line/medium/material.hpp"

namespace coppice::line {

/// The spectral elements of one level of a line, or of its leaves. Face f is the left face of the element in
/// slot f, and one more face closes the last element.
class LineGrid final : public Grid {
 public:
  LineGrid(const LineLevel& mesh, const Medium& medium, int degree);

  /// Follows a change of the mesh.
  void update();

  void last_modes(const Pack* values, int count, Pack* modes) const override;
  [[nodiscard]] Pack squared_gradient(int batch, const Pack* values) const override;
  void face_jumps(const Field& values, const std::vector<Mask>& where, Field& jumps) const override;
  void spread_maxima(Field& values) const override;
  [[nodiscard]] Point point(int slot, const Vector& fractions) const override {
    return x(slot, 2 * fractions[0] - 1);
  }
  [[nodiscard]] PointPacks at_nodes(int batch, double time) const override {
    return material.at_nodes(batch, time);
  }
  [[nodiscard]] Pack width_along(int /*axis*/, int batch) const override { return widths(batch); }
  [[nodiscard]] const Mass& volume() const override { return material.volume; }
  [[nodiscard]] Pack capacity(int batch, int component, int node) const override {
    return material.capacity(batch, component, node);
  }
  [[nodiscard]] Pack cross_section(int batch, int node) const override {
    return material.section ? material.section->at_nodes()(batch, node) : Pack(1);
  }
  [[nodiscard]] Mask at_interface(int batch) const override {
    const FacePoints faces = material.at_faces(0);
    return faces.left.x[batch] != faces.right.x[batch];
  }
  [[nodiscard]] Box box(int slot) const override { return {x(slot, -1), x(slot, 1)}; }
  [[nodiscard]] std::span<const int> neighbours(int slot) const override { return line_.neighbours[slot]; }

  /// The widths h of the elements of a batch.
  [[nodiscard]] const Pack& widths(int batch) const { return sizes_[batch * stride_].right; }
  [[nodiscard]] double width_of(int slot) const { return lane(widths(slot / kLanes), slot % kLanes); }
  /// 2 / h, which takes a derivative from the reference interval to the elements of a batch.
  [[nodiscard]] const Pack& metric(int batch) const { return sizes_[batch * stride_].metric; }
  /// The widths of the elements on the left of a batch of faces.
  [[nodiscard]] const Pack& widths_before(int batch) const { return sizes_[batch * stride_].left; }
  /// μ = P (P + 1) / h on a batch of faces, with the h of the narrower side.
  [[nodiscard]] const Pack& penalties(int batch) const { return sizes_[batch * stride_].penalty; }

  /// The coordinate of the reference point ξ of the element in `slot`.
  [[nodiscard]] double x(int slot, double xi) const;

  [[nodiscard]] bool periodic() const { return line_.periodic; }
  /// The slot of the neighbour on one side, or kNoElement.
  [[nodiscard]] int neighbour(int slot, Side side) const { return line_.neighbours[slot][side]; }
  /// Whether an active element touches this end of the domain.
  [[nodiscard]] bool touches(Side side) const { return size() > 0 && mesh.elements[end_slot(side)].active(); }
  /// Whether active elements meet across the periodic seam, which makes the implicit systems cyclic.
  [[nodiscard]] bool cyclic() const { return periodic() && touches(kLeft) && touches(kRight); }
  /// Whether an active element touches this end, and the domain is not periodic.
  [[nodiscard]] bool has_boundary(Side side) const { return !periodic() && touches(side); }
  /// Whether this end is a boundary, and the element there is a leaf.
  [[nodiscard]] bool has_boundary_leaf(Side side) const {
    return has_boundary(side) && mesh.elements[end_slot(side)].state == ElementState::leaf;
  }
  /// The element, the face and the node of that element at one end of the level.
  [[nodiscard]] int end_slot(Side side) const { return side == kLeft ? 0 : size() - 1; }
  [[nodiscard]] int end_face(Side side) const { return side == kLeft ? 0 : size(); }
  [[nodiscard]] int end_node(Side side) const { return side == kLeft ? 0 : degree; }

  double left;
  double right;
  std::vector<Side> boundary_sides;  ///< the sides for which has_boundary() holds
  Material material;

 private:
  /// The widths on both sides of a batch of faces, 2 / h of the elements on the right, and the penalty μ.
  struct Sizes {
    Pack left;
    Pack right;
    Pack metric;
    Pack penalty;
  };

  /// Whether all elements have the same width and mass, whatever the mesh.
  [[nodiscard]] bool uniform() const {
    return mesh.number != kLeaves && uneven_ == nullptr && !material.weighted();
  }
  /// Sets the widths, the penalties and the mass matrix.
  void update_metrics();

  const LineLevel& line_;
  const Medium* uneven_;  // null unless the medium moves faces onto its material interfaces
  std::vector<Sizes> sizes_;
  int stride_ = 0;  // 0 on a uniform grid, whose batches all share one entry of `sizes_`
  /// For each slot, 1 if the slot before it holds its left neighbour, and 1 if that also has the same
  /// material.
  Field joins_;
  enum Join : int { kAdjacent, kSameMaterial };
  Field weights_;  // scratch
  mutable Field before_spreading_;
};

}  // namespace coppice::line
