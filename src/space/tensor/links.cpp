#include "space/tensor/links.hpp"

#include <algorithm>
#include <span>

namespace coppice::tensor {
namespace {

/// The shortest period after which lists of this length repeat with a fixed stride, and that stride.
std::pair<int, int> find_repetition(const std::vector<int>& offsets, int count) {
  for (int period = 1; period < count; ++period) {
    const int stride = offsets[period] - offsets[0];
    bool repeats = count % period == 0;
    for (int k = 0; repeats && k < std::ssize(offsets); ++k)
      repeats = k % count < period || offsets[k] - offsets[k - period] == stride;
    if (repeats) return {period, stride};
  }
  return {count, 0};
}

}  // namespace

void rotate_vectors(const Rotation& rotation, const RotatedVectors& vectors, int count, int stride,
                    double* numbers) {
  for (const auto& components : vectors) {
    for (int k = 0; k < count; ++k) {
      const auto number = [&](int axis) -> double& {
        return numbers[(components[axis] * count + k) * stride];
      };
      Vector vector{};
      for (int d = 0; d < kMaxDimension; ++d) vector[d] = components[d] < 0 ? 0 : number(d);
      vector = rotation(vector);
      for (int d = 0; d < kMaxDimension; ++d) {
        if (components[d] >= 0) number(d) = vector[d];
      }
    }
  }
}

void Links::classify() {
  is_turned = std::ranges::max(orientations) > 0;
  is_batch = !is_turned && slots[0] >= 0 && slots[0] % kLanes == 0;
  for (int l = 1; l < kLanes; ++l) is_batch = is_batch && slots[l] == slots[0] + l;
}

NeighbourEntries::NeighbourEntries(const BaseMesh& mesh, int count, Across across,
                                   const std::function<Entry(Side, const Orientation&, int)>& entry)
    : mesh_(&mesh), count_(count), across_(across), sides_(2 * mesh.dimension), exposed_(sides_) {
  for (const Orientation& turn : mesh.orientations) {
    for (const Side side : sides_of(mesh.dimension)) {
      for (int k = 0; k < count; ++k)
        exposed_[turn.facing(side)].push_back(entries_.emplace_back(entry(side, turn, k)).index);
    }
  }
  for (const Entry& each : entries_) offsets_.push_back(each.index * kLanes);
  repetition_ = find_repetition(offsets_, count);
  are_copies_ = std::ranges::none_of(entries_, &Entry::negated);
  for (const Entry& each : are_copies_ ? std::span<Entry>() : entries_)
    signs_.push_back(each.negated ? -1 : 1);
  std::size_t longest = 0;
  for (std::vector<int>& indices : exposed_) {
    std::ranges::sort(indices);
    indices.erase(std::ranges::unique(indices).begin(), indices.end());
    longest = std::max(longest, indices.size());
  }
  for (std::vector<int>& indices : exposed_) indices.resize(longest, indices.back());
}

NeighbourEntries NeighbourEntries::rotating(const RotatedVectors& vectors, int of_component) && {
  if (!vectors.empty() && std::ranges::any_of(mesh_->orientations, &Orientation::rotates))
    are_copies_ = false, vectors_ = vectors, of_component_ = of_component;
  return std::move(*this);
}

void NeighbourEntries::adjust(const Links& links, Side side, Pack* copies) const {
  if (!signs_.empty()) {
    std::array<const double*, kLanes> signs;
    for (int l = 0; l < kLanes; ++l) signs[l] = &signs_[(links.orientations[l] * sides_ + side) * count_];
    [&, count = count_]<std::size_t... L>(std::index_sequence<L...>) {
      for (int k = 0; k < count; ++k) copies[k] *= Pack(Pack::register_type{signs[L][k]...});
    }(std::make_index_sequence<kLanes>{});
  }
  for (int l = 0; !vectors_.empty() && l < kLanes; ++l) {
    const Orientation& turn = mesh_->orientations[links.orientations[l]];
    if (turn.rotates()) rotate_vectors(turn.rotation, vectors_, of_component_, kLanes, lanes(copies) + l);
  }
}

const Pack* Gather::turned(const Links& links, const NeighbourEntries& entries, Side side) const {
  thread_local std::vector<Pack> scratch;
  const int count = entries.count();
  if (std::ssize(scratch) < count) scratch.resize(count);
  Pack* copies = scratch.data();
  read_turned(links, entries, side, into(copies));
  entries.adjust(links, side, copies);
  return copies;
}

}  // namespace coppice::tensor
