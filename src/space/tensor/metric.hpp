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

/// The size of the elements of a batch, against the reference element [-1, 1]^Dim. For boxes along the axes
/// these are all metric terms. For curved elements they sum up the CurvedMetric.
template <int Dim>
struct Metric {
  Pack jacobian;  ///< the mean of J, which is the volume over that of the reference element
  /// Only for curved elements: the largest sum of |∇ξ_a · ∇ξ_b| over all pairs of axes at any node.
  Pack stiffness;
  // The remaining members have an entry for each reference axis a.
  State<Dim> widths;  ///< h, which is 2 / max |∇ξ_a|
  State<Dim> scales;  ///< the root mean square of |∇ξ_a|, which on a box is 2 / h
  /// The factor on a flux along the axis. On a box it is the area of a side across the axis over that of the
  /// reference side. The fluxes of a curved element include their areas, so there it is 1.
  State<Dim> areas;

  /// Sets one lane to a box with these edges.
  void set_box(int l, const Vector& edges) {
    const double volume = edges[0] * edges[1] * (Dim == 3 ? edges[2] : 1);
    lane(jacobian, l) = volume / (1 << Dim);
    for (int axis = 0; axis < Dim; ++axis) {
      lane(widths[axis], l) = edges[axis];
      lane(scales[axis], l) = 2 / edges[axis];
      lane(areas[axis], l) = volume / edges[axis] / (1 << (Dim - 1));
    }
  }
};

}  // namespace coppice::tensor
