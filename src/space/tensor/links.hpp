#pragma once

// How a batch reads its neighbours, whichever way they are turned.

#include <array>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "fields/field.hpp"
#include "geometry/base_mesh.hpp"

namespace coppice::tensor {

/// The slot of an element or a face for each lane. Ghost number g is written as the negative slot ~g.
using Slots = std::array<int, kLanes>;

/// For each lane of a batch, an element or a face, and how that is turned against the lane's own element.
struct Links {
  Slots slots{};
  std::array<std::uint8_t, kLanes> orientations{};  ///< indices into BaseMesh::orientations
  bool is_turned = false;                           ///< some lane is not aligned
  bool is_batch = false;                            ///< the slots are those of one batch, in their order

  /// Sets `is_turned` and `is_batch` from the slots and the orientations.
  void classify();
};

/// What a leaf sees of the entries beyond a mortar.
enum class Across {
  values,   ///< values at the face points, which are interpolated or projected
  loads,    ///< integrals against the test functions of the face points, whose sum is kept
  maxima,   ///< the largest of each entry over the neighbours
  nothing,  ///< zeros
};

/// The entries that a kernel reads of the neighbour beyond each side, in the order of the kernel's own
/// element.
class NeighbourEntries {
 public:
  struct Entry {
    int index = 0;
    bool negated = false;  ///< as the component of a vector along an axis that the neighbour reverses
  };

  /// `entry(side, orientation, k)` is the k-th of `count` entries.
  NeighbourEntries(const BaseMesh& mesh, int count, Across across,
                   const std::function<Entry(Side, const Orientation&, int)>& entry);

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] Across across() const { return across_; }
  [[nodiscard]] const Entry* of(Side side, int orientation) const {
    return &entries_[(orientation * sides_ + side) * count_];
  }
  /// The indices of an aligned neighbour's entries times kLanes, which an instruction can add to an address.
  [[nodiscard]] const int* offsets(Side side) const { return &offsets_[side * count_]; }
  /// All entries of an element that a neighbour at this side of it may read. The lists of all sides are
  /// equally long.
  [[nodiscard]] const std::vector<int>& exposed(Side side) const { return exposed_[side]; }

 private:
  int count_;
  Across across_;
  int sides_;
  std::vector<Entry> entries_;
  std::vector<int> offsets_;
  std::vector<std::vector<int>> exposed_;
};

/// Reads the entries of any elements of a field, as if they were one batch.
class Gather {
 public:
  /// `ghosts` has the same entries as `field`.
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
  [[nodiscard, gnu::always_inline]] Pack at_offset(std::ptrdiff_t offset) const {
    return load(offset, std::make_index_sequence<kLanes>{});
  }
  /// Reads the k-th of the `entries` beyond a side, following the orientation of each lane.
  [[nodiscard]] Pack turned(const Links& links, const NeighbourEntries& entries, Side side, int k) const;

 private:
  template <std::size_t... L>
  [[nodiscard, gnu::always_inline]] Pack load(std::ptrdiff_t offset,
                                              std::index_sequence<L...> /*lanes*/) const {
    return Pack(Pack::register_type{first_[L][offset]...});
  }

  std::array<const double*, kLanes> first_;
};

/// Calls `take(k, values)` for each of the entries that lie beyond a side. Aligned lanes pay nothing for the
/// turning.
template <class Take>
[[gnu::always_inline]] inline void gather(const Field& field, const Field& ghosts, const Links& links,
                                          const NeighbourEntries& entries, Side side, Take take) {
  const int* offsets = entries.offsets(side);
  const int count = entries.count();
  if (links.is_batch) {
    const double* values = lanes(field[links.slots[0] / kLanes]);
#pragma GCC unroll 4
    for (int k = 0; k < count; ++k) take(k, Pack::load_aligned(values + offsets[k]));
  } else if (const Gather values(field, ghosts, links.slots); !links.is_turned) {
#pragma GCC unroll 4
    for (int k = 0; k < count; ++k) take(k, values.at_offset(offsets[k]));
  } else {
    const Gather copy = values;  // only the copy has its address taken, so `values` stays in registers
    for (int k = 0; k < count; ++k) take(k, copy.turned(links, entries, side, k));
  }
}

/// Returns a `take` for gather() that stores the entries one after another.
inline auto into(Pack* values) {
  return [values](int k, const Pack& value) { values[k] = value; };
}

}  // namespace coppice::tensor
