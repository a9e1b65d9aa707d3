#pragma once

#include <filesystem>
#include <memory>

#include "io/mesh/inspection.hpp"

namespace coppice {

/// The name under which a run keeps a copy of its mesh in its output folder.
inline constexpr const char* kMeshCopy = "case_mesh.msh";

/// A file of Gmsh, and the mesh that it describes. All members throw InputError.
class GmshMesh {
 public:
  /// `name` stands for the file in messages.
  GmshMesh(std::string bytes, const std::string& name);
  explicit GmshMesh(const std::filesystem::path& path);
  GmshMesh(const GmshMesh&) = delete;
  GmshMesh& operator=(const GmshMesh&) = delete;

  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  [[nodiscard]] const std::shared_ptr<const Mesh>& mesh() const { return mesh_; }
  [[nodiscard]] const Blocks& blocks() const { return blocks_; }
  /// Remarks on what may be a mistake.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  /// Lines that list the elements, the boundaries and the regions with their sizes, and the worst element.
  [[nodiscard]] const std::string& description() const { return description_; }

  /// Replaces the mesh by one in which the `motions` join the faces of these boundaries. If a face finds no
  /// partner, the mesh stays, and that face is returned.
  [[nodiscard]] std::optional<Mesh::Face> make_periodic(const std::vector<int>& boundaries,
                                                        const std::vector<Motion>& motions);

 private:
  std::string bytes_;
  MeshFile file_;
  Blocks blocks_;
  std::shared_ptr<const Mesh> mesh_;
  std::vector<std::string> notes_;
  std::string description_;
};

/// The name of a group in formulas and keys: its own, with _ for all characters but letters and digits.
[[nodiscard]] std::string identifier_of(std::string_view name);
/// The name that is 1 in formulas on the blocks of a group.
[[nodiscard]] std::string name_in_formulas(const Mesh::Group& group);

}  // namespace coppice
