#pragma once

#include <span>
#include <vector>

#include "basis/reference_element.hpp"
#include "fields/layout.hpp"
#include "geometry/base_mesh.hpp"
#include "mesh/forest.hpp"
#include "physics/function.hpp"
#include "physics/normal_flux.hpp"
#include "results/records.hpp"
#include "results/snapshot.hpp"
#include "runtime/breakdown.hpp"

namespace coppice {

/// A level of the forest, or its leaves, as spectral elements of one degree, in batches of kLanes.
///
/// An element has n = P + 1 Lobatto nodes along each of its reference axes, and the first axis runs fastest.
/// The *face points* of a side are its nodes, in the order that is left when the side's axis is dropped.
class Grid : public Layout {
 public:
  Grid(const Grid&) = delete;
  Grid& operator=(const Grid&) = delete;
  virtual ~Grid() = default;

  [[nodiscard]] int size() const { return mesh.size(); }
  /// All ranks of the run, even those that own no part of this level.
  [[nodiscard]] const Ranks& ranks() const { return mesh.ranks; }
  [[nodiscard]] int dimension() const { return dimension_; }

  // The nodes of an element.

  /// The difference between the numbers of two nodes that follow each other along an axis.
  [[nodiscard]] int stride(int axis) const { return axis == 0 ? 1 : axis == 1 ? n : n * n; }
  /// How many nodes come before a node on its line along an axis.
  [[nodiscard]] int index_along(int axis, int node) const { return node / stride(axis) % n; }
  /// The node at a face point. The nodes of a lower side begin the lines of nodes along its axis.
  [[nodiscard]] int node_on(Side side, int face_point) const {
    return face_nodes_[side * face_points + face_point];
  }
  [[nodiscard]] std::span<const int> nodes_on(Side side) const {
    return std::span(face_nodes_).subspan(side * face_points, face_points);
  }
  /// The number that a neighbour with this orientation has for the node that an aligned one would call
  /// `node`.
  [[nodiscard]] int turned_node(const Orientation& turn, int node) const;
  /// The node that touches a face point, in the neighbour beyond that side with the orientation `turn`.
  [[nodiscard]] int facing_node(Side side, const Orientation& turn, int face_point) const {
    return turned_node(turn, node_on(opposite(side), face_point));
  }
  /// The number of facing_node() among the neighbour's own face points.
  [[nodiscard]] int facing_point(Side side, const Orientation& turn, int face_point) const;

  // The shapes of the elements.

  /// The point at these fractions of the edges of an element.
  [[nodiscard]] virtual Point point(int slot, const Vector& fractions) const = 0;
  [[nodiscard]] Point centre(int slot) const { return point(slot, {0.5, 0.5, 0.5}); }
  [[nodiscard]] Point node_point(int slot, int node) const;
  /// The centre of some element. All ranks get the same point.
  [[nodiscard]] Point any_centre() const;
  /// The box around an element.
  [[nodiscard]] virtual Box box(int slot) const = 0;
  /// Where an element lies, with none of the other members of a snapshot.
  [[nodiscard]] virtual ElementSnapshot place(int slot) const { return {.box = box(slot)}; }
  /// Appends the lattice of these reference coordinates on a face to `points`, and its outward unit normals
  /// to `normals`. The points at the edge of the face lie a rounding error inside it, so that each face sees
  /// its own part of the boundary.
  virtual void add_face_points(const Face& face, const std::vector<double>& xi, double resolution,
                               PointList& points, std::vector<Vector>& normals) const;
  /// The coordinates of the nodes of a batch, if the equation or the reactions use any. Valid until the next
  /// call.
  [[nodiscard]] virtual PointPacks at_nodes(int batch, double time) const = 0;
  /// The least distance between the two sides across a reference axis, for each element of a batch.
  [[nodiscard]] virtual Pack width_along(int axis, int batch) const = 0;
  /// The direction in which a reference coordinate grows, at the nodes of a batch. Valid until the next call.
  [[nodiscard]] virtual FluxDirection direction(int axis, int /*batch*/) const { return {axis}; }
  /// The gradient of a reference coordinate at a node.
  [[nodiscard]] virtual Vector gradient_of(int axis, int slot, int node) const;
  /// The length of that gradient at the nodes of a batch, or null if it is 2 / width_along() at all of them.
  /// Valid until the next call.
  [[nodiscard]] virtual const Pack* scales_along(int /*axis*/, int /*batch*/) const { return nullptr; }
  /// A diffusivity times this factor is as stiff on squares or cubes of the `width` as the diffusivity is on
  /// the curved elements of a batch. The factor is 1 for boxes.
  [[nodiscard]] virtual Pack weight_of_diffusivity(int /*batch*/) const { return Pack(1); }
  [[nodiscard]] virtual bool touches_reentrant_corner(int /*slot*/) const { return false; }
  /// The distance from a face to the opposite side of its element.
  [[nodiscard]] double depth(const Face& face) const {
    return lane(width_along(axis_of(face.side), face.slot / kLanes), face.slot % kLanes);
  }
  /// The length or the area of a face. An end of an interval has the area 1.
  [[nodiscard]] virtual double area(const Face& face) const {
    return lane(norm[face.slot / kLanes].total(0), face.slot % kLanes) / depth(face);
  }
  /// The edge of an interval, a square or a cube with the volume of each element of a batch.
  [[nodiscard]] Pack element_size(int batch) const;
  /// The interior penalty μ = P (P + 1) / h, for the `width` of the level.
  [[nodiscard]] double penalty() const { return degree * n / width; }
  /// The slot beyond each Side of an element, or kNoElement. It may be the slot of a ghost.
  [[nodiscard]] virtual std::span<const int> neighbours(int slot) const = 0;

  // The material. By default the capacity c and the cross-section A are 1.

  /// The weights of an integral over the volume, which are those of the mass without the capacity.
  [[nodiscard]] virtual const Mass& volume() const { return mass; }
  [[nodiscard]] virtual Pack capacity(int /*batch*/, int /*component*/, int /*node*/) const {
    return Pack(1);
  }
  [[nodiscard]] virtual Pack cross_section(int /*batch*/, int /*node*/) const { return Pack(1); }
  /// The elements of a batch that begin at a material interface.
  [[nodiscard]] virtual Mask at_interface(int /*batch*/) const { return Mask(false); }

  // Measures of one variable, whose `values` are those at the nodes of a batch.

  /// The plain average over each element.
  [[nodiscard]] Pack average(int batch, const Pack* values) const {
    return norm[batch].mean(0, points, values);
  }
  /// Writes the magnitudes of the last `count` Legendre modes, in the order of their degrees. In more than
  /// one dimension, each magnitude stands for all modes that have this degree along any axis.
  virtual void last_modes(const Pack* values, int count, Pack* modes) const = 0;
  /// ∫ |∇v|² over each element
  [[nodiscard]] virtual Pack squared_gradient(int batch, const Pack* values) const = 0;

  // All ranks call these two together.

  /// Sets `jumps` to the largest jump of one variable at the faces of each element. Batches outside `where`
  /// may be left out.
  virtual void face_jumps(const Field& values, const std::vector<Mask>& where, Field& jumps) const = 0;
  /// Raises each entry of each element to the maximum over the element and its neighbours.
  virtual void spread_maxima(Field& values) const = 0;

  /// One element of a field, without nodes in time and estimates.
  [[nodiscard]] ElementSnapshot snapshot(const Field& u, int slot) const;

  const MeshLevel& mesh;
  const ReferenceElement& element;
  const int degree;  ///< P
  const int n;       ///< P + 1
  const int face_points;
  std::vector<double> face_weights;  ///< the quadrature weight of each face point on the reference element
  Position divisions = 0;            ///< LevelShape::elements
  /// The width to which the wave speeds of the level refer, so that speed / width is the largest rate at
  /// which waves cross its elements. On a line it is the narrowest element's, and on a box the width along x.
  double width = 0;
  /// The L2 error of a front that crosses the domain, over the error of one of its elements. This is the
  /// square root of the number of elements that the front cuts.
  const double front_factor;
  bool is_curved = false;  ///< the elements are not boxes along the axes
  bool has_capacity = false;
  bool has_cross_section = false;
  std::vector<MeshBoundary> boundaries;
  std::vector<Face> boundary_faces;  ///< the active elements' faces, ordered by their boundaries
  std::vector<Face> axis_faces;      ///< the boundary faces at which the cross-section vanishes
  int version = 0;                   ///< counts the changes of the mesh

 protected:
  Grid(const MeshLevel& mesh, int dimension, int degree, int components);
  /// Updates the numbers of batches, their masks and the version after a change of the mesh.
  void update_batches();

 private:
  int dimension_;
  std::vector<int> face_nodes_;
};

}  // namespace coppice
