#pragma once

#include <optional>
#include <span>
#include <vector>

#include "geometry/box_tree.hpp"
#include "geometry/mapped_lattice.hpp"

namespace coppice {

/// The highest degree of a mapping, which is the highest order of Gmsh's elements.
inline constexpr int kMaxDegreeOfMapping = 10;

/// A point of a mesh, by its block and its fractions of that block's edges.
struct BlockPoint {
  int block = 0;
  Point fractions{};
};

/// The derivatives of a mapping by each fraction: the columns of its Jacobian matrix. In a plane the third is
/// the unit vector along z.
using Tangents = std::array<Vector, kMaxDimension>;

[[nodiscard]] constexpr double determinant(const Tangents& t) { return dot(t[0], cross(t[1], t[2])); }
/// The vector that is normal to the sides across an axis, and as long as their area for a unit of the
/// fractions.
[[nodiscard]] constexpr Vector area_vector(const Tangents& t, int axis) {
  return cross(t[(axis + 1) % 3], t[(axis + 2) % 3]);
}

/// The shape of a mesh. Each *block* is the image of the unit square or cube under a polynomial.
class Mappings {
 public:
  /// All that defines the mappings.
  struct Polynomials {
    int dimension = 0;
    // These two have an entry for each block.
    std::vector<int> degrees{};
    std::vector<int> regions{};
    /// Block by block and coordinate by coordinate, the coefficients of the products of Chebyshev
    /// polynomials, with the degree along the first axis running fastest.
    std::vector<double> coefficients{};

    friend bool operator==(const Polynomials&, const Polynomials&) = default;
  };

  /// A point counts as on the mesh if it misses it by less than this fraction of the size of the nearest
  /// block. A point on a curved boundary misses the polynomials by that much.
  static constexpr double kSlackOfBoundary = 1e-3;
  /// A point that misses a block by less than this fraction of its size has missed it by rounding.
  static constexpr double kSlackOfRounding = 1e-9;

  explicit Mappings(Polynomials polynomials);

  [[nodiscard]] const Polynomials& polynomials() const { return polynomials_; }
  [[nodiscard]] int dimension() const { return polynomials_.dimension; }
  [[nodiscard]] int size() const { return static_cast<int>(polynomials_.degrees.size()); }
  [[nodiscard]] int degree(int block) const { return polynomials_.degrees[block]; }
  [[nodiscard]] int region(int block) const { return polynomials_.regions[block]; }
  [[nodiscard]] std::span<const double> coefficients(int block) const {
    return std::span(polynomials_.coefficients).subspan(first_[block], first_[block + 1] - first_[block]);
  }
  /// The box around the mesh.
  [[nodiscard]] const Box& bounds() const { return bounds_; }
  [[nodiscard]] double volume() const { return volume_; }
  [[nodiscard]] double volume(int block) const { return volumes_[block]; }
  /// The length or the area of a side of a block.
  [[nodiscard]] double area(int block, Side side) const;

  [[nodiscard]] Point point(const BlockPoint& at, Tangents* tangents = nullptr) const;
  /// The outward unit normal at a point on a side of its block.
  [[nodiscard]] Vector normal(const BlockPoint& at, Side side) const;
  void map(int block, MappedLattice<double>& lattice, bool with_tangents = true) const {
    lattice.map(dimension(), degree(block), coefficients(block), with_tangents);
  }
  // One point of a lattice that has been mapped, and the tangents there.
  [[nodiscard]] Point point_at(int block, const MappedLattice<double>& lattice, std::size_t point) const;
  [[nodiscard]] Tangents tangents_at(const MappedLattice<double>& lattice, std::size_t point) const;
  /// The box around a part of a block, which is given by its fractions. It comes from samples, so a curved
  /// side may bulge out of it by a little.
  [[nodiscard]] Box hull(int block, const Box& part) const;

  /// Finds the point of the mesh that is nearest to a given one, if it lies within `slack` times the size of
  /// its block. A `guess`, such as the result for a point nearby, saves time.
  [[nodiscard]] std::optional<BlockPoint> locate(const Point& target, double slack = kSlackOfBoundary,
                                                 const std::optional<BlockPoint>& guess = {}) const;

 private:
  /// Moves a point within its block towards a target, and returns the distance that remains.
  double approach(const Point& target, BlockPoint& at) const;
  /// Integrates `integrand(tangents)` over a block, or over one of its sides.
  template <class Integrand>
  [[nodiscard]] double integrate(int block, std::optional<Side> side, int points, Integrand integrand) const;

  Polynomials polynomials_;
  std::vector<std::size_t> first_;  // the first coefficient of each block, and then the end of the last
  std::vector<double> volumes_;
  std::vector<double> sizes_;  // the longest edge of the hull of each block
  double volume_ = 0;
  Box bounds_;
  BoxTree enclosures_;
};

}  // namespace coppice
