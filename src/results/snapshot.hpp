#pragma once

#include <functional>
#include <vector>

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
  /// The conserved variables at the Lobatto nodes: component c of node i is at `c * (degree + 1) + i`.
  std::vector<double> values{};

  /// The Lobatto nodes on the reference interval [-1, 1].
  [[nodiscard]] const std::vector<double>& reference_nodes() const;
  /// The coordinate of the reference point ξ.
  [[nodiscard]] double x(double xi) const;
  [[nodiscard]] double xi(double x) const { return 2 * (x - left) / (right - left) - 1; }
  /// Writes every conserved variable at the reference point ξ.
  void evaluate(double xi, double* conserved) const;
};

/// The solution at one time, in plain numbers.
struct Snapshot {
  double time = 0;
  /// All elements, level by level and from left to right.
  std::vector<ElementSnapshot> elements{};

  /// The elements that make up the solution, from left to right.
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
/// The exact means on equal cells, as `[component][cell]`.
[[nodiscard]] std::vector<std::vector<double>> cell_means(const Snapshot& snapshot, int cells);

}  // namespace coppice
