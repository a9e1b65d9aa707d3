#include "io/mesh/gmsh_mesh.hpp"

#include <fmt/format.h>

#include <locale>
#include <map>

#include "io/mesh/connections.hpp"
#include "io/mesh/periodic.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

/// The numbers of nodes and of the faces of blocks are ints, which a file of this size cannot overflow.
constexpr std::size_t kMaxMeshBytes = std::size_t{1} << 30U;

MeshFile parse_flat_or_solid(std::string_view bytes, const std::string& name) {
  MeshFile file = parse_msh(bytes, name);
  check_dimension(file);
  return file;
}

std::string list_elements(const Blocks& blocks) {
  constexpr std::array kNames{"", "", "triangles", "quadrilaterals", "tetrahedra", "hexahedra", "prisms"};
  std::map<std::pair<ElementKind, int>, int> counts;
  for (const MeshFile::Element& element : blocks.file.elements) {
    if (element.type->dimension == blocks.file.dimension) ++counts[{element.type->kind, element.type->order}];
  }
  const std::string kinds = join(transformed(counts, [&](const auto& entry) {
    return fmt::format("{} {} of order {}", entry.second, kNames.at(static_cast<int>(entry.first.first)),
                       entry.first.second);
  }));
  const ElementKind of_blocks =
      blocks.file.dimension == 2 ? ElementKind::quadrilateral : ElementKind::hexahedron;
  return blocks.are_split() ? fmt::format("{}, split into {} {}", kinds, blocks.size(),
                                          kNames.at(static_cast<int>(of_blocks)))
                            : kinds;
}

std::string describe(const Blocks& blocks, const Mesh& mesh, const MeshQuality& quality) {
  constexpr std::array kMeasures{"", "length", "area", "volume"};
  const Mappings& mappings = *mesh.mappings;
  std::string text;
  const auto add = [&](const char* label, const std::string& value) {
    text += fmt::format("{:<17}{}\n", label, value);
  };
  const auto add_group = [&](const char* label, const std::string& name, const Mesh::Group& group,
                             int dimension, const std::vector<double>& sizes) {
    double size = 0;
    for (const int part : group.parts) size += sizes[part];
    add(label, fmt::format("{} (group {}): {}", printable(name), group.number,
                           group.parts.empty() ? "inner faces, which take no condition"
                                               : fmt::format("{} {:.12g}", kMeasures.at(dimension), size)));
  };
  add("elements", list_elements(blocks));
  add(kMeasures.at(mesh.dimension()), fmt::format("{:.12g}", mappings.volume()));

  const std::vector<double> areas = transformed(mesh.boundaries, [&](const Mesh::Boundary& boundary) {
    double sum = 0;
    for (const Mesh::Face& face : boundary.faces) sum += mappings.area(face.block, face.side);
    return sum;
  });
  for (const Mesh::Group& group : mesh.groups_of_faces)
    add_group("boundary", label_of(group), group, mesh.dimension() - 1, areas);
  for (std::size_t k = 0; k < areas.size(); ++k) {
    if (mesh.boundaries[k].name.empty())
      add("boundary",
          fmt::format("default (in no group): {} {:.12g}", kMeasures.at(mesh.dimension() - 1), areas[k]));
  }
  std::vector<double> volumes(blocks.file.group_sets.size());
  for (int block = 0; block < mesh.size(); ++block) volumes[mappings.region(block)] += mappings.volume(block);
  for (const Mesh::Group& group : mesh.groups_of_blocks)
    add_group("region", name_in_formulas(group), group, mesh.dimension(), volumes);
  add("worst element", fmt::format("{}, whose least Jacobian is {:.3g} times its largest, at {}",
                                   quality.worst_element, quality.ratio, to_string(quality.place)));
  add("aspect ratio", fmt::format("up to {:.3g}", quality.max_aspect_ratio));
  return text;
}

}  // namespace

GmshMesh::GmshMesh(const std::filesystem::path& path)
    : GmshMesh(read_file(path, kMaxMeshBytes), path.string()) {}

GmshMesh::GmshMesh(std::string bytes, const std::string& name)
    : bytes_(std::move(bytes)), file_(parse_flat_or_solid(bytes_, name)), blocks_(file_) {
  const auto mesh = std::make_shared<Mesh>();
  mesh->mappings = std::make_shared<Mappings>(blocks_.polynomials());
  const MeshQuality quality = measure_quality(blocks_, *mesh->mappings);
  mesh->width = quality.width;
  connect_blocks(blocks_, *mesh);
  find_groups(blocks_, *mesh);
  find_reentrant_corners(blocks_, *mesh);
  check_conformity(blocks_, *mesh, notes_);
  description_ = describe(blocks_, *mesh, quality);
  mesh_ = mesh;
}

std::optional<Mesh::Face> GmshMesh::make_periodic(const std::vector<int>& boundaries,
                                                  const std::vector<Motion>& motions) {
  const auto joined = std::make_shared<Mesh>(*mesh_);
  if (const auto alone = join_faces(blocks_, boundaries, motions, file_.nodes, *joined)) return alone;
  joined->mappings = std::make_shared<Mappings>(blocks_.polynomials());
  mesh_ = joined;
  return std::nullopt;
}

std::string identifier_of(std::string_view name) {
  std::string result;
  for (const char c : name) {
    const bool continues_character = (static_cast<unsigned char>(c) & 0xC0U) == 0x80;  // in UTF-8
    if (!continues_character) result += std::isalnum(c, std::locale::classic()) ? c : '_';
  }
  return result;
}

/// A name that starts with a digit would read as a number.
std::string name_in_formulas(const Mesh::Group& group) {
  const std::string name = identifier_of(group.name);
  return !name.empty() && std::isalpha(name[0], std::locale::classic())
             ? name
             : fmt::format("region_{}", group.number);
}

}  // namespace coppice
