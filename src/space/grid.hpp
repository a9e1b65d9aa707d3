#pragma once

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
  /// The mean distance between nodes.
  [[nodiscard]] double spacing() const { return width / (degree + 1); }
  /// μ = P (P + 1) / h
  [[nodiscard]] double penalty() const { return degree * (degree + 1) / width; }

  // `values` are those of one variable at the nodes of a batch.

  /// Writes the magnitudes of its last `count` Legendre modes, of the degrees up to P.
  virtual void last_modes(const Pack* values, int count, Pack* modes) const = 0;
  /// ∫ |∇v|² over each element
  [[nodiscard]] virtual Pack squared_gradient(int batch, const Pack* values) const = 0;

  [[nodiscard]] virtual Place centre(int slot) const = 0;
  [[nodiscard]] virtual Zone zone(const Patch& patch) const = 0;
  /// One element of a field, without nodes in time and estimates.
  [[nodiscard]] virtual ElementSnapshot snapshot(const Field& u, int slot) const = 0;

  const MeshLevel& mesh;
  int degree;    ///< P
  double width;  ///< h, of the narrowest element where they differ

 protected:
  Grid(const MeshLevel& mesh, int degree, double width) : mesh(mesh), degree(degree), width(width) {}

  /// Follows a change of the mesh in the batches and their masks.
  void update_batches();
};

}  // namespace coppice
