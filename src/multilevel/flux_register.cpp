#include "multilevel/flux_register.hpp"

namespace coppice {
namespace {

/// Row `row` of `weights`, applied to the flux at one face over the nodes of a slab.
double integrate_flux(const Slab& slab, const Matrix& weights, int row, int face, int component) {
  double sum = 0;
  for (int j = 0; j < slab.nodes(); ++j) sum += weights(row, j) * slab.rate[j + 1].flux.at(face, component);
  return slab.step() * sum;
}

}  // namespace

void FluxRegister::update() {
  const std::vector<Element>& elements = fine_.grid.mesh.elements;
  faces_.clear();
  for (const Patch& patch : fine_.grid.mesh.patches) {
    for (const Side side : kSides) {
      const int slot = side == kLeft ? patch.begin : patch.end - 1;
      const int neighbour = side == kLeft ? elements[slot].left : elements[slot].right;
      if (neighbour != kNoElement && elements[neighbour].active()) continue;  // the periodic seam
      faces_.push_back({.fine = slot + side,
                        .coarse = elements[slot].parent + side,
                        .leaf = neighbour == kNoElement ? kNoElement : elements[neighbour].parent,
                        .side = side});
    }
  }
}

void FluxRegister::compare(const TimeTransfer& time, bool correct) {
  Slab& slab = coarse_.slab;
  const Grid& grid = coarse_.grid;
  for (Face& face : faces_) {
    const int node = face.side == kRight ? 0 : grid.degree;
    for (int c = 0; c < grid.components; ++c) {
      face.difference[c] = 0;
      for (int m = 1; m <= slab.nodes(); ++m) {
        const double difference =
            integrate_flux(fine_.slab, time.fine_integrals, m - 1, face.fine, c) -
            integrate_flux(slab, slab.collocation().node_to_node, m - 1, face.coarse, c);
        face.difference[c] += difference;
        if (correct && face.leaf != kNoElement) {
          slab.add_forcing(m, face.leaf, c * grid.points + node, face.sign() * difference);
        }
      }
    }
  }
}

void FluxRegister::inherit_balance() {
  for (const Face& face : faces_) {
    for (int c = 0; c < fine_.grid.components; ++c)
      fine_.slab.applied_flux.at(face.fine, c) = coarse_balance(face, c);
  }
}

void FluxRegister::close() {
  const Grid& grid = coarse_.grid;
  Field& end = coarse_.slab.u.back();
  for (const Face& face : faces_) {
    if (face.leaf == kNoElement) continue;
    for (int c = 0; c < grid.components; ++c) {
      const double missing = fine_.slab.applied_flux.at(face.fine, c) - coarse_balance(face, c);
      for (int i = 0; i < grid.points; ++i)
        end.at(face.leaf, c * grid.points + i) += face.sign() * missing / grid.width;
    }
  }
}

}  // namespace coppice
