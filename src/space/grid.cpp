#include "space/grid.hpp"

#include <algorithm>

namespace coppice {

void Grid::update_batches() {
  batches = (size() + kLanes - 1) / kLanes;
  active_count = mesh.active_count();
  for (auto* masks : {&exists, &active, &twig, &leaf}) masks->resize(batches);
  for (int b = 0; b < batches; ++b) {
    Pack states(-1);
    for (int l = 0; l < std::min(kLanes, size() - b * kLanes); ++l) {
      lane(states, l) = static_cast<int>(mesh.elements[b * kLanes + l].state);
    }
    exists[b] = states >= Pack(0);
    twig[b] = states == Pack(static_cast<int>(ElementState::twig));
    leaf[b] = states == Pack(static_cast<int>(ElementState::leaf));
    active[b] = twig[b] | leaf[b];
  }
}

}  // namespace coppice
