#include "io/mesh/inspection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "basis/quadrature.hpp"
#include "io/mesh/connections.hpp"

namespace coppice {
namespace {

/// A plane mesh may vary in z by this fraction of its size, as it does after rounding to six digits.
constexpr double kFlatness = 1e-6;
/// A Jacobian below this fraction of its element's maximum is a rounded 0, as at a corner of 180 degrees.
constexpr double kMinRatio = 1e-8;
/// Another element is looked for this far beyond a boundary face, as a fraction of the depth of its own
/// block. Even the solid within a sharp trailing edge is thicker.
constexpr double kBeyondFace = 1e-6;
/// Two sides of a face count as the same surface if their centres are closer than this fraction of an edge.
constexpr double kSameSurface = 1e-9;

/// A corner is re-entrant if the boundary turns away by more than the angle with this cosine. The kinks of a
/// polygon or of a curved mesh stay below these 32 degrees.
constexpr double kCosineOfCorner = 0.85;

/// The range of the Jacobian of one element.
struct Jacobians {
  double min = HUGE_VAL;
  double max = 0;
  int block = 0;  ///< where the minimum lies
  Vector place{};
};

[[noreturn]] void refuse_folded(const Blocks& blocks, const Jacobians& worst, int count) {
  const ElementType& type = *blocks.element(worst.block).type;
  // Gmsh's Recombine leaves corners of 180 degrees, which no optimisation mends.
  const std::string mend = fmt::format(
      "{} the elements there smaller{}.",
      type.order > 1 ? "Set Mesh.HighOrderOptimize = 2 in Gmsh, or make" : "Make",
      type.is_tensor_product()
          ? ". If a corner is flat, remove Recombine, since Coppice takes triangles and tetrahedra too"
          : "");
  blocks.file.refuse(fmt::format(
      "{} is folded or flat near {}, where its Jacobian is not positive{}. {}", blocks.name(worst.block),
      to_string(Point(worst.place, blocks.file.dimension)),
      count > 1 ? fmt::format(", and so {} {} more", count > 2 ? "are" : "is", count - 1) : "", mend));
}

}  // namespace

void check_dimension(const MeshFile& file) {
  constexpr const char* kSaved = "If a file has physical groups, Gmsh saves only their elements";
  if (file.dimension < 2)
    file.refuse(
        fmt::format("has no elements of two or three dimensions. Run gmsh with -2 or -3. {}, so add a "
                    "Physical Surface or a Physical Volume.",
                    kSaved));
  if (file.dimension == 3) return;
  const Vector* first = nullptr;
  double size = 0, height = 0;
  for (const MeshFile::Element& element : file.elements) {
    for (const int node : element.type->dimension == 2 ? file.nodes_of(element) : std::span<const int>()) {
      if (first == nullptr) first = &file.nodes[node];
      size = std::max(size, length(file.nodes[node] - *first));
      height = std::max(height, std::abs(file.nodes[node][2] - (*first)[2]));
    }
  }
  if (height > kFlatness * size)
    file.refuse(
        fmt::format("is a surface on which z varies. For a solid, run gmsh with -3. {}, so add a Physical "
                    "Volume. For a plane problem, draw it in x and y.",
                    kSaved));
}

/// The Jacobian is a polynomial, and is sampled at more points than determine it.
MeshQuality measure_quality(const Blocks& blocks, const Mappings& mappings) {
  const int dimension = mappings.dimension();
  MeshQuality quality;
  MappedLattice<double> lattice;
  std::vector<double> fractions;
  Jacobians own, worst;
  int folded = 0;
  for (int block = 0; block < mappings.size(); ++block) {
    if (block == 0 || mappings.degree(block) != mappings.degree(block - 1)) {
      fractions = map_to(lobatto(dimension * mappings.degree(block) + 1).nodes, 0, 1);
      for (int axis = 0; axis < dimension; ++axis) lattice.set_axis(axis, fractions);
    }
    const std::vector<double>& of_cut = blocks.jacobians_of_cut(block, fractions);
    mappings.map(block, lattice);
    double min_square = HUGE_VAL, max_square = 0;
    for (std::size_t k = 0; k < lattice.points.size() / dimension; ++k) {
      const Tangents tangents = mappings.tangents_at(lattice, k);
      const double jacobian = determinant(tangents), of_element = jacobian / of_cut[k];
      own.max = std::max(own.max, of_element);
      if (of_element < own.min) {
        own.min = of_element, own.block = block;
        own.place = mappings.point_at(block, lattice, k).vector();
      }
      for (int axis = 0; axis < dimension; ++axis) {
        const Vector across = area_vector(tangents, axis);
        min_square = std::min(min_square, jacobian * jacobian / dot(across, across));
        max_square = std::max(max_square, dot(tangents[axis], tangents[axis]));
      }
    }
    quality.width = std::min(quality.width, std::sqrt(min_square));
    quality.max_aspect_ratio = std::max(quality.max_aspect_ratio, std::sqrt(max_square / min_square));
    if (block + 1 < mappings.size() && &blocks.element(block + 1) == &blocks.element(block)) continue;

    const double ratio = own.max > 0 ? own.min / own.max : -1;
    if (!(ratio > kMinRatio)) ++folded;
    if (!(ratio >= quality.ratio)) quality.ratio = ratio, worst = own;
    own = {};
  }
  for (double& coordinate : worst.place)
    coordinate = std::abs(coordinate) > mappings.bounds().resolution() ? coordinate : 0;
  if (folded > 0) refuse_folded(blocks, worst, folded);
  quality.worst_element = blocks.name(worst.block);
  quality.place = {worst.place, dimension};
  return quality;
}

/// At such a corner, one boundary face leaves on the outer side of another.
void find_reentrant_corners(const Blocks& blocks, Mesh& mesh) {
  struct Touch {
    Vector normal;
    Vector away;  ///< a unit vector into the face
  };
  const int dimension = mesh.dimension();
  std::unordered_map<int, std::vector<Touch>> touches;  // by the numbers of the corners
  for (const Mesh::Boundary& boundary : mesh.boundaries) {
    for (const auto& [block, side] : boundary.faces) {
      for (const int corner : blocks.corners_on(side)) {
        Point fractions = Box::unit(dimension).low;
        for (int axis = 0; axis < dimension; ++axis) fractions[axis] = corner >> axis & 1;
        Tangents tangents;
        static_cast<void>(mesh.mappings->point({block, fractions}, &tangents));
        Vector away{};
        for (int axis = 0; axis < dimension; ++axis) {
          if (axis != axis_of(side))
            away = away + (1 - 2 * fractions[axis]) / length(tangents[axis]) * tangents[axis];
        }
        const Vector across = area_vector(tangents, axis_of(side));
        touches[blocks.corner_number(block, corner)].push_back(
            {outward(side) / length(across) * across, 1 / length(away) * away});
      }
    }
  }
  std::erase_if(touches, [](const auto& at) {
    return std::ranges::none_of(at.second, [&](const Touch& one) {
      return std::ranges::any_of(at.second, [&](const Touch& other) {
        return dot(one.normal, other.normal) < kCosineOfCorner && dot(one.normal, other.away) > 0;
      });
    });
  });
  mesh.reentrant.assign(mesh.size(), 0);
  for (int k = 0; !touches.empty() && k < mesh.size() << dimension; ++k) {
    const auto [block, corner] = std::div(k, 1 << dimension);
    if (touches.contains(blocks.corner_number(block, corner)))
      mesh.reentrant[block] |= static_cast<std::uint8_t>(1 << corner);
  }
}

void check_conformity(const Blocks& blocks, const Mesh& mesh, std::vector<std::string>& notes) {
  const Mappings& mappings = *mesh.mappings;
  const Box unit = Box::unit(mesh.dimension());
  bool has_remarked = false;
  for (int block = 0; block < mesh.size(); ++block) {
    for (const Side side : sides_of(mesh.dimension())) {
      const BaseMesh::Link& link = mesh.link(block, side);
      const auto other = static_cast<int>(link.tree);
      const bool is_plain = other >= 0 && blocks.element(other).type == blocks.element(block).type &&
                            mappings.degree(block) == 1;
      if (is_plain || other > block) continue;
      Tangents tangents;
      const BlockPoint centre{block, unit.side(side).centre()};
      const Point point = mappings.point(centre, &tangents);
      const double depth = length(tangents[axis_of(side)]);
      if (other >= 0) {
        const Point from_beyond = centre_of(mesh, {other, mesh.orientations[link.orientation].facing(side)});
        if (length(from_beyond.vector() - point.vector()) >
            kSameSurface * depth + mappings.bounds().resolution())
          blocks.file.refuse(
              fmt::format("{} and {} curve their common face differently at {}. Mesh the whole part with one "
                          "order, as with gmsh -order 3.",
                          blocks.name(block), blocks.name(other), to_string(point)));
        continue;
      }
      const Vector beyond = point.vector() + kBeyondFace * depth * mappings.normal(centre, side);
      const std::optional<BlockPoint> found = mappings.locate({beyond, mesh.dimension()}, 0);
      if (!found || found->block == block) continue;
      const std::string complaint =
          fmt::format("{} touches {} at {}, but their faces do not conform: they do not share their nodes.",
                      blocks.name(block), blocks.name(found->block), to_string(point));
      constexpr const char* kMend =
          "Join the parts in Gmsh with Coherence or BooleanFragments, and mesh them together.";
      if (mesh.boundaries[link.boundary].name.empty())
        blocks.file.refuse(fmt::format("{} {}", complaint, kMend));
      if (!std::exchange(has_remarked, true))
        notes.push_back(fmt::format(
            "{}: {} So that physical group is a boundary within the domain. If no thin wall is meant: {}",
            blocks.file.name, complaint, kMend));
    }
  }
}

}  // namespace coppice
