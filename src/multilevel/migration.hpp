#pragma once

#include <vector>

#include "fields/field.hpp"
#include "mesh/forest.hpp"

namespace coppice {

/// Hands some elements of a level, with their slots in a field, to the ranks that own them now. The active
/// ones end up first, and each kind in the order of their positions. Collective.
void migrate(const Forest& forest, int level, std::vector<Element>& elements, Field& values);

}  // namespace coppice
