#pragma once

#include <array>
#include <vector>

#include "fields/field.hpp"
#include "mesh/plane/plane_level.hpp"

namespace coppice::plane {

/// For each Side, the entries of an element that its neighbour there reads. All lists are equally long.
using FaceEntries = std::array<std::vector<int>, 4>;

/// Those from `entry(side, 0)` to `entry(side, count - 1)`.
template <class Entry>
FaceEntries face_entries(int count, Entry entry) {
  FaceEntries entries;
  for (const Side side : kSides) {
    for (int k = 0; k < count; ++k) entries[side].push_back(entry(side, k));
  }
  return entries;
}

/// The values of one field at a time on the ghosts of a level.
class Halo {
 public:
  explicit Halo(const PlaneLevel& level) : level_(level) {}

  /// Starts to send these entries, which must last until finish().
  void start(const Field& field, const FaceEntries& entries);
  void finish();
  /// Both, for all entries.
  void exchange(const Field& field);
  /// Only the entries that were sent have a meaning.
  [[nodiscard]] const Field& ghosts() const { return ghosts_; }

 private:
  const PlaneLevel& level_;
  const FaceEntries* entries_ = nullptr;
  Field ghosts_;
};

}  // namespace coppice::plane
