#include "fields/mass.hpp"

#include <algorithm>
#include <numeric>

namespace coppice {

void Mass::assign(const Field& weights, int components) {
  entries_ = weights.entries();
  rows_.resize(weights.batches(), entries_ + 2 * components);
  stride_ = weights.batches() > 1 ? rows_.columns() : 0;
  const int points = entries_ / components;
  for (int b = 0; b < weights.batches(); ++b) {
    std::copy_n(weights[b], entries_, rows_[b]);
    for (int c = 0; c < components; ++c) {
      const Pack total = std::accumulate(weights[b] + c * points, weights[b] + (c + 1) * points, Pack(0));
      rows_(b, entries_ + 2 * c) = total;
      rows_(b, entries_ + 2 * c + 1) = 1.0 / total;
    }
  }
}

}  // namespace coppice
