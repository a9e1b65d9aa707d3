#include "mesh/tensor/tensor_level.hpp"

#include <algorithm>
#include <cmath>

namespace coppice::tensor {

/// In a Morton index, a step along an axis increments or decrements the bits of that axis alone, and the
/// carry skips the bits of the other axes. At the end of a tree the index wraps around. That gives the
/// position in an aligned next tree, which is then turned into the real one's axes.
TensorLevel::Adjacent TensorLevel::beyond(Position position, Side side) const {
  const Position mask = axis_bits << axis_of(side);
  const Position along = position & mask;
  const Position moved = (position & ~mask) | ((is_upper(side) ? (along | ~mask) + 1 : along - 1) & mask);
  if (along != (is_upper(side) ? mask : 0)) return {moved, 0};

  const BaseMesh::Link link = base->link(tree_of(position), side);
  if (link.tree < 0) return {-1, 0};
  const Orientation& turn = base->orientations[link.orientation];
  Position turned = link.tree << base->dimension * halvings;
  for (int axis = 0; axis < base->dimension; ++axis)
    turned |= ((turn.reversed[axis] ? ~moved : moved) >> axis & axis_bits) << turn.axes[axis];
  return {turned, link.orientation};
}

Point TensorLevel::point(Position position, Vector fractions) const {
  for (int bit = 0; bit < base->dimension * halvings;) {
    for (int axis = 0; axis < base->dimension; ++axis, ++bit)
      fractions[axis] = (fractions[axis] + static_cast<double>(position >> bit & 1)) / 2;
  }
  return base->point(tree_of(position), fractions);
}

BlockCell TensorLevel::cell(Position position) const {
  BlockCell result = base->cell(tree_of(position));
  for (int axis = 0; axis < base->dimension; ++axis) {
    result.counts[axis] <<= halvings;
    for (int bit = base->dimension * (halvings - 1) + axis; bit >= 0; bit -= base->dimension)
      result.index[axis] = 2 * result.index[axis] + (position >> bit & 1);
  }
  return result;
}

Point TensorLevel::centre_of_family(Position position) const {
  const double half = ratio > 1 ? 1 : 0.5;
  return point(position - position % ratio, {half, half, half});
}

int TensorLevel::slot_of(Position position) const {
  const auto frozen = elements.begin() + (patches.empty() ? 0 : patches.back().end);
  for (const auto& [begin, end] :
       {std::pair(elements.begin(), frozen), {frozen, elements.begin() + size()}}) {
    const auto found = std::ranges::lower_bound(begin, end, position, {}, &Element::position);
    if (found != end && found->position == position) return static_cast<int>(found - elements.begin());
  }
  return kNoElement;
}

std::vector<Face> TensorLevel::boundary_faces() const {
  std::vector<Face> faces;
  for (int slot = 0, count = active_count(); slot < count; ++slot) {
    for (const Side side : sides()) {
      if (neighbours[slot].slots[side] == kNoElement)
        faces.push_back({slot, side, base->link(home(slot).tree_of(elements[slot].position), side).boundary});
    }
  }
  std::ranges::stable_sort(faces, {}, &Face::boundary);
  return faces;
}

std::vector<Face> TensorLevel::coarse_fine_faces() const {
  std::vector<Face> to_frozen, to_leaves;
  for (int slot = 0, count = active_count(); slot < count; ++slot) {
    for (const Side side : sides()) {
      const int next = neighbours[slot].slots[side];
      if (has_state(next, ElementState::frozen)) to_frozen.push_back({slot, side});
      if (has_state(slot, ElementState::twig) && has_state(next, ElementState::leaf))
        to_leaves.push_back({slot, side});
    }
  }
  to_frozen.insert(to_frozen.end(), to_leaves.begin(), to_leaves.end());
  return to_frozen;
}

}  // namespace coppice::tensor
