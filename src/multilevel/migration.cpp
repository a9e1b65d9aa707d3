#include "multilevel/migration.hpp"

#include <algorithm>
#include <numeric>

namespace coppice {

void migrate(const Forest& forest, int level, std::vector<Element>& elements, Field& values) {
  std::vector<int> owners(elements.size());
  std::ranges::transform(elements, owners.begin(),
                         [&](const Element& element) { return forest.owner(level, element.position); });
  const Route route(forest.level(level).ranks, owners);
  const std::vector<Element> arrived = route.carry(elements);
  const int entries = values.entries();
  route.send(entries, [&](int slot, double* out) {
    for (int k = 0; k < entries; ++k) out[k] = values.at(slot, k);
  });

  std::vector<int> items(arrived.size());
  std::iota(items.begin(), items.end(), 0);
  std::ranges::sort(items, {},
                    [&](int item) { return std::pair(!arrived[item].active(), arrived[item].position); });
  elements.resize(items.size());
  values.resize((route.arrivals() + kLanes - 1) / kLanes, entries);
  for (int slot = 0; slot < route.arrivals(); ++slot) {
    elements[slot] = arrived[items[slot]];
    for (int k = 0; k < entries; ++k) values.at(slot, k) = route.in(items[slot])[k];
  }
}

}  // namespace coppice
