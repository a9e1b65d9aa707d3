#include "fields/mass.hpp"

#include <algorithm>
#include <numeric>

namespace coppice {

void Mass::assign(const Field& weights, int components, std::span<const int> shared) {
  shared_.assign(shared.begin(), shared.end());
  entries_ = weights.entries();
  const int points = entries_ / components;
  const auto are_equal = [](const Pack& a, const Pack& b) { return xsimd::all(a == b); };
  bool alike = true;
  for (int b = 0; b < weights.batches(); ++b)
    alike = alike && std::equal(weights[b] + points, weights[b] + entries_, weights[b], are_equal);
  first_inverse_ = entries_ + 2 * components;
  inverse_stride_ = alike ? 0 : points;
  const int inverses = alike ? points : entries_;
  rows_.resize(weights.batches(), first_inverse_ + inverses);
  first_row_ = rows_.data();
  stride_ = weights.batches() > 1 ? rows_.columns() : 0;
  for (int b = 0; b < weights.batches(); ++b) {
    std::copy_n(weights[b], entries_, rows_[b]);
    for (int k = 0; k < inverses; ++k) rows_(b, first_inverse_ + k) = 1.0 / weights(b, k);
    for (int c = 0; c < components; ++c) {
      const Pack total = std::accumulate(weights[b] + c * points, weights[b] + (c + 1) * points, Pack(0));
      rows_(b, entries_ + 2 * c) = total;
      rows_(b, entries_ + 2 * c + 1) = 1.0 / total;
    }
  }
}

void Mass::refer_to(const Mass& other) {
  first_row_ = other.first_row_, shared_ = other.shared_;
  entries_ = other.entries_, stride_ = other.stride_;
  first_inverse_ = other.first_inverse_, inverse_stride_ = other.inverse_stride_;
}

}  // namespace coppice
