#pragma once

#include <functional>
#include <span>
#include <vector>

#include "geometry/base_mesh.hpp"
#include "geometry/mappings.hpp"
#include "mesh/element.hpp"
#include "physics/problem.hpp"
#include "ranks/ranks.hpp"
#include "results/point_grid.hpp"

namespace coppice {

/// The *chart* of a mesh stacks the unit squares or cubes of its blocks along the last axis, with gaps
/// between them. Every element is a box on that chart. A rectangle or a box is its own chart.
[[nodiscard]] Point on_chart(const BlockPoint& point);

/// A copy of one element and of its polynomials, which does not depend on the solver's data structures.
struct ElementSnapshot {
  int level = 0;  ///< 0 is the coarsest level
  Box box{};      ///< on the chart
  ElementState state = ElementState::leaf;
  int degree = 0;
  int nodes = 0;  ///< the number of collocation nodes in time
  double estimate_space = 0;
  double estimate_time = 0;
  /// The conserved variables at the Lobatto nodes. Component c of node i is at `c * points() + i`, and the
  /// nodes are numbered with x running fastest.
  std::vector<double> values{};
  Position position = 0;  ///< the element's number on its level
  // On a mesh: the mappings, which the Snapshot owns, and the part of its block that the element covers.
  const Mappings* mappings = nullptr;
  BlockCell cell{};

  /// An element of a mesh, with nothing but its place.
  static ElementSnapshot in_cell(const Mappings& mappings, const BlockCell& cell);

  /// The number of nodes in space.
  [[nodiscard]] int points() const;
  [[nodiscard]] int components() const { return static_cast<int>(values.size()) / points(); }

  /// The Lobatto nodes on the reference interval [-1, 1].
  [[nodiscard]] const std::vector<double>& reference_nodes() const { return lobatto(degree + 1).nodes; }
  /// Maps the reference coordinate ξ along an axis to the chart.
  [[nodiscard]] double x(double xi, int axis = 0) const;
  /// Maps a point of the chart to the reference element.
  [[nodiscard]] Point xi(Point point) const;

  /// The point of the domain at these fractions of the element's edges.
  [[nodiscard]] Point at(const Vector& fractions) const;
  /// Sets the `points` of the domain at a grid of reference points, and the `jacobians` there if those are
  /// wanted.
  void map(const PointGrid& xi, std::vector<Point>& points, std::vector<double>* jacobians = nullptr) const;
  /// The box around the element in the domain.
  [[nodiscard]] Box hull() const {
    return mappings != nullptr ? mappings->hull(cell.block, cell.part(box.dimension())) : box;
  }
  [[nodiscard]] double volume() const;

  /// Sets `conserved` to the conserved variables at a point of the reference element.
  void evaluate(const Point& xi, std::vector<double>& conserved) const;
  /// Sets `conserved` to the conserved variables at a grid of reference points. Component c of point k is at
  /// `k * components() + c`.
  void evaluate(const PointGrid& xi, std::vector<double>& conserved) const;
};

/// A copy of the solution at one time. In a run on several ranks, each rank's snapshot has only its own
/// elements, and may have none.
struct Snapshot {
  double time = 0;
  Box domain{};  ///< the whole domain or the box around its mesh, on every rank
  /// The elements, level by level. On a line each level goes from left to right.
  std::vector<ElementSnapshot> elements{};
  std::shared_ptr<const Mappings> mappings{};  ///< null if the domain is a box

  /// A snapshot of a problem that has no elements yet.
  static Snapshot of(const Problem& problem, double time);
  /// A snapshot of the same domain that has no elements yet.
  [[nodiscard]] Snapshot empty_at(double other_time) const { return {other_time, domain, {}, mappings}; }
  /// Puts the snapshot and its elements on a mesh.
  void set_mappings(std::shared_ptr<const Mappings> of_mesh);

  [[nodiscard]] double volume() const { return mappings ? mappings->volume() : domain.volume(); }
  [[nodiscard]] int dimension() const { return domain.dimension(); }
  /// The elements that make up the solution, sorted by leaf_order().
  [[nodiscard]] std::vector<const ElementSnapshot*> leaves() const;
};

/// The key by which tables sort leaves: the lower corner, with x running fastest.
[[nodiscard]] inline Vector leaf_order(const ElementSnapshot& leaf) {
  return {leaf.box.low.z, leaf.box.low.y, leaf.box.low.x};
}

/// The bounding box of some elements on the chart, of which there must be at least one.
[[nodiscard]] Box hull_of(std::span<const ElementSnapshot* const> elements);

/// Some leaves during one of their time steps, as snapshots at the M + 1 equally spaced times that determine
/// their polynomial in time.
using Strip = std::vector<Snapshot>;

/// Interpolates the leaves of a strip to a time within its step. A strip of one snapshot is constant in time.
[[nodiscard]] std::vector<ElementSnapshot> leaves_at(const Strip& strip, double time);

/// Norms of the difference of two solutions in one variable.
struct Difference {
  double l2 = 0;
  double mean = 0;                ///< the mean of the absolute difference over the domain
  std::vector<double> by_leaf{};  ///< the L2 norm on each of the first solution's leaves()

  void scale(double factor);
};

/// Compares two solutions on any two forests or meshes of one domain, in the variable that `pick` computes
/// from the conserved ones. The call is collective, and the two meshes may be partitioned differently.
[[nodiscard]] Difference difference(const Snapshot& a, const Snapshot& b,
                                    const std::function<double(const double*)>& pick,
                                    const Ranks& ranks = {});
[[nodiscard]] inline double difference_l2(const Snapshot& a, const Snapshot& b, int component = 0) {
  return difference(a, b, [component](const double* conserved) { return conserved[component]; }).l2;
}

/// The exact means of the solution on the uniform grid `domain.cells(cells)`, as `[component][cell]` with x
/// running fastest.
[[nodiscard]] std::vector<std::vector<double>> cell_means(const Snapshot& snapshot, int cells);
/// Returns what the leaves of this rank contribute to the cell means in a range of `layers`. The layers are
/// counted along the last axis, so they are cells on a line and rows of cells on a rectangle.
[[nodiscard]] std::vector<std::vector<double>> cell_means(const Snapshot& snapshot, int cells, int components,
                                                          Range layers);

}  // namespace coppice
