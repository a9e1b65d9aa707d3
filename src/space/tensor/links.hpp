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

/// The components of each vector of a law, axis by axis, with -1 where it has none.
using RotatedVectors = std::vector<std::array<int, kMaxDimension>>;

/// Turns the `vectors` among some numbers, of which each component has `count` that lie `stride` apart.
void rotate_vectors(const Rotation& rotation, const RotatedVectors& vectors, int count, int stride,
                    double* numbers);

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

  /// Returns entries that turn these vectors across a face that is periodic by rotation. Each component must
  /// have this many successive entries.
  [[nodiscard]] NeighbourEntries rotating(const RotatedVectors& vectors, int of_component) &&;

  /// Whether each entry is just a copy of one of the neighbour's.
  [[nodiscard]] bool are_copies() const { return are_copies_; }
  /// Gives the copies of the entries beyond a side their signs, and turns their vectors.
  void adjust(const Links& links, Side side, Pack* copies) const;

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] Across across() const { return across_; }
  [[nodiscard]] const Entry* of(Side side, int orientation) const {
    return &entries_[(orientation * sides_ + side) * count_];
  }
  /// The indices of the entries times kLanes, which an instruction can add to an address.
  [[nodiscard]] const int* offsets(Side side, int orientation = 0) const {
    return &offsets_[(orientation * sides_ + side) * count_];
  }
  /// In all lists, the offsets grow by the second number after as many entries as the first. That is so from
  /// one component to the next.
  [[nodiscard]] std::pair<int, int> repetition() const { return repetition_; }
  /// All entries of an element that a neighbour at this side of it may read. The lists of all sides are
  /// equally long.
  [[nodiscard]] const std::vector<int>& exposed(Side side) const { return exposed_[side]; }

 private:
  const BaseMesh* mesh_;
  int count_;
  Across across_;
  int sides_;
  std::vector<Entry> entries_;
  std::vector<int> offsets_;
  std::vector<double> signs_;  // empty if no entry is negated
  std::vector<std::vector<int>> exposed_;
  std::pair<int, int> repetition_;
  bool are_copies_ = true;
  RotatedVectors vectors_;
  int of_component_ = 1;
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
  /// Calls `take(k, values)` for the `entries` beyond a side of lanes that are turned, as they are stored.
  template <class Take>
  [[gnu::always_inline]] void read_turned(const Links& links, const NeighbourEntries& entries, Side side,
                                          Take take) const {
    std::array<const int*, kLanes> offsets;
    for (int l = 0; l < kLanes; ++l) offsets[l] = entries.offsets(side, links.orientations[l]);
    const auto [period, stride] = entries.repetition();
    for (int first = 0, count = entries.count(); first < period; ++first) {
      Gather point = *this;
      for (int l = 0; l < kLanes; ++l) point.first_[l] += offsets[l][first];
      for (std::ptrdiff_t k = first, offset = 0; k < count; k += period, offset += stride)
        take(static_cast<int>(k), point.at_offset(offset));
    }
  }
  /// Reads such entries with their signs and rotations. The result is valid until the next call.
  [[nodiscard]] const Pack* turned(const Links& links, const NeighbourEntries& entries, Side side) const;

 private:
  template <std::size_t... L>
  [[nodiscard, gnu::always_inline]] Pack load(std::ptrdiff_t offset,
                                              std::index_sequence<L...> /*lanes*/) const {
    return Pack(Pack::register_type{first_[L][offset]...});
  }

  std::array<const double*, kLanes> first_;
};

/// Calls `take(k, values)` for each of the entries that lie beyond a side, in any order. Aligned lanes pay
/// nothing for the turning.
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
  } else if (entries.are_copies()) {
    values.read_turned(links, entries, side, take);
  } else {
    const Gather copy = values;  // only the copy has its address taken, so `values` stays in registers
    const Pack* adjusted = copy.turned(links, entries, side);
    for (int k = 0; k < count; ++k) take(k, adjusted[k]);
  }
}

/// Returns a `take` for gather() that stores the entries one after another.
inline auto into(Pack* values) {
  return [values](int k, const Pack& value) { values[k] = value; };
}

}  // namespace coppice::tensor
