#pragma once

#include <array>
#include <vector>

#include "basis/reference_element.hpp"
#include "fields/field.hpp"
#include "mesh/forest.hpp"

namespace coppice {

/// The two ends of an element or of the domain.
enum Side : int { kLeft, kRight };
inline constexpr std::array kSides{kLeft, kRight};

/// The shape of the fields on one level: all that the time integrators know of space.
struct Layout {
  int components = 0;
  int batches = 0;
  int face_batches = 0;
  int active_count = 0;
  std::vector<double> mass{};  ///< the diagonal of an element's mass matrix, for each entry
  std::vector<Mask> active{};  ///< for each batch

  [[nodiscard]] int entries() const { return static_cast<int>(mass.size()); }
  void shape(Field& field) const { field.resize(batches, entries()); }
  void shape(FaceField& field) const { field.resize(components, face_batches); }
  void shape(Rate& rate) const {
    shape(rate.values);
    shape(rate.flux);
  }
};

/// to = from on the active elements.
void copy_active(const Layout& layout, const Field& from, Field& to);

/// A level of the forest as spectral elements of one degree, in batches of kLanes.
struct Grid : Layout {
  Grid(const MeshLevel& mesh, double left, double right, int degree, int components);

  /// Follows a change of the mesh.
  void update();

  [[nodiscard]] int size() const { return mesh.size(); }
  /// The coordinate of the reference point ξ of the element in `slot`.
  [[nodiscard]] double x(int slot, double xi) const;
  /// μ = P (P + 1) / h
  [[nodiscard]] double penalty() const { return degree * points / width; }

  /// Whether an active element touches this end of the domain.
  [[nodiscard]] bool touches(Side side) const { return touches_[side]; }
  /// The same, on a domain that is not periodic.
  [[nodiscard]] bool has_boundary(Side side) const { return !mesh.periodic && touches(side); }
  [[nodiscard]] int end_slot(Side side) const { return side == kLeft ? 0 : size() - 1; }
  [[nodiscard]] int end_face(Side side) const { return side == kLeft ? 0 : size(); }
  [[nodiscard]] int end_node(Side side) const { return side == kLeft ? 0 : degree; }

  /// The mean of one component, given its nodal values.
  [[nodiscard]] Pack mean(const Pack* values) const;
  /// The mean of one component of a field on one element.
  [[nodiscard]] double mean(const Field& field, int slot, int component) const;

  const MeshLevel& mesh;
  const ReferenceElement& element;
  double left;
  double right;
  double width;  ///< h
  int degree;
  int points;
  std::vector<Mask> exists;
  std::vector<Mask> twig;
  std::vector<Mask> leaf;

 private:
  std::array<bool, 2> touches_{};
};

/// The values of a field on both sides of every face. The periodic seam is joined; at other ends of the level
/// the outer side is left to the caller.
struct Traces {
  FaceField minus;  ///< from the element on the left
  FaceField plus;   ///< from the element on the right

  void resize(const Grid& grid, int components);
  /// Takes the first and the last of the n values of each component of `field`.
  void gather(const Grid& grid, const Field& field, int n);
  void gather(const Grid& grid, const Field& field) { gather(grid, field, grid.points); }
  void join_seam(const Grid& grid);

  [[nodiscard]] FaceField& inner(Side side) { return side == kLeft ? plus : minus; }
  [[nodiscard]] FaceField& outer(Side side) { return side == kLeft ? minus : plus; }
};

}  // namespace coppice
