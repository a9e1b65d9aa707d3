#pragma once

#include <vector>

#include "fields/launch.hpp"
#include "physics/problem.hpp"
#include "space/grid.hpp"
#include "space/tensor/element_points.hpp"
#include "space/tensor/halo.hpp"

namespace coppice::tensor {

/// A level of quadrilaterals or hexahedra, with the metric terms and the neighbours of each batch.
///
/// A FaceField keeps only the fluxes that a balance needs, which are those of the *recorded faces*: the
/// boundary faces, and after them the coarse-fine faces. With F face points on a face, its entry r F + k is
/// the outflow from the element of recorded face r through face point k.
template <int Dim>
class TensorGrid final : public Grid {
 public:
  static constexpr std::span<const Side> kSides = sides_of(Dim);

  /// What lies beyond one side of the elements of a batch. A lane without a neighbour links to the batch's
  /// first element.
  struct Beyond : Links {
    Mask exists;
    Slots recorded;  ///< the number of each face among the recorded ones, or kNoElement
    bool has_recorded = false;
    bool has_boundary = false;
  };

  TensorGrid(const TensorLevel& mesh, const Problem& problem, const LevelShape& shape);

  /// Updates the batches, the metrics and the neighbours after a change of the mesh.
  void update();

  [[nodiscard]] Point point(int slot, const Vector& fractions) const override {
    return level.point(mesh.elements[slot].position, fractions);
  }
  [[nodiscard]] Box box(int slot) const override { return corners().boxes[slot]; }
  [[nodiscard]] PointPacks at_nodes(int batch, double time) const override {
    return locate(nodes_, batch, time);
  }
  [[nodiscard]] Pack width_along(int axis, int batch) const override { return metric(batch).widths[axis]; }
  [[nodiscard]] FluxDirection direction(int axis, int batch) const override {
    return metric(batch).direction(axis);
  }
  [[nodiscard]] std::span<const int> neighbours(int slot) const override {
    return std::span(level.neighbours[slot].slots).first(2 * Dim);
  }
  void last_modes(const Pack* values, int count, Pack* modes) const override;
  [[nodiscard]] Pack squared_gradient(int batch, const Pack* values) const override;
  void face_jumps(const Field& values, const std::vector<Mask>& where, Field& jumps) const override;
  void spread_maxima(Field& values) const override;

  /// A uniform mesh has one metric for all batches, which stays in the cache.
  [[nodiscard]] bool is_uniform() const { return level.base->is_uniform; }
  [[nodiscard]] const Metric<Dim>& metric(int batch) const { return metrics_[is_uniform() ? 0 : batch]; }
  [[nodiscard]] Metric<Dim> metric_of(const Slots& slots) const;
  /// Points on the lines of nodes along an axis, or none unless they are `needed`.
  [[nodiscard]] ElementPoints<Dim> on_lines(int axis, const std::vector<double>& along, bool needed) const {
    return needed ? ElementPoints<Dim>(resolution, axis, along, element.rule.nodes) : ElementPoints<Dim>();
  }
  [[nodiscard]] const State<Dim>& origin(int batch) const { return corners().origins[batch]; }
  [[nodiscard]] PointPacks locate(ElementPoints<Dim>& points, int batch, double time) const {
    return points.size() == 0 ? PointPacks{.t = time} : points.at(origin(batch), metric(batch), time);
  }

  [[nodiscard]] const Beyond& beyond(int batch, Side side) const { return beyond_[batch][side]; }
  /// The number of a face among the recorded faces, or kNoElement.
  [[nodiscard]] int recorded_face(int slot, Side side) const {
    return beyond(slot / kLanes, side).recorded[slot % kLanes];
  }
  [[nodiscard]] bool reads_ghosts(int batch) const { return reads_ghosts_[batch] != 0; }
  /// The entries of the neighbours' nodes on each face, in a field of this many variables.
  [[nodiscard]] NeighbourEntries traces_of(int variables) const;
  /// Calls gather() with the ghosts of the last exchange, which must have been of this field.
  template <class Take>
  [[gnu::always_inline]] void read(const Field& field, const Links& links, const NeighbourEntries& entries,
                                   Side side, Take take) const {
    gather(field, halo_.ghosts(), links, entries, side, take);
  }

  /// Sends some entries of a field to the ghosts, and calls `body(batch)` for this many batches. The batches
  /// that read no ghost come first, while the messages travel. All ranks call it together.
  template <std::size_t Size, class Body>
  void exchange_for_batches(const Field& field, const NeighbourEntries& entries, const char (&label)[Size],
                            int count, const Body& body) const {
    exchange_for_batches(field, entries, label, count, [](int /*batch*/) {}, body);
  }
  /// This overload also calls `within(batch)` before each body. `within` must read no neighbour, and so runs
  /// while the messages travel.
  template <std::size_t Size, class Within, class Body>
  void exchange_for_batches(const Field& field, const NeighbourEntries& entries, const char (&label)[Size],
                            int count, const Within& within, const Body& body) const {
    halo_.start(field, entries);
    for (const bool at_ghosts : {false, true}) {
      if (at_ghosts && level.ghosts() == 0) return;
      if (at_ghosts) halo_.finish(entries);
      for_each_batch(label, count, [&](int batch) {
        if (!at_ghosts) within(batch);
        if (reads_ghosts(batch) == at_ghosts) body(batch);
      });
    }
  }

  /// Adds what leaves a batch through the face points of a side to the fluxes of its recorded faces there.
  void record(int batch, Side side, int component, const Pack* outflow, FaceField& flux) const;

  const TensorLevel& level;
  const double resolution;            ///< Box::resolution() of the domain
  const NeighbourEntries traces;      ///< the neighbours' entries of a solution on each face
  const NeighbourEntries own_traces;  ///< the element's own entries at the same points

 private:
  /// Few runs need the corners of the elements, so they are computed at their first use.
  struct Corners {
    int version = -1;
    std::vector<State<Dim>> origins;  ///< the first corner of the elements of each batch
    std::vector<Box> boxes;
  };

  [[nodiscard]] const Corners& corners() const;
  [[nodiscard]] Orientation orientation_in_domain(int slot) const override;
  /// Sets the metrics and the mass.
  void set_metrics();
  void link_neighbours();

  std::vector<Metric<Dim>> metrics_;
  std::vector<std::array<Beyond, 2 * Dim>> beyond_;
  std::vector<char> reads_ghosts_;  // for each batch
  NeighbourEntries scalar_traces_;
  mutable Halo halo_{level};
  mutable Corners corners_;
  mutable ElementPoints<Dim> nodes_;
  // For spread_maxima().
  mutable std::vector<NeighbourEntries> whole_rows_;  // for 1, 2, ... entries
  mutable Field before_spreading_;
};

}  // namespace coppice::tensor
