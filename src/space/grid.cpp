#include "space/grid.hpp"

#include <algorithm>
#include <numeric>

namespace coppice {

Point Grid::centre(int slot) const {
  const Box own = box(slot);
  const double x = std::midpoint(own.low.x, own.high.x);
  return dimension() == 1 ? Point{x} : Point{x, std::midpoint(own.low.y, own.high.y)};
}

Point Grid::somewhere() const {
  return ranks().point_of_max(size(), size() > 0 ? centre(size() / 2) : Point{});
}

ElementSnapshot Grid::snapshot(const Field& u, int slot) const {
  const Box own = box(slot);
  ElementSnapshot result{.level = mesh.number,
                         .left = own.low.x,
                         .right = own.high.x,
                         .state = mesh.elements[slot].state,
                         .degree = degree,
                         .values = std::vector<double>(entries()),
                         .bottom = own.low.y,
                         .top = own.high.y,
                         .position = mesh.elements[slot].position};
  for (int k = 0; k < entries(); ++k) result.values[k] = u.at(slot, k);
  return result;
}

void Grid::update_batches() {
  batches = active_batches = (size() + kLanes - 1) / kLanes;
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
