#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "geometry/box.hpp"
#include "geometry/motion.hpp"
#include "io/mesh/element_type.hpp"

namespace coppice {

/// The content of a file of Gmsh, whatever its version.
struct MeshFile {
  struct Element {
    std::int64_t number;  ///< as in the file
    const ElementType* type;
    std::size_t first;  ///< where its nodes begin in `connectivity`
    int groups;         ///< an index into `group_sets`
  };
  /// Two entities of the geometry, of which one is the image of the other.
  struct PeriodicLink {
    int dimension = 0;
    std::optional<Motion> motion{};
    std::vector<std::array<int, 2>> pairs{};  ///< nodes, each after its image
  };

  [[nodiscard]] std::span<const int> nodes_of(const Element& element) const {
    return std::span(connectivity).subspan(element.first, element.type->size());
  }
  /// Throws an InputError that names the file.
  [[noreturn]] void refuse(const std::string& complaint) const;

  std::string name;   ///< of the file, for messages
  int dimension = 0;  ///< the highest of any element
  std::vector<Vector> nodes;
  std::vector<Element> elements;
  std::vector<int> connectivity;                    ///< indices into `nodes`
  std::vector<std::vector<int>> group_sets{{}};     ///< the numbers of some physical groups, in order
  std::map<std::array<int, 2>, std::string> names;  ///< of the physical groups, by dimension and number
  std::vector<PeriodicLink> periodic;
};

/// Reads the formats MSH 2 and MSH 4.1, as text or binary. Throws InputError.
[[nodiscard]] MeshFile parse_msh(std::string_view bytes, const std::string& name);

}  // namespace coppice
