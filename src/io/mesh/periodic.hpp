#pragma once

#include <optional>
#include <vector>

#include "io/mesh/blocks.hpp"

namespace coppice {

/// The motions of the section $Periodic that take faces to faces, each once. Throws InputError.
[[nodiscard]] std::vector<Motion> periodic_motions(const MeshFile& file);

/// The shift that would take some boundaries of a mesh to some others.
[[nodiscard]] Motion shift_between(const Blocks& blocks, const Mesh& mesh, const std::vector<int>& from,
                                   const std::vector<int>& to);

/// Joins those faces of some boundaries that the motions take to each other, and removes them from their
/// boundaries. A file gives their nodes only to some digits, so the `nodes` of one face are moved onto the
/// images of the other's. Returns a face that has found no partner, if there is one.
[[nodiscard]] std::optional<Mesh::Face> join_faces(const Blocks& blocks, const std::vector<int>& boundaries,
                                                   const std::vector<Motion>& motions,
                                                   std::vector<Vector>& nodes, Mesh& mesh);

}  // namespace coppice
