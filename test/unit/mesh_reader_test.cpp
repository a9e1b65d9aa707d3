// The reader of Gmsh's files. test/data/meshes/make.py has made the files with Gmsh itself.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <numbers>
#include <random>
#include <set>

#include "io/errors.hpp"
#include "io/mesh/gmsh_mesh.hpp"
#include "io/text/text.hpp"
#include "support/grid_mesh.hpp"

namespace coppice::test {
namespace {

std::string mesh_bytes(const std::string& name) {
  return read_file(source("test/data/meshes/" + name), kMaxInputBytes);
}

std::string refusal_of_mesh(const std::string& bytes) {
  try {
    const GmshMesh file(bytes, "part.msh");
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string with_replaced(std::string text, const std::string& old, const std::string& other) {
  return text.replace(text.find(old), old.size(), other);
}

/// A file of version 2 with these lines for its nodes and its elements.
std::string small_mesh(const std::vector<std::string>& nodes, const std::vector<std::string>& elements) {
  std::string text = fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", nodes.size());
  for (int number = 0; const std::string& node : nodes) text += fmt::format("{} {}\n", ++number, node);
  text += fmt::format("$EndNodes\n$Elements\n{}\n", elements.size());
  for (int number = 70; const std::string& element : elements)
    text += fmt::format("{} {}\n", ++number, element);
  return text + "$EndElements\n";
}

/// Each line has a type, and the nodes of a straight element of that type as Gmsh has placed them, in steps
/// of the lattice.
TEST(MeshReader, KnowsWhereGmshPutsTheNodesOfEachType) {
  const std::vector<std::string> lines = split(trim(mesh_bytes("node_orders.txt")), '\n');
  EXPECT_GT(lines.size(), 60U);
  for (const std::string& line : lines) {
    const std::vector<std::string> words = split(line, ' ');
    const ElementType& type = *ElementType::find(std::stoi(words[0]));
    ASSERT_EQ(type.size() + 1, std::ssize(words)) << words[0];
    const auto place = [&](std::size_t node) {
      return Vector{words[node + 1][0] - 48.0, words[node + 1][1] - 48.0, words[node + 1][2] - 48.0};
    };
    for (int node = 0; node < type.size(); ++node) {
      Vector expected = place(0);
      for (const int end : type.neighbours(0))
        expected =
            expected + dot(type.reference_point(node), type.reference_point(end)) * (place(end) - place(0));
      EXPECT_LT(length(expected - place(node)), 1e-12) << "type " << words[0] << ", node " << node;
    }
  }
}

/// The map is quadratic, so that all these elements have it exactly. It multiplies volumes by 1 + x / 2.
TEST(MeshReader, KeepsTheShapeOfEachKindAndOrder) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> fraction;
  for (const ElementKind kind : {ElementKind::triangle, ElementKind::quadrilateral, ElementKind::tetrahedron,
                                 ElementKind::hexahedron, ElementKind::prism}) {
    const int dimension = ElementType(kind, 1, true).dimension;
    for (int order = 2; order <= 6; ++order) {
      for (const bool is_complete : {true, false}) {
        SCOPED_TRACE(type_number(kind, order, is_complete));
        const auto moved = [](const Vector& p) {
          return Vector{p[0] + p[0] * p[0] / 4, p[1] + p[0] * p[0], p[2]};
        };
        const GridMesh grid{Box::unit(dimension), 2,    order, 0, 5, kind, kind != ElementKind::tetrahedron,
                            is_complete,          moved};
        const GmshMesh file(grid.to_msh(), "grid.msh");
        const Mappings& mappings = *file.mesh()->mappings;
        EXPECT_NEAR(mappings.volume(), 1.25, 1e-12);
        EXPECT_THAT(file.notes(), testing::IsEmpty());
        const Point inside(moved({fraction(random), fraction(random), dimension == 3 ? fraction(random) : 0}),
                           dimension);
        EXPECT_LT(length(mappings.point(mappings.locate(inside).value()).vector() - inside.vector()), 1e-12);
        EXPECT_FALSE(mappings.locate({Vector{0.9, 0.1, 0}, dimension}));
      }
    }
  }
}

/// The exact areas are 5π/24 and 7π/24, and the inner wall has the length π/3.
TEST(MeshReader, TakesBothVersionsAsTextAndBinaryWithEitherLineEnd) {
  const std::string text = mesh_bytes("sector_41.msh");
  for (const std::string& bytes : {text, join(split(text, '\n'), "\r\n"), mesh_bytes("sector_22.msh"),
                                   mesh_bytes("sector_22_binary.msh"), mesh_bytes("sector_41_binary.msh")}) {
    const std::string description = GmshMesh(bytes, "sector.msh").description();
    for (const char* line :
         {"17 triangles of order 3, 4 quadrilaterals of order 3, split into 67 quadrilaterals",
          "Inner wall (group 5): length 1.04719", "joint (group 6): inner faces",
          "17 (group 17): length 2.09439", "hot_core (group 40): area 0.65449",
          "region_41 (group 41): area 0.91629", "all (group 42): area 1.57079"})
      EXPECT_THAT(description, testing::HasSubstr(line));
  }
  EXPECT_NEAR(GmshMesh(mesh_bytes("wedge_41.msh"), "wedge.msh").mesh()->mappings->volume(),
              std::numbers::pi / 4, 2e-6);
}

TEST(MeshReader, RatesAnElementAndNotItsPieces) {
  EXPECT_THAT(GmshMesh(small_mesh({"0 0 0", "1 0 0", "0 1 0", "0 0 1"}, {"4 0 1 2 3 4"}), "").description(),
              testing::HasSubstr("element 71, whose least Jacobian is 1 times its largest"));
  EXPECT_THAT(GmshMesh(small_mesh({"0 0 0", "4 0 0", "1 1 0", "0 1 0"}, {"3 0 1 2 3 4"}), "").description(),
              testing::HasSubstr("is 0.25 times its largest"));
}

TEST(MeshReader, FindsTheReentrantCornersAndNoOthers) {
  const auto corners_of = [](const GmshMesh& file) {
    const Mesh& mesh = *file.mesh();
    std::set<std::array<long, 2>> places;
    for (int k = 0; k < 4 * mesh.size(); ++k) {
      if (!mesh.touches_reentrant_corner({k / 4, {k % 2 * 7, k / 2 % 2 * 7, 0}, {8, 8, 1}})) continue;
      const Point corner = mesh.mappings->point({k / 4, {1.0 * (k % 2), 1.0 * (k % 4 > 1 ? 1 : 0)}});
      places.insert({std::lround(100 * corner.x), std::lround(100 * corner.y)});
    }
    return places;
  };
  using testing::ElementsAre;
  EXPECT_THAT(corners_of(GmshMesh(source("cases/meshes/step.msh"))), ElementsAre(ElementsAre(60, 20)));
  EXPECT_THAT(corners_of(GmshMesh(source("cases/meshes/naca0012.msh"))), ElementsAre(ElementsAre(100, 0)));
  EXPECT_THAT(corners_of(GmshMesh(source("cases/meshes/bend.msh"))), testing::IsEmpty());
  EXPECT_THAT(GmshMesh(source("cases/meshes/ball.msh")).mesh()->reentrant, testing::Each(0));
}

TEST(MeshReader, RefusesWithTheElementThePlaceAndTheMend) {
  const std::vector<std::string> nodes{"0 0 0",   "1 0 0",   "1 1 0",     "0 1 0",    "2 0 0",
                                       "2 0.5 0", "1 0.5 0", "0.2 0.2 0", "0.5 0.5 1"};
  const std::string text = mesh_bytes("sector_22.msh");
  const std::vector<std::pair<std::string, std::vector<std::string>>> faults{
      {mesh_bytes("folded_ball.msh"),
       {"element 97 is folded", "x = 0.29", "so is 1 more", "Mesh.HighOrderOptimize"}},
      {small_mesh(nodes, {"3 0 1 2 8 4"}), {"element 71 is folded", "x = 0.2, y = 0.2", "Recombine"}},
      {small_mesh(nodes, {"3 0 1 2 3 4", "3 0 2 5 6 7"}),
       {"element 72", "x = 1, y = 0.5", "do not conform", "BooleanFragments"}},
      {small_mesh(nodes, {"2 0 1 2 3", "2 0 1 2 4"}), {"element 71", "element 72", "overlap"}},
      {small_mesh(nodes, {"7 0 1 2 3 4 9"}), {"element 71", "pyramid", "Mesh.RecombineAll"}},
      {small_mesh(nodes, {"2 0 1 2 9"}), {"z varies", "Physical Volume"}},
      {small_mesh(nodes, {"1 0 1 2"}), {"no elements of two or three dimensions", "Physical Surface"}},
      {small_mesh(nodes, {"2 0 1 2 44"}), {"element 71", "unknown node 44"}},
      {small_mesh(nodes, {"222 0 1 2 3"}), {"type 222"}},
      {with_replaced(text, "$Nodes\n", "$Nodes\n99999999"), {"nodes"}},
      {with_replaced(text, "2.2 0 8", "4 0 8"), {"MSH 4.", "-format msh41"}},
      {text.substr(0, text.size() / 2), {"cut"}},
      {mesh_bytes("sector.geo"), {"is not a mesh", "gmsh -2"}}};
  for (const auto& [bytes, parts] : faults) {
    const std::string message = refusal_of_mesh(bytes);
    EXPECT_THAT(message, testing::StartsWith("part.msh"));
    for (const std::string& part : parts) EXPECT_THAT(message, testing::HasSubstr(part));
  }
}

TEST(MeshReader, RefusesAFileThatEndsWithinAnySection) {
  for (const char* name :
       {"sector_22.msh", "sector_41.msh", "sector_22_binary.msh", "sector_41_binary.msh"}) {
    const std::string whole = mesh_bytes(name);
    for (std::size_t size = 0; size < whole.rfind("$End"); size += 37) {
      if (trim(whole.substr(0, size)).ends_with("$EndElements")) continue;
      ASSERT_THAT(refusal_of_mesh(whole.substr(0, size)), testing::StartsWith("part.msh"))
          << name << ", " << size;
    }
  }
}

}  // namespace
}  // namespace coppice::test
