#pragma once

#include <array>
#include <vector>

#include "basis/reference_element.hpp"
#include "coppice/detail/equation_interface.hpp"
#include "fields/launch.hpp"
#include "mesh/plane/plane_level.hpp"
#include "physics/problem.hpp"
#include "space/grid.hpp"
#include "space/plane/gather.hpp"
#include "space/plane/halo.hpp"

namespace coppice::plane {

/// Node (i, j) of an element is its point j n + i, for n = P + 1.
///
/// Only the fluxes that a balance needs are kept: those of the *edges*, where an active element meets the
/// boundary or a frozen one, or a twig meets a leaf. In a FaceField, face e n + i has what leaves the element
/// of edge e through the share of its node i. Those of the twigs come last, so that the others keep their
/// numbers when the twigs change.
class PlaneGrid final : public Grid {
 public:
  struct Edge {
    int slot;
    Side side;
  };

  /// What lies beyond one side of the elements of a batch.
  struct Beyond {
    Mask exists;
    Slots slots;  ///< as Gather takes them; where none exists, the first element of the batch
    Slots edges;  ///< or kNoElement
    bool has_edge = false;
    bool has_boundary = false;
  };

  PlaneGrid(const PlaneLevel& mesh, const Problem& problem, int degree);
  /// Follows a change of the mesh.
  void update();

  void last_modes(const Pack* values, int count, Pack* modes) const override;
  [[nodiscard]] Pack squared_gradient(int batch, const Pack* values) const override;
  [[nodiscard]] Box box(int slot) const override;
  [[nodiscard]] std::span<const int> neighbours(int slot) const override { return level.neighbours[slot]; }

  [[nodiscard]] const Beyond& beyond(int batch, Side side) const { return beyond_[batch][side]; }
  /// The neighbours of a batch in the field that was shared last.
  [[nodiscard]] Gather across(const Field& field, int batch, Side side) const {
    return {field, halo_.ghosts(), beyond_[batch][side].slots};
  }
  /// Lets across() read a field on the ghosts too. All ranks call it together.
  void fraction(const Field& field) const { halo_.exchange(field); }
  /// The same for some entries, and calls `body(batch)` for this many batches. Those that read no ghost come
  /// first, while the messages travel.
  template <std::size_t Size, class Body>
  void exchange_for_batches(const Field& field, const FaceEntries& entries, const char (&label)[Size],
                            int count, const Body& body) const {
    exchange_for_batches(field, entries, label, count, [](int /*batch*/) {}, body);
  }
  /// The same after `within(batch)`, which reads no neighbour and so never waits.
  template <std::size_t Size, class Within, class Body>
  void exchange_for_batches(const Field& field, const FaceEntries& entries, const char (&label)[Size],
                            int count, const Within& within, const Body& body) const {
    halo_.start(field, entries);
    for (const bool at_ghosts : {false, true}) {
      if (at_ghosts && level.ghosts() == 0) return;
      if (at_ghosts) halo_.finish();
      for_each_batch(label, count, [&](int batch) {
        if (!at_ghosts) within(batch);
        if ((reads_ghosts_[batch] != 0) == at_ghosts) body(batch);
      });
    }
  }
  /// The nodes on each side, of this many variables.
  [[nodiscard]] FaceEntries nodes_on_faces(int variables) const {
    return face_entries(variables * n,
                        [&](Side side, int k) { return k / n * points + node_on(side, k % n); });
  }

  /// The column or the row of the elements of a batch.
  [[nodiscard]] const Pack& cells(int batch, int axis) const { return cells_[batch][axis]; }
  /// The distance between two points that follow each other along an axis.
  [[nodiscard]] int step(int axis) const { return axis == 0 ? 1 : n; }
  /// Node i of a side, counted along it.
  [[nodiscard]] int node_on(Side side, int i) const {
    return (is_upper(side) ? degree : 0) * step(axis_of(side)) + i * step(1 - axis_of(side));
  }
  /// The weight of that node in an integral along the side.
  [[nodiscard]] double face_weight(Side side, int i) const {
    return 0.5 * widths[1 - axis_of(side)] * element.rule.weights[i];
  }
  [[nodiscard]] double metric(int axis) const { return 2 / widths[axis]; }
  /// The average of nodal values over each element.
  [[nodiscard]] Pack average(const Pack* values) const { return norm[0].mean(0, points, values); }

  /// Adds what leaves a batch through the n nodes of a side to the fluxes of its edges there.
  void record(int batch, Side side, int component, const Pack* outflow, FaceField& flux) const;
  /// Raises each entry of each element to that of its neighbours.
  void spread_maxima(Field& values, Field& scratch) const;

  const PlaneLevel& level;
  const ReferenceElement& element;
  const Box domain;
  const int n;
  const std::array<double, 2> widths;

  FaceEntries traces;  ///< the nodes of a solution on its faces
  std::vector<Edge> edges;
  std::array<int, 5>
      first_on_boundary{};  ///< the first edge on each side of the domain, and the first that is on none
  int version = 0;          ///< counts the changes of the mesh

 private:
  template <class IsEdge>
  void add_edges(Side side, IsEdge is_edge);

  std::vector<std::array<Beyond, 4>> beyond_;
  std::vector<std::array<Pack, 2>> cells_;
  std::vector<char> reads_ghosts_;  // for each batch
  mutable Halo halo_{level};
};

}  // namespace coppice::plane
