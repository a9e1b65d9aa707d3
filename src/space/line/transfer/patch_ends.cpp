#include "space/line/transfer/patch_ends.hpp"

namespace coppice::line {

void PatchEnds::update() {
  const std::vector<Element>& elements = fine_.mesh.elements;
  ends_.clear();
  first_.assign(1, 0);
  for (const Patch& patch : fine_.mesh.patches) {
    for (const Side side : kSides) {
      const int slot = side == kLeft ? patch.begin : patch.end - 1;
      const int beyond = fine_.neighbour(slot, side);
      if (beyond != kNoElement && elements[beyond].active()) continue;
      ends_.push_back({.fine_face = slot + side,
                       .coarse_face = elements[slot].parent + side,
                       .outward = outward(side),
                       .neighbour = {beyond == kNoElement ? kNoElement : elements[beyond].parent,
                                     coarse_.end_node(opposite(side))}});
    }
    first_.push_back(size());
  }
}

}  // namespace coppice::line
