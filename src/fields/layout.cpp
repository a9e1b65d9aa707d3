#include "fields/layout.hpp"

#include <span>

namespace coppice {

double Layout::mean(const Field& u, int slot, int component) const {
  const int batch = slot / kLanes;
  return lane(mass[batch].mean(component, points, &u(batch, component * points)), slot % kLanes);
}

void Layout::shift(Field& u, int slot, int component, double amount) const {
  const double change = lane(mass[slot / kLanes].spread(component, Pack(amount)), slot % kLanes);
  for (int i = 0; i < points; ++i) u.at(slot, component * points + i) += change;
}

void Layout::copy_active(const Field& from, Field& to) const {
  const int count = entries();
  const Pack* source = from.data();
  Pack* target = to.data();
  for (const Mask mask : std::span(active).first(active_batches)) {
    for (int k = 0; k < count; ++k, ++source, ++target) *target = select(mask, *source, *target);
  }
}

void Layout::sum_on_active(const Field& a, const Field& b, Field& to) const {
  const int count = entries();
  const Pack* first = a.data();
  const Pack* second = b.data();
  Pack* target = to.data();
  for (const Mask mask : std::span(active).first(active_batches)) {
#pragma GCC unroll 3
    for (int k = 0; k < count; ++k) target[k] = select(mask, first[k] + second[k], target[k]);
    first += count, second += count, target += count;
  }
}

}  // namespace coppice
