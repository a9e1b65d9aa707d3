#pragma once

#include <cmath>
#include <span>

#include "fields/layout.hpp"
#include "mesh/forest.hpp"
#include "results/records.hpp"
#include "results/snapshot.hpp"
#include "runtime/breakdown.hpp"

namespace coppice {

/// A level of the forest, or its leaves, as spectral elements of one degree, in batches of kLanes.
class Grid : public Layout {
 public:
  Grid(const Grid&) = delete;
  Grid& operator=(const Grid&) = delete;
  virtual ~Grid() = default;

  [[nodiscard]] int size() const { return mesh.size(); }
  /// All that share the level, even if they own none of it.
  [[nodiscard]] const Ranks& ranks() const { return mesh.ranks; }
  /// The dimension of the domain.
  [[nodiscard]] int dimension() const { return points == degree + 1 ? 1 : 2; }
  /// The root of the number of elements that lie side by side across the domain: 1 on a line. The errors of
  /// a front that crosses all of them add up to this many times that of one.
  [[nodiscard]] double front_factor() const {
    return dimension() == 1 ? 1 : std::sqrt(std::sqrt(static_cast<double>(mesh.extent)));
  }
  /// The edge of a square with the volume of each element of a batch.
  [[nodiscard]] Pack edge(int batch) const {
    return dimension() == 1 ? norm[batch].total(0) : sqrt(norm[batch].total(0));
  }
  /// The mean distance between nodes.
  [[nodiscard]] double spacing() const { return width / (degree + 1); }
  /// μ = P (P + 1) / h
  [[nodiscard]] double penalty() const { return degree * (degree + 1) / width; }

  // `values` are those of one variable at the nodes of a batch.

  /// Writes the magnitudes of its last `count` Legendre modes, of the degrees up to P. In two
  /// dimensions each stands for all with that degree in either direction.
  virtual void last_modes(const Pack* values, int count, Pack* modes) const = 0;
  /// ∫ |∇v|² over each element
  [[nodiscard]] virtual Pack squared_gradient(int batch, const Pack* values) const = 0;

  [[nodiscard]] Point centre(int slot) const;
  /// The centre of some element, the same on all ranks.
  [[nodiscard]] Point somewhere() const;
  [[nodiscard]] virtual Box box(int slot) const = 0;
  /// The slot beyond each Side of an element, or kNoElement. It may be that of a ghost.
  [[nodiscard]] virtual std::span<const int> neighbours(int slot) const = 0;
  /// One element of a field, without nodes in time and estimates.
  [[nodiscard]] ElementSnapshot snapshot(const Field& u, int slot) const;

  const MeshLevel& mesh;
  int degree;       ///< P
  double width;     ///< h along x, of the narrowest element where they differ
  double cell = 0;  ///< the length or the area of such an element

 protected:
  Grid(const MeshLevel& mesh, int degree, double width) : mesh(mesh), degree(degree), width(width) {}

  /// Follows a change of the mesh in the batches and their masks.
  void update_batches();
};

}  // namespace coppice
