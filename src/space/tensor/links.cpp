#include "space/tensor/links.hpp"

namespace coppice::tensor {

void Links::classify() {
  is_turned = std::ranges::max(orientations) > 0;
  is_batch = !is_turned && slots[0] >= 0 && slots[0] % kLanes == 0;
  for (int l = 1; l < kLanes; ++l) is_batch = is_batch && slots[l] == slots[0] + l;
}

NeighbourEntries::NeighbourEntries(const BaseMesh& mesh, int count, Across across,
                                   const std::function<Entry(Side, const Orientation&, int)>& entry)
    : count_(count), across_(across), sides_(2 * mesh.dimension), exposed_(sides_) {
  for (const Orientation& turn : mesh.orientations) {
    for (const Side side : sides_of(mesh.dimension)) {
      for (int k = 0; k < count; ++k)
        exposed_[turn.facing(side)].push_back(entries_.emplace_back(entry(side, turn, k)).index);
    }
  }
  for (int k = 0; k < sides_ * count; ++k) offsets_.push_back(entries_[k].index * kLanes);
  std::size_t longest = 0;
  for (std::vector<int>& indices : exposed_) {
    std::ranges::sort(indices);
    indices.erase(std::ranges::unique(indices).begin(), indices.end());
    longest = std::max(longest, indices.size());
  }
  for (std::vector<int>& indices : exposed_) indices.resize(longest, indices.back());
}

Pack Gather::turned(const Links& links, const NeighbourEntries& entries, Side side, int k) const {
  Pack values;
  for (int l = 0; l < kLanes; ++l) {
    const auto [index, negated] = entries.of(side, links.orientations[l])[k];
    lane(values, l) = (negated ? -1 : 1) * first_[l][index * kLanes];
  }
  return values;
}

}  // namespace coppice::tensor
