#include "space/tensor/face_batches.hpp"

#include <tuple>

namespace coppice::tensor {

/// The upper sides come first. On aligned trees, an element then finds its lower faces taken by earlier
/// elements.
template <int Dim>
void FaceBatches<Dim>::update() {
  batches_.clear();
  first_needed_.resize(grid_.active_batches);
  of_sides_.assign(grid_.active_batches, {});
  grid_.mortars.for_each_face([&](int slot, Side side, int face, int l) {
    const bool is_coarse = face % Mortars<Dim>::kFaces == Mortars<Dim>::kParts;
    const double sign = outward(grid_.mortars[face / Mortars<Dim>::kFaces].side);
    connect(slot, side, face * kLanes + l, is_coarse ? sign : -sign,
            grid_.beyond(slot / kLanes, side).orientations[slot % kLanes]);
  });
  for (const bool at_ghosts : {false, true}) {
    Open open;
    open.fill({kNoElement, kNoElement});
    for (int b = 0; b < grid_.active_batches; ++b) {
      if (grid_.reads_ghosts(b) != at_ghosts) continue;
      first_needed_[b].begin = size();
      for (int side = 2 * Dim - 1; side >= 0; --side) add_side(b, static_cast<Side>(side), open);
      first_needed_[b].end = size();
    }
  }
  complete();
}

template <int Dim>
void FaceBatches<Dim>::add_side(int batch, Side side, Open& open) {
  const auto& beyond = grid_.beyond(batch, side);
  const Pack& taken = of_sides_[batch][side].sign;
  const int count = std::min(kLanes, grid_.active_count - batch * kLanes);
  int whole = kNoElement;
  const bool fills_batch = count == kLanes && !beyond.has_boundary && xsimd::all(taken == Pack(0));
  for (int l = 0; l < count; ++l) {
    if (lane(taken, l) != 0) continue;
    const bool on_boundary = grid_.level.neighbours[batch * kLanes + l].slots[side] == kNoElement;
    int& faces = fills_batch ? whole : open[side][on_boundary ? 1 : 0];
    if (faces == kNoElement || batches_[faces].size == kLanes) {
      faces = size();
      batches_.push_back({side, on_boundary});
    }
    add_face(batch * kLanes + l, side, faces);
  }
}

template <int Dim>
void FaceBatches<Dim>::add_face(int slot, Side side, int faces) {
  Batch& batch = batches_[faces];
  const int l = batch.size++;
  const auto& beyond = grid_.beyond(slot / kLanes, side);
  batch.inner.slots[l] = slot;
  batch.outer.slots[l] = beyond.slots[slot % kLanes];
  batch.outer.orientations[l] = beyond.orientations[slot % kLanes];
  batch.recorded[l] = beyond.recorded[slot % kLanes];

  connect(slot, side, row(faces) * kLanes + l, outward(side), 0);
  const int next = grid_.level.neighbours[slot].slots[side];
  if (next == kNoElement || next >= grid_.active_count) return;
  const Side facing = grid_.level.orientation(slot, side).facing(side);
  connect(next, facing, row(faces) * kLanes + l, -outward(side),
          grid_.level.neighbours[next].orientations[facing]);
}

template <int Dim>
void FaceBatches<Dim>::connect(int slot, Side side, int face_slot, double sign, std::uint8_t orientation) {
  OfSide& of_side = of_sides_[slot / kLanes][side];
  of_side.slots[slot % kLanes] = face_slot;
  of_side.orientations[slot % kLanes] = orientation;
  lane(of_side.sign, slot % kLanes) = sign * outward(side);
}

/// Lanes without a face or an active element repeat the first lane, so that they compute on proper numbers.
template <int Dim>
void FaceBatches<Dim>::complete() {
  metrics_.clear();
  for (const Batch* last = nullptr; Batch & batch : batches_) {
    for (int l = batch.size; l < kLanes; ++l) {
      batch.inner.slots[l] = batch.inner.slots[0], batch.outer.slots[l] = batch.outer.slots[0];
      batch.outer.orientations[l] = batch.outer.orientations[0], batch.recorded[l] = kNoElement;
    }
    batch.inner.classify(), batch.outer.classify();
    if (!grid_.curved && (last == nullptr || !grid_.are_congruent(batch.inner.slots, last->inner.slots)))
      metrics_.push_back(grid_.metric_of(batch.inner.slots));
    batch.shape = static_cast<int>(metrics_.size()) - 1;
    last = &batch;
  }
  read_after_.resize(grid_.active_batches);
  for (int b = 0; b < grid_.active_batches; ++b) {
    const int next = std::min(b + 1, grid_.active_batches - 1);
    read_after_[b] = next;
    for (int axis = 0; axis < Dim; ++axis)
      read_after_[b] =
          std::max(read_after_[b], std::ranges::max(grid_.beyond(next, upper_side(axis)).slots) / kLanes);
    for (OfSide& of_side : of_sides_[b]) {
      for (int l = grid_.active_count - b * kLanes; l < kLanes; ++l) of_side.slots[l] = of_side.slots[0];
      of_side.classify();
    }
  }
}

/// The two elements at a face may give different coordinates for the corner, by rounding or across a periodic
/// boundary. The lexicographically smaller point is taken.
template <int Dim>
State<Dim> FaceBatches<Dim>::origin(int faces) const {
  const Batch& batch = batches_[faces];
  const int normal_axis = axis_of(batch.side);
  State<Dim> origin;
  for (int l = 0; l < kLanes; ++l) {
    const int slot = batch.inner.slots[l];
    Vector own{}, of_neighbour{};
    own[normal_axis] = is_upper(batch.side) ? 1 : 0;
    Point corner = grid_.point(slot, own);
    if (!batch.on_boundary) {
      of_neighbour[normal_axis] = 1 - own[normal_axis];
      const Point other = grid_.point(grid_.level.neighbours[slot].slots[batch.side], of_neighbour);
      if (std::tie(other.x, other.y, other.z) < std::tie(corner.x, corner.y, corner.z)) corner = other;
    }
    for (int d = 0; d < Dim; ++d) lane(origin[d], l) = corner[d];
  }
  return origin;
}

template class FaceBatches<2>;
template class FaceBatches<3>;

}  // namespace coppice::tensor
