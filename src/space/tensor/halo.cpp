#include "space/tensor/halo.hpp"

namespace coppice::tensor {

void Halo::start(const Field& field, const NeighbourEntries& entries, int further) {
  ghosts_.resize(batches() + further, field.entries());
  if (level_.ghosts() == 0) return;
  level_.halo.open(static_cast<int>(entries.exposed(kLeft).size()));
  for (int ghost = 0; const int host : level_.hosts) {
    const double* values = lanes(field[host / kLanes]) + host % kLanes;
    double* out = level_.halo.out(ghost);
    for (const int entry : entries.exposed(level_.to_ghosts[ghost++])) *out++ = values[entry * kLanes];
  }
  level_.halo.post();
}

void Halo::finish(const NeighbourEntries& entries) {
  if (level_.ghosts() == 0) return;
  level_.halo.wait();
  for (int ghost = 0; ghost < level_.ghosts(); ++ghost) {
    const Side side = level_.to_ghosts[ghost];
    double* values = &ghosts_.at(ghost, 0);
    const double* in = level_.halo.in(ghost);
    for (const int entry : entries.exposed(level_.orientation(level_.hosts[ghost], side).facing(side)))
      values[entry * kLanes] = *in++;
  }
}

}  // namespace coppice::tensor
