#include "support/grid_mesh.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numbers>
#include <random>

#include "io/mesh/gmsh_mesh.hpp"
#include "io/mesh/periodic.hpp"
#include "io/text/text.hpp"
#include "results/point_grid.hpp"

namespace coppice::test {
namespace {

constexpr int kNear = 11;
constexpr int kFar = 12;

/// An element in the units of the cells: its first vertex, and its edges along the reference axes.
struct Shape {
  ElementKind kind;
  Vector origin;
  std::array<Vector, kMaxDimension> edges{};
};

Vector along(int axis) { return {axis == 0 ? 1.0 : 0.0, axis == 1 ? 1.0 : 0.0, axis == 2 ? 1.0 : 0.0}; }

class Writer {
 public:
  explicit Writer(const GridMesh& mesh)
      : mesh_(mesh), counts_(mesh.box.cells(mesh.cells)), random_(mesh.seed) {}

  std::string write() {
    for_each_index(counts_, [&](const CellCounts& index) { add_cell(index); });
    shuffle(elements_);
    std::string text =
        fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n", 2 * dimension_ + 2);
    for (const Side side : sides_of(dimension_))
      text += fmt::format("{} {} \"{}\"\n", dimension_ - 1, side + 1, kSideNames[side]);
    text += fmt::format("{0} {1} \"near\"\n{0} {2} \"far\"\n$EndPhysicalNames\n$Nodes\n{3}\n", dimension_,
                        kNear, kFar, nodes_.size());
    for (const auto& [place, number] : nodes_)
      text += fmt::format("{} {}\n", number, fmt::join(point_of(place), " "));
    text += fmt::format("$EndNodes\n$Elements\n{}\n", elements_.size());
    for (std::size_t k = 0; k < elements_.size(); ++k) text += fmt::format("{} {}\n", k + 1, elements_[k]);
    text += fmt::format("$EndElements\n$Periodic\n{}\n", dimension_);
    for (int axis = 0; axis < dimension_; ++axis) {
      std::vector<std::string> pairs;
      for (const auto& [place, number] : nodes_) {
        const auto image =
            nodes_.find(place + static_cast<double>(counts_[axis] * mesh_.order) * along(axis));
        if (image != nodes_.end()) pairs.push_back(fmt::format("{} {}\n", image->second, number));
      }
      text += fmt::format("{} {} {}\n{}\n{}", dimension_ - 1, 2 * axis + 2, 2 * axis + 1, pairs.size(),
                          fmt::join(pairs, ""));
    }
    return text + "$EndPeriodic\n";
  }

 private:
  template <class List>
  void shuffle(List& list) {
    if (mesh_.seed != 0) std::shuffle(list.begin(), list.end(), random_);
  }

  void mirror_at_random(Shape& shape, int axis) {
    if (mesh_.seed == 0 || random_() % 2 == 0) return;
    shape.origin = shape.origin + shape.edges[axis];
    shape.edges[axis] = -1 * shape.edges[axis];
  }

  /// A cell is cut into a simplex for each order in which a path can take its axes (Kuhn 1960).
  void add_cell(const CellCounts& index) {
    const Vector corner{1.0 * static_cast<int>(index[0]), 1.0 * static_cast<int>(index[1]),
                        1.0 * static_cast<int>(index[2])};
    const int group = 2 * index[0] < counts_[0] ? kNear : kFar;
    std::vector<int> axes{0, 1, 2};
    axes.resize(mesh_.kind == ElementKind::prism ? 2 : dimension_);
    const bool is_tensor = mesh_.kind == ElementKind::hexahedron || mesh_.kind == ElementKind::quadrilateral;
    if (is_tensor || (mesh_.is_mixed && index[0] % 2 == 1)) {
      Shape shape{dimension_ == 2 ? ElementKind::quadrilateral : ElementKind::hexahedron,
                  corner,
                  {along(0), along(1), along(2)}};
      std::span edges = std::span(shape.edges).first(dimension_);
      shuffle(edges);
      for (int axis = 0; axis < dimension_; ++axis) mirror_at_random(shape, axis);
      return add_element(shape, group);
    }
    do {
      std::vector<Vector> vertices{corner};
      for (const int axis : axes) vertices.push_back(vertices.back() + along(axis));
      shuffle(vertices);
      Shape shape{mesh_.kind, vertices[0], {Vector{}, Vector{}, along(2)}};
      for (std::size_t k = 1; k < vertices.size(); ++k) shape.edges[k - 1] = vertices[k] - vertices[0];
      if (mesh_.kind == ElementKind::prism) mirror_at_random(shape, 2);
      add_element(shape, group);
    } while (std::next_permutation(axes.begin(), axes.end()));
  }

  void add_element(const Shape& shape, int group) {
    const int number = type_number(shape.kind, mesh_.order, mesh_.is_complete);
    const ElementType& type = *ElementType::find(number);
    std::vector<int> nodes;
    std::array<std::vector<int>, kAllSides.size()> on_sides;
    for (const ElementType::LatticePoint& node : type.nodes) {
      Vector place = mesh_.order * shape.origin;
      for (int axis = 0; axis < dimension_; ++axis) place = place + node[axis] * shape.edges[axis];
      nodes.push_back(nodes_.try_emplace(place, static_cast<int>(nodes_.size()) + 1).first->second);
      for (const Side side :
           std::ssize(nodes) <= type.vertices ? sides_of(dimension_) : std::span<const Side>()) {
        if (fraction_of(place, axis_of(side)) == (is_upper(side) ? 1 : 0))
          on_sides[side].push_back(nodes.back());
      }
    }
    elements_.push_back(fmt::format("{} 2 {} 1 {}", number, group, fmt::join(nodes, " ")));
    // Gmsh numbers the line, the triangle and the quadrilateral 1, 2 and 3.
    for (const Side side : sides_of(dimension_)) {
      if (std::ssize(on_sides[side]) >= dimension_)
        elements_.push_back(fmt::format("{0} 2 {1} {1} {2}", on_sides[side].size() - 1, side + 1,
                                        fmt::join(on_sides[side], " ")));
    }
  }

  [[nodiscard]] double fraction_of(const Vector& place, int axis) const {
    return place[axis] / static_cast<double>(counts_[axis] * mesh_.order);
  }

  [[nodiscard]] Vector point_of(const Vector& place) const {
    const auto wave = [&](int axis, double phase) {
      return std::sin(2 * std::numbers::pi * fraction_of(place, axis % dimension_) + phase);
    };
    Vector point{};
    for (int axis = 0; axis < dimension_; ++axis) {
      const double shift = mesh_.bend * wave(axis + 1, 0.3 + axis) * (0.7 + 0.3 * wave(axis + 2, 1.0));
      point[axis] = mesh_.box.low[axis] + mesh_.box.length(axis) * (fraction_of(place, axis) + shift);
    }
    return mesh_.moved ? mesh_.moved(point) : point;
  }

  const GridMesh& mesh_;
  int dimension_ = mesh_.box.dimension();
  CellCounts counts_;
  std::mt19937 random_;
  std::map<Vector, int> nodes_;  // their numbers, by their places in steps of the lattice
  std::vector<std::string> elements_;
};

}  // namespace

int type_number(ElementKind kind, int order, bool is_complete) {
  const int size = ElementType(kind, order, is_complete).size();
  for (int number = 1;; ++number) {
    const ElementType* type = ElementType::find(number);
    if (type != nullptr && type->kind == kind && type->order == order && type->size() == size) return number;
  }
}

std::string GridMesh::to_msh() const { return Writer(*this).write(); }

Problem on_mesh(const Problem& of_box, int cells, int order) {
  return on_mesh(of_box, {of_box.domain, cells, order});
}

Problem on_mesh(const Problem& of_box, const GridMesh& mesh) {
  GmshMesh file(mesh.to_msh(), "grid.msh");
  Problem problem = of_box;
  problem.boundaries.clear();
  std::vector<int> periodic;
  for (const Mesh::Group& group : file.mesh()->groups_of_faces) {
    problem.boundaries[file.mesh()->boundaries[group.parts[0]].name] = of_box.boundaries.at(group.name);
    if (of_box.parts(group.name)[0].kind == BoundaryKind::periodic) periodic.push_back(group.parts[0]);
  }
  if (file.make_periodic(periodic, periodic_motions(file.blocks().file)))
    throw std::logic_error("a face has no partner");
  problem.mesh = file.mesh();
  problem.domain = problem.mesh->mappings->bounds();
  return problem;
}

}  // namespace coppice::test
