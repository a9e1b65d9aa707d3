#include "mesh/tensor/faces.hpp"

#include <algorithm>

namespace coppice::tensor {
namespace {

/// Adds each face of an active element for which `is_wanted(slot, slot beyond)` holds.
template <class IsWanted>
void add_faces(const TensorLevel& level, IsWanted is_wanted, std::vector<Face>& faces) {
  for (int slot = 0, count = level.active_count(); slot < count; ++slot) {
    for (const Side side : level.sides()) {
      if (is_wanted(slot, level.neighbours[slot].slots[side])) faces.push_back({slot, side});
    }
  }
}

}  // namespace

std::vector<Face> boundary_faces(const TensorLevel& level) {
  std::vector<Face> faces;
  add_faces(level, [](int /*slot*/, int next) { return next == kNoElement; }, faces);
  for (Face& face : faces)
    face.boundary = level.base->link(level.tree_of(level.elements[face.slot].position), face.side).boundary;
  std::ranges::sort(faces, {},
                    [](const Face& face) { return std::tuple(face.boundary, face.slot, face.side); });
  return faces;
}

std::vector<Face> coarse_fine_faces(const TensorLevel& level) {
  const auto is = [&](int slot, ElementState state) {
    return slot != kNoElement && level.elements[slot].state == state;
  };
  std::vector<Face> faces;
  add_faces(level, [&](int /*slot*/, int next) { return is(next, ElementState::frozen); }, faces);
  add_faces(
      level, [&](int slot, int next) { return is(slot, ElementState::twig) && is(next, ElementState::leaf); },
      faces);
  return faces;
}

}  // namespace coppice::tensor
