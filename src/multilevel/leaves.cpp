#include "multilevel/leaves.hpp"

#include <cmath>

namespace coppice {
namespace {

/// The relative tolerance within which two steps count as equal. They differ by the rounding of their ends.
constexpr double kSameStep = 1e-6;

}  // namespace

void Leaves::begin_step(double time, double step, bool linearized) {
  prepare(state, time, step, grid);
  if (linearized && has_lasting_systems() && !dg.has_shock() &&
      std::abs(step - slab.linearized.step()) < kSameStep * step && slab.linearized.serves(state)) {
    slab.begin_with_old_factors(state, step);
  } else {
    begin_anew(state, time, step);
  }
}

void Leaves::begin_anew(const Field& u, double time, double step) {
  slab.begin(u, step);
  time_of_systems_ = time;
  systems_hold_shock_ = dg.has_shock();
}

bool Leaves::has_lasting_systems() const {
  return slab.linearized.nodes() == slab.nodes() && slab.linearized.share_jacobian() && !systems_hold_shock_;
}

void Leaves::restore_systems(const Field& point, double time, double step, int nodes) {
  slab.set_nodes(nodes);
  prepare(point, time, step, grid);
  begin_anew(point, time, step);
  for (int m = 1; m <= nodes; ++m) slab.linearized.factor(slab.collocation(), step, m, point);
}

}  // namespace coppice
