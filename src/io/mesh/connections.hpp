#pragma once

#include "io/mesh/blocks.hpp"

namespace coppice {

// All functions in this file throw InputError.

/// Sets the links and the orientations of a mesh from the corners that its blocks share.
void connect_blocks(const Blocks& blocks, Mesh& mesh);

/// Links two faces. For each of the first one's Blocks::corners_on() its side, `partners` has the corner of
/// the second one's block. The `motion` takes the first face to the second.
void connect_faces(const Blocks& blocks, const std::array<Mesh::Face, 2>& faces,
                   const std::vector<int>& partners, const Motion& motion, Mesh& mesh);

/// Sorts the faces without a neighbour into the boundaries, and lists the physical groups.
void find_groups(const Blocks& blocks, Mesh& mesh);

/// The point in the middle of a face, for messages.
[[nodiscard]] Point centre_of(const Mesh& mesh, const Mesh::Face& face);

/// A group as a case names it: by its name, or else by its number.
[[nodiscard]] std::string label_of(const Mesh::Group& group);

}  // namespace coppice
