#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "fields/launch.hpp"
#include "geometry/mesh.hpp"
#include "physics/problem.hpp"
#include "space/grid.hpp"
#include "space/tensor/curved/curved_metric.hpp"
#include "space/tensor/element_points.hpp"
#include "space/tensor/halo.hpp"
#include "space/tensor/mortars.hpp"

namespace coppice::tensor {

/// A level of quadrilaterals or hexahedra, or the leaves of all levels, with the metric terms and the
/// neighbours of each batch.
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
    Mask conforms;   ///< the neighbour exists, and lies beyond no mortar
    Mask rotates;    ///< the face is periodic by rotation
    Slots recorded;  ///< the number of each face among the recorded ones, or kNoElement
    bool has_recorded = false;
    bool has_boundary = false;
  };

  TensorGrid(const TensorLevel& mesh, const Problem& problem, const LevelShape& shape);

  /// Updates the batches, the metrics and the neighbours after a change of the mesh.
  void update();

  [[nodiscard]] Point point(int slot, const Vector& fractions) const override {
    return level.home(slot).point(mesh.elements[slot].position, fractions);
  }
  [[nodiscard]] Box box(int slot) const override { return corners().boxes[slot]; }
  [[nodiscard]] ElementSnapshot place(int slot) const override;
  void add_face_points(const Face& face, const std::vector<double>& xi, double resolution, PointList& points,
                       std::vector<Vector>& normals) const override;
  [[nodiscard]] double area(const Face& face) const override;
  [[nodiscard]] PointPacks at_nodes(int batch, double time) const override {
    return uses_coordinates_ ? nodes(batch, time) : PointPacks{.t = time};
  }
  [[nodiscard]] Pack width_along(int axis, int batch) const override { return metric(batch).widths[axis]; }
  [[nodiscard]] FluxDirection direction(int axis, int batch) const override {
    return {axis, curved ? curved->normals(batch, axis) : PointVectors{}};
  }
  [[nodiscard]] Vector gradient_of(int axis, int slot, int node) const override;
  [[nodiscard]] const Pack* scales_along(int axis, int batch) const override {
    return curved ? curved->scales(batch, axis) : nullptr;
  }
  [[nodiscard]] Pack weight_of_diffusivity(int batch) const override {
    return curved ? width * width / (4 * Dim) * metric(batch).stiffness : Pack(1);
  }
  [[nodiscard]] bool touches_reentrant_corner(int slot) const override {
    return curved && level.base->mesh->touches_reentrant_corner(cell(slot));
  }
  [[nodiscard]] std::span<const int> neighbours(int slot) const override {
    if (level.first_adjacent.empty()) return std::span(level.neighbours[slot].slots).first(2 * Dim);
    const int first = level.first_adjacent[slot];
    return std::span(level.adjacent).subspan(first, level.first_adjacent[slot + 1] - first);
  }
  void last_modes(const Pack* values, int count, Pack* modes) const override;
  [[nodiscard]] Pack squared_gradient(int batch, const Pack* values) const override;
  void face_jumps(const Field& values, const std::vector<Mask>& where, Field& jumps) const override;
  void spread_maxima(Field& values) const override;

  [[nodiscard]] BlockCell cell(int slot) const { return level.home(slot).cell(mesh.elements[slot].position); }
  /// Whether all elements are equal boxes.
  [[nodiscard]] bool is_uniform() const { return !curved && level.homes.size() <= 1; }
  /// Whether the elements in these slots are equal boxes, lane by lane.
  [[nodiscard]] bool are_congruent(const Slots& first, const Slots& second) const;
  /// Successive batches of congruent elements have one *shape*, whose metric and mass stay in the cache.
  [[nodiscard]] int shapes() const { return static_cast<int>(metrics_.size()); }
  [[nodiscard]] int shape_of(int batch) const { return shapes_[batch]; }
  [[nodiscard]] const Metric<Dim>& metric(int batch) const { return metrics_[shapes_[batch]]; }
  /// The coordinates of the nodes of a batch, whether or not the equation uses any. Valid until the next
  /// call.
  [[nodiscard]] PointPacks nodes(int batch, double time) const {
    return curved ? curved->nodes(batch, time) : locate(nodes_, batch, time);
  }

  // These four are for boxes.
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
  /// Whether a batch must wait for the ghosts of other ranks.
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
    const auto transfer = [&](int /*batch*/, const Pack* faces, Pack* seen) {
      mortars.transfer(entries.across(), entries.count(), faces, seen);
      return true;
    };
    exchange_for_batches(field, entries, label, count, transfer, body);
  }
  /// This overload leaves the mortars to `transfer(mortars, faces, seen)`, which is called for each batch of
  /// them before the body of any of their leaves, and sets what each face sees. It returns false if no body
  /// will read that.
  template <std::size_t Size, class Transfer, class Body>
  void exchange_for_batches(const Field& field, const NeighbourEntries& entries, const char (&label)[Size],
                            int count, const Transfer& transfer, const Body& body) const {
    halo_.start(field, entries, mortars.size() * mortars.kFaces);
    const bool waits = level.ghosts() > 0;
    for (const bool at_ghosts : {false, true}) {
      if (at_ghosts && !waits) return;
      if (at_ghosts) halo_.finish(entries);
      if (at_ghosts == waits) fill_stand_ins(field, entries, transfer);
      for_each_batch(label, count, [&](int batch) {
        if (reads_ghosts(batch) == at_ghosts) body(batch);
      });
    }
  }

  /// Adds what leaves a batch through the face points of a side to the fluxes of its recorded faces there.
  void record(int batch, Side side, int component, const Pack* outflow, FaceField& flux) const;

  const TensorLevel& level;
  Mortars<Dim> mortars;
  // The halves of the two most used matrices of the element, with each entry in all lanes. That saves a third
  // of the instructions of their products.
  const std::vector<Pack> gradient;
  const std::vector<Pack> weak_derivative;
  const double resolution;                  ///< Box::resolution() of the domain
  std::optional<CurvedMetric<Dim>> curved;  ///< empty if the elements are boxes
  /// The components that turn across a face that is periodic by rotation.
  const RotatedVectors vectors;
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
  /// Sets the shapes, their metrics and the mass.
  void set_metrics();
  void link_neighbours();
  void link_stand_ins();
  void fill_stand_ins(const Field& field, const NeighbourEntries& entries,
                      const std::function<bool(int, const Pack*, Pack*)>& transfer) const;

  std::vector<Metric<Dim>> metrics_;
  std::vector<int> shapes_;  // for each batch
  bool uses_coordinates_;
  std::vector<std::array<Beyond, 2 * Dim>> beyond_;
  std::vector<char> reads_ghosts_;  // for each batch
  NeighbourEntries scalar_traces_;
  mutable Halo halo_{level};
  mutable std::vector<Pack> at_mortars_;  // the faces of one batch of mortars, and what they see
  mutable Corners corners_;
  mutable ElementPoints<Dim> nodes_;
  // For spread_maxima().
  mutable std::vector<NeighbourEntries> whole_rows_;  // for 1, 2, ... entries
  mutable Field before_spreading_;
};

}  // namespace coppice::tensor
