#include "space/tensor/mortars.hpp"

#include <algorithm>

namespace coppice::tensor {

template <int Dim>
void Mortars<Dim>::update() {
  batches_.clear();
  std::array<int, 2 * Dim> open;  // the batch that is being filled for each side
  open.fill(kNoElement);
  for (int number = 0; const TensorLevel::Mortar& mortar : level_.mortars) {
    int& index = open[mortar.side];
    if (index == kNoElement || batches_[index].size == kLanes)
      index = size(), batches_.push_back({mortar.side});
    Batch& batch = batches_[index];
    // The first mortar fills all lanes.
    for (int l = batch.size, end = ++batch.size == 1 ? kLanes : batch.size; l < end; ++l) {
      batch.numbers[l] = number;
      for (int face = 0; face < kFaces; ++face) {
        const int slot = face < kParts ? mortar.fine[face] : mortar.coarse;
        batch.leaves[face].slots[l] = slot < level_.size() ? slot : ~(slot - level_.size());
        batch.leaves[face].orientations[l] = static_cast<std::uint8_t>(face < kParts ? mortar.to_fine : 0);
      }
    }
    ++number;
  }
  for (Batch& batch : batches_) std::ranges::for_each(batch.leaves, &Links::classify);
}

template <int Dim>
Metric<Dim> Mortars<Dim>::metric(int mortars) const {
  Metric<Dim> result;
  for (int l = 0; l < kLanes; ++l) {
    const TensorLevel::Mortar& mortar = level_.mortars[batches_[mortars].numbers[l]];
    result.set_box(l, std::ldexp(1.0, -level_.homes[mortar.level + 1]->halvings) * level_.base->widths);
  }
  return result;
}

template <int Dim>
std::array<BlockCell, kLanes> Mortars<Dim>::cells(int mortars, int part) const {
  std::array<BlockCell, kLanes> result;
  for (int l = 0; l < kLanes; ++l) {
    const TensorLevel::Mortar& mortar = level_.mortars[batches_[mortars].numbers[l]];
    const TensorLevel& fine = *level_.homes[mortar.level + 1];
    result[l] =
        fine.cell(level_.elements[mortar.coarse].position * fine.ratio + fine.child_on(mortar.side, part));
  }
  return result;
}

template <int Dim>
State<Dim> Mortars<Dim>::origin(int mortars, int part) const {
  const Side side = batches_[mortars].side;
  Vector fractions{};
  for (int axis = 0, bits = part; axis < Dim; ++axis)
    fractions[axis] =
        axis == axis_of(side) ? (is_upper(side) ? 1 : 0) : 0.5 * (std::exchange(bits, bits / 2) % 2);
  State<Dim> result;
  for (int l = 0; l < kLanes; ++l) {
    const TensorLevel::Mortar& mortar = level_.mortars[batches_[mortars].numbers[l]];
    const Point corner =
        level_.homes[mortar.level]->point(level_.elements[mortar.coarse].position, fractions);
    for (int d = 0; d < Dim; ++d) lane(result[d], l) = corner[d];
  }
  return result;
}

/// The coarse leaf's own entries are those that an aligned neighbour reads on its opposite side.
template <int Dim>
void Mortars<Dim>::read(int mortars, const Field& field, const Field& ghosts, const NeighbourEntries& entries,
                        Pack* faces) const {
  const Batch& batch = batches_[mortars];
  for (int face = 0; face < kFaces; ++face, faces += entries.count())
    gather(field, ghosts, batch.leaves[face], entries, face < kParts ? batch.side : opposite(batch.side),
           into(faces));
}

/// All stand-ins are turned like the coarse leaf.
template <int Dim>
void Mortars<Dim>::write(int mortars, const Pack* seen, const NeighbourEntries& entries, int first,
                         Field& ghosts) const {
  const Side side = batches_[mortars].side;
  for (int face = 0, count = entries.count(); face < kFaces; ++face, seen += count) {
    const NeighbourEntries::Entry* where = entries.of(face < kParts ? opposite(side) : side, 0);
    Pack* stand_in = ghosts[first + mortars * kFaces + face];
    for (int k = 0; k < count; ++k) stand_in[where[k].index] = seen[k];
  }
}

template <int Dim>
void Mortars<Dim>::transfer(Across kind, int count, const Pack* faces, Pack* seen) const {
  const Pack* coarse = faces + kParts * count;
  Pack* seen_by_coarse = seen + kParts * count;
  switch (kind) {
    case Across::values:
      at_nodes_.interpolation.to_fine(count, coarse, seen, count);
      return at_nodes_.projection.to_coarse(count, faces, count, seen_by_coarse);
    case Across::loads:
      at_nodes_.loads_to_fine.to_fine(count, coarse, seen, count);
      return at_nodes_.loads_to_coarse.to_coarse(count, faces, count, seen_by_coarse);
    case Across::maxima:
      for (int k = 0; k < kParts * count; ++k) {
        seen[k] = coarse[k % count];
        seen_by_coarse[k % count] = k < count ? faces[k] : max(seen_by_coarse[k % count], faces[k]);
      }
      return;
    case Across::nothing:
      std::fill_n(seen, kFaces * count, Pack(0));
  }
}

template class Mortars<2>;
template class Mortars<3>;

}  // namespace coppice::tensor
