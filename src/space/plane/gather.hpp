#pragma once

#include <array>
#include <utility>

#include "fields/field.hpp"

namespace coppice::plane {

/// An element for each lane.
using Slots = std::array<int, kLanes>;

/// Reads the entries of any elements of a field, as if they were one batch.
class Gather {
 public:
  /// A negative slot is the complement of one in `ghosts`, which has the same entries.
  Gather(const Field& field, const Field& ghosts, const Slots& slots) {
    const std::ptrdiff_t entries = field.entries();
    for (int l = 0; l < kLanes; ++l) {
      const auto slot = static_cast<unsigned>(slots[l] < 0 ? ~slots[l] : slots[l]);
      first_[l] = lanes((slots[l] < 0 ? ghosts : field).data() + slot / kLanes * entries) + slot % kLanes;
    }
  }

  [[nodiscard, gnu::always_inline]] Pack operator[](std::ptrdiff_t entry) const {
    return load(entry * kLanes, std::make_index_sequence<kLanes>{});
  }

 private:
  template <std::size_t... L>
  [[nodiscard, gnu::always_inline]] Pack load(std::ptrdiff_t offset,
                                              std::index_sequence<L...> /*lanes*/) const {
    return Pack(Pack::register_type{first_[L][offset]...});
  }

  std::array<const double*, kLanes> first_;
};

}  // namespace coppice::plane
