#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "fields/lanes.hpp"
#include "geometry/base_mesh.hpp"
#include "physics/normal_flux.hpp"

namespace coppice::tensor {

inline constexpr int kPacksInCacheLine = std::max(64 / static_cast<int>(sizeof(Pack)), 1);

/// An array for each reference axis.
template <int Dim>
using AlongAxes = std::array<Pack*, Dim>;

/// Owns an array of packs for each axis. The arrays begin in different sets of the cache, so that a loop can
/// walk through all of them together even if their components lie a power of two apart.
template <int Dim>
class AxisArrays {
 public:
  explicit AxisArrays(int size) : packs_(std::size_t{Dim} * (size + kStagger)) {}
  AxisArrays(const AxisArrays&) = delete;
  AxisArrays& operator=(const AxisArrays&) = delete;

  [[nodiscard]] Pack* operator[](int axis) { return &packs_[axis * (packs_.size() / Dim)]; }
  [[nodiscard]] AlongAxes<Dim> all() {
    AlongAxes<Dim> arrays;
    for (int axis = 0; axis < Dim; ++axis) arrays[axis] = (*this)[axis];
    return arrays;
  }

 private:
  static constexpr int kStagger = 10 * kPacksInCacheLine;
  std::vector<Pack> packs_;
};

/// The metric terms of a batch of affine elements, for the reference element [-1, 1]^Dim.
///
/// A batch is *Cartesian* if each reference axis runs along the same axis of the domain in all lanes. Its
/// kernels then take fluxes along the axes, and never read the normals.
template <int Dim>
struct Metric {
  bool is_cartesian = true;
  Pack jacobian;  ///< J, the volume over that of the reference element
  // The remaining members have an entry for each reference axis a.
  State<Dim> widths;  ///< h, the distance between the two sides across the axis
  State<Dim> scales;  ///< |∇ξ_a| = 2 / h
  State<Dim> areas;   ///< J |∇ξ_a|, the area of a side across the axis over that of the reference side
  /// ∇ξ_a / |∇ξ_a|. It has three components in a plane too, where a law of three dimensions may read it.
  std::array<State<kMaxDimension>, Dim> normals;
  std::array<State<Dim>, Dim> edges;

  [[nodiscard]] FluxDirection direction(int axis) const {
    return {axis, is_cartesian ? nullptr : normals[axis].data()};
  }

  /// Sets one lane from the edges of its element. A quadrilateral counts as a hexahedron of height 1. The
  /// normal of a side is the cross product of its two edges.
  void set_lane(int l, BaseMesh::Edges of_element) {
    if constexpr (Dim == 2) of_element[2] = {0, 0, 1};
    for (int axis = 0; axis < Dim; ++axis) {
      const Vector across = cross(of_element[(axis + 1) % 3], of_element[(axis + 2) % 3]);
      const double area = std::sqrt(dot(across, across));
      const double volume = dot(of_element[axis], across);  // negative for a left-handed element
      lane(jacobian, l) = std::abs(volume) / (1 << Dim);
      lane(widths[axis], l) = std::abs(volume) / area;
      lane(scales[axis], l) = 2 / lane(widths[axis], l);
      lane(areas[axis], l) = area / (1 << (Dim - 1));
      for (int d = 0; d < kMaxDimension; ++d)
        lane(normals[axis][d], l) = across[d] / std::copysign(area, volume);
      for (int d = 0; d < Dim; ++d) {
        lane(edges[axis][d], l) = of_element[axis][d];
        is_cartesian = is_cartesian && (d == axis ? of_element[axis][d] > 0 : of_element[axis][d] == 0);
      }
    }
  }
};

}  // namespace coppice::tensor
