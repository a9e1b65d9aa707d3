#pragma once

#include <string>
#include <vector>

#include "io/case/parameters.hpp"
#include "io/mesh/gmsh_mesh.hpp"

namespace coppice {

/// The name under problem.boundary of the condition for all that no other name covers.
inline constexpr const char* kDefaultBoundary = "default";

/// The name under which a case stores an entry of problem.boundary. A number would read as a place in a list,
/// so 7 becomes group_7.
[[nodiscard]] std::string boundary_key_of(const std::string& name);

/// Returns the key of the condition on each of the boundaries of a mesh. Joins the periodic boundaries, and
/// returns an empty key for those. Throws InputError.
[[nodiscard]] std::vector<std::string> assign_conditions(const Parameters& p, GmshMesh& file,
                                                         std::vector<std::string>& notes);

}  // namespace coppice
