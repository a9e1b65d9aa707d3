#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "geometry/box.hpp"
#include "mesh/element.hpp"
#include "physics/problem.hpp"

namespace coppice {

struct ElementSnapshot {
  int level = 0;  ///< 0 is the coarsest
  double left = 0;
  double right = 0;
  ElementState state = ElementState::leaf;
  int degree = 0;
  int nodes = 0;
  double estimate_space = 0;
  double estimate_time = 0;
  /// The conserved variables at the Lobatto nodes: component c of node i is at `c * points() + i`. In two
  /// dimensions x runs fastest.
  std::vector<double> values{};
  // In two dimensions.
  double bottom = 0;
  double top = 0;
  Position position = 0;  ///< on its level

  [[nodiscard]] Box box() const {
    return bottom < top ? Box{{left, bottom}, {right, top}} : Box{left, right};
  }
  [[nodiscard]] int dimension() const { return box().dimension(); }
  /// Its nodes in space.
  [[nodiscard]] int points() const { return (degree + 1) * (dimension() == 2 ? degree + 1 : 1); }
  [[nodiscard]] int components() const { return static_cast<int>(values.size()) / points(); }

  /// The Lobatto nodes on the reference interval [-1, 1].
  [[nodiscard]] const std::vector<double>& reference_nodes() const;
  /// The coordinate of the reference point ξ.
  [[nodiscard]] double x(double xi) const;
  [[nodiscard]] double xi(double x) const { return 2 * (x - left) / (right - left) - 1; }
  [[nodiscard]] double y(double eta) const;
  [[nodiscard]] double eta(double y) const { return 2 * (y - bottom) / (top - bottom) - 1; }
  /// Writes every conserved variable at the reference point ξ of an interval.
  void evaluate(double xi, double* conserved) const;
  /// The same at all pairs of ξ and η of a rectangle, point by point with ξ running fastest. An interval
  /// takes no η.
  void evaluate(std::span<const double> xi, std::span<const double> eta,
                std::vector<double>& conserved) const;
  /// The values of the Lagrange polynomials of the nodes at a reference coordinate.
  void basis_at(double xi, double* weights) const;
};

/// The solution at one time, in plain numbers. Where several ranks share a run, each has its own elements.
struct Snapshot {
  double time = 0;
  /// All elements, level by level. On a line they go from left to right.
  std::vector<ElementSnapshot> elements{};

  /// Only a share of a rectangle can be empty.
  [[nodiscard]] int dimension() const { return elements.empty() ? 2 : elements.front().dimension(); }

  /// The elements that make up the solution, from left to right in rows of the same bottom.
  [[nodiscard]] std::vector<const ElementSnapshot*> leaves() const;
};

/// Leaves over one step of theirs, at the M + 1 equally spaced times that their polynomial in time needs.
using Strip = std::vector<Snapshot>;

/// Its leaves at a time within it. A strip of one row holds for any time.
[[nodiscard]] std::vector<ElementSnapshot> leaves_at(const Strip& strip, double time);

/// Norms of the difference of two solutions in one variable.
struct Difference {
  double l2 = 0;
  double mean = 0;                ///< of its magnitude, over the domain
  std::vector<double> by_leaf{};  ///< the L2 norm on each of the first solution's leaves()

  void scale(double factor);
};

/// For any two meshes of one domain, in the variable that `pick` makes of the conserved ones.
[[nodiscard]] Difference difference(const Snapshot& a, const Snapshot& b,
                                    const std::function<double(const double*)>& pick);
[[nodiscard]] Difference difference(const Snapshot& a, const Snapshot& b, int component = 0);
[[nodiscard]] inline double difference_l2(const Snapshot& a, const Snapshot& b, int component = 0) {
  return difference(a, b, component).l2;
}
/// The box that some elements fill.
[[nodiscard]] Box hull_of(std::span<const ElementSnapshot* const> elements);
/// The exact means on this many columns of equal cells, as `[component][cell]`, with x running fastest.
[[nodiscard]] std::vector<std::vector<double>> cell_means(const Snapshot& snapshot, int cells);

}  // namespace coppice
