#pragma once

#include <memory>
#include <span>
#include <vector>

#include "results/leaf_index.hpp"
#include "results/variables.hpp"

namespace coppice {

/// Calls `visit(place, values)` at these reference coordinates of an element, or at all pairs of them with x
/// running fastest.
template <class Visit>
void for_each_point(const ElementSnapshot& element, const std::vector<double>& xi, Variables& variables,
                    Visit visit) {
  const bool plane = element.dimension() == 2;
  std::vector<double> conserved;
  element.evaluate(xi, std::span(xi).first(plane ? xi.size() : 0), conserved);
  for (std::size_t k = 0, size = element.components(); k * size < conserved.size(); ++k) {
    const double x = element.x(xi[k % xi.size()]);
    visit(plane ? Point{x, element.y(xi[k / xi.size()])} : Point{x}, variables.of(&conserved[k * size]));
  }
}

/// The same for each node of these leaves, so once for each side of a face.
template <class Visit>
void for_each_node(std::span<const ElementSnapshot* const> leaves, Variables variables, Visit visit) {
  for (const ElementSnapshot* leaf : leaves) for_each_point(*leaf, leaf->reference_nodes(), variables, visit);
}

/// The variables of a snapshot at any place, by the polynomials of its leaves.
class Sampler {
 public:
  /// The leaves are in the order of Snapshot::leaves(), and must outlive it. A rectangle may have their
  /// `index` at hand.
  Sampler(std::span<const ElementSnapshot* const> leaves, Variables variables,
          std::shared_ptr<const LeafIndex> index = nullptr);

  /// On a face it takes the mean of both sides. Valid until the next call.
  const std::vector<double>& at(Point place) {
    return place.dimension > 1 ? in_plane(place.x, place.y) : on_line(place.x);
  }

 private:
  const std::vector<double>& on_line(double x);
  const std::vector<double>& in_plane(double x, double y);
  const std::vector<double>& within(const ElementSnapshot& leaf, double x);

  std::span<const ElementSnapshot* const> leaves_;
  Variables variables_;
  std::vector<double> values_;
  std::shared_ptr<const LeafIndex> index_;
  // Scratch.
  std::vector<const ElementSnapshot*> found_;
  std::vector<double> conserved_;
};

}  // namespace coppice
