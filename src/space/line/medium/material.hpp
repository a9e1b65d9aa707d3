#pragma once

#include <optional>

#include "fields/mass.hpp"
#include "space/line/medium/cross_section.hpp"
#include "space/line/medium/medium.hpp"

namespace coppice::line {

/// The medium on the nodes of one mesh: their coordinates, capacities c and areas A. A problem with constant
/// coefficients stores none of these.
class Material {
 public:
  Material(const Medium& medium, const LineGrid& grid);

  /// Follows a change of the mesh. Throws Breakdown.
  void update();
  /// Turns the weights of the quadrature into those of the mass, and sets `volume`.
  void weigh(Field& weights);

  // The points lie a rounding error inside their elements, so that each end of an element sees its own
  // material.
  [[nodiscard]] PointPacks at_nodes(int batch, double time) const {
    return {has_coordinates_ ? nodes_[batch] : nullptr, time};
  }
  [[nodiscard]] PointPacks at_quadrature(int batch, double time) const {
    return {quadrature_.size() > 0 ? quadrature_[batch] : nullptr, time};
  }
  [[nodiscard]] FacePoints at_faces(double time) const {
    return {{has_coordinates_ ? faces_[kLeft] : nullptr, time},
            {has_coordinates_ ? faces_[kRight] : nullptr, time}};
  }
  /// The point at an end of the domain.
  [[nodiscard]] PointInTime at_end(Side side, double time) const;

  /// Whether two materials meet at a face within the domain. The state may jump there without any wave.
  [[nodiscard]] bool is_interface(int face) const;

  [[nodiscard]] bool weighted() const { return weighted_; }
  [[nodiscard]] bool has_capacity() const { return capacities_ > 0; }
  [[nodiscard]] bool shares_mass() const { return capacities_ <= 1; }
  /// The capacity c at a node of a batch.
  [[nodiscard]] Pack capacity(int batch, int component, int node) const {
    return has_capacity() ? capacity_(batch, node * capacities_ + (shares_mass() ? 0 : component)) : Pack(1);
  }

  std::optional<CrossSection> section;
  Mass volume;  ///< the weights of A dx, for sources

 private:
  void locate(const std::vector<double>& points, Field& coordinates) const;
  void locate_faces();
  void sample_capacity();

  const Medium& medium_;
  const LineGrid& grid_;
  bool weighted_ = false;
  bool has_coordinates_ = false;
  int capacities_ = 0;
  Field nodes_;
  Field quadrature_;
  FaceField faces_;  // the coordinates just left and just right of each face, as two rows
  Field capacity_;
  Field samples_;  // scratch
};

}  // namespace coppice::line
