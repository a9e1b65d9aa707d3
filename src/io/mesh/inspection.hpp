#pragma once

#include <string>
#include <vector>

#include "io/mesh/blocks.hpp"

namespace coppice {

// All functions in this file throw InputError.

/// Refuses a file that has no elements of two or three dimensions, or whose surface is not flat along z.
void check_dimension(const MeshFile& file);

/// What the Jacobians of the blocks tell.
struct MeshQuality {
  /// The worst element is the one whose Jacobian has the lowest ratio of its minimum to its maximum.
  std::string worst_element;
  Point place{};
  double ratio = HUGE_VAL;
  double max_aspect_ratio = 1;
  double width = HUGE_VAL;  ///< as in Mesh
};

/// Refuses a mesh with a folded element.
[[nodiscard]] MeshQuality measure_quality(const Blocks& blocks, const Mappings& mappings);

/// Sets Mesh::reentrant.
void find_reentrant_corners(const Blocks& blocks, Mesh& mesh);

/// Refuses a mesh whose elements touch without sharing a face. Where the faces there belong to a physical
/// group, they may be meant as a thin wall, and only get a remark in `notes`.
void check_conformity(const Blocks& blocks, const Mesh& mesh, std::vector<std::string>& notes);

}  // namespace coppice
