#include "multilevel/frozen_layer.hpp"

#include "time/node_kernel.hpp"

namespace coppice {

void FrozenLayer::open(double time) {
  time_ = time;
  values_.resize(coarse_.slab.u.size());
  in_space_.fetch(coarse_.slab.u);
  for (std::size_t m = 0; m < values_.size(); ++m)
    in_space_.interpolate_frozen(coarse_.slab.u[m], values_[m]);
}

void FrozenLayer::fill(double time, double step, std::span<const double> fractions,
                       std::span<const double> weights, Field& u) {
  Weights sum{};
  for (std::size_t k = 0; k < fractions.size(); ++k) {
    const Weights of_time = weights_at(time + fractions[k] * step);
    for (std::size_t m = 0; m < values_.size(); ++m) sum[m] += weights[k] * of_time[m];
  }
  fill(sum, u);
}

void FrozenLayer::fill(const Weights& weights, Field& u) {
  const std::span<const int> slots = in_space_.frozen_slots();
  if (slots.empty()) return;

  const int entries = fine_.grid.entries();
  // Frozen elements that fill the last batches of the level are written in place.
  const bool in_place = slots[0] % kLanes == 0 && slots[0] + std::ssize(slots) == fine_.grid.size();
  now_.resize(in_place ? 0 : values_[0].size());
  // Two to six nodes in time, with the start of the step, have kernels of their own.
  with_size<3, 7>(static_cast<int>(values_.size()), [&](auto count) {
    const NodeData<Pack> in = node_data(values_);
    Pack* out = in_place ? u[slots[0] / kLanes] : now_.data();
    for (int k = 0, size = values_[0].size(); k < size; ++k) {
      Pack value = weights[0] * in[0][k];
      for (int m = 1; m < count; ++m) value += weights[m] * in[m][k];
      out[k] = value;
    }
  });
  for (int k = 0; !in_place && k < std::ssize(slots); ++k)
    copy_lane(&now_[k / kLanes * entries], k % kLanes, u[slots[k] / kLanes], slots[k] % kLanes, entries);
}

}  // namespace coppice
