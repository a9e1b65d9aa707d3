#include "mesh/forest.hpp"

namespace coppice {

int MeshLevel::active_count() const {
  int count = 0;
  for (const Patch& patch : patches) count += patch.end - patch.begin;
  return count;
}

int Forest::depth() const {
  int depth = 1;
  while (level(depth - 1).has_twigs()) ++depth;
  return depth;
}

}  // namespace coppice
