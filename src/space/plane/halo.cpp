#include "space/plane/halo.hpp"

namespace coppice::plane {

void Halo::start(const Field& field, const FaceEntries& entries) {
  if (level_.ghosts() == 0) return;
  entries_ = &entries;
  ghosts_.resize((level_.ghosts() + kLanes - 1) / kLanes, field.entries());
  level_.halo.open(static_cast<int>(entries[0].size()));
  for (int ghost = 0; const int host : level_.hosts) {
    const double* values = lanes(field[host / kLanes]) + host % kLanes;
    double* out = level_.halo.out(ghost);
    for (const int entry : entries[level_.to_ghosts[ghost++]]) *out++ = values[entry * kLanes];
  }
  level_.halo.post();
}

void Halo::finish() {
  level_.halo.wait();
  for (int ghost = 0; ghost < level_.ghosts(); ++ghost) {
    double* values = &ghosts_.at(ghost, 0);
    const double* in = level_.halo.in(ghost);
    for (const int entry : (*entries_)[opposite(level_.to_ghosts[ghost])]) values[entry * kLanes] = *in++;
  }
}

void Halo::exchange(const Field& field) {
  if (level_.ghosts() == 0) return;
  const FaceEntries all = face_entries(field.entries(), [](Side /*side*/, int k) { return k; });
  start(field, all);
  finish();
  entries_ = nullptr;
}

}  // namespace coppice::plane
