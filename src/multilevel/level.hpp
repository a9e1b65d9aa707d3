#pragma once

#include <array>
#include <span>
#include <vector>

#include "space/space.hpp"
#include "space/timeline.hpp"
#include "time/explicit_rule.hpp"
#include "time/options.hpp"
#include "time/slab.hpp"

namespace coppice {

/// The discretisation and the solution on one level of the forest, or on its leaves.
struct Level {
  Level(Space& space, int number, int nodes)
      : grid(space.grid(number)), dg(space.dg(number)), data(space.data(number)), slab(dg, nodes) {
    grid.shape(state);
  }

  /// Gives the operator the times of a step from u, and fixes its coefficients.
  void prepare(const Field& u, double time, double step, const Grid& finest) {
    set_times(time, step);
    dg.begin_step(u, step, finest);
  }
  /// Prepares explicit sweeps from u_0 of the slab, as LevelOperator::begin_explicit_step() describes.
  void prepare_explicit(double time, double step, const ExplicitRule& rule, bool continues) {
    set_times(time, step);
    dg.begin_explicit_step(slab.u[0], step, rule.total_limit, continues, std::span(slab.u).subspan(1));
  }
  void set_times(double time, double step) {
    std::array<double, kMaxNodes + 1> times{};
    for (int m = 0; m <= slab.nodes(); ++m) times[m] = time_within(time, step, slab.collocation().bounds[m]);
    dg.set_times(std::span(times).first(slab.nodes() + 1));
  }

  /// The leaves of a batch whose errors in time a tolerance can control.
  [[nodiscard]] Mask controlled(int batch) const { return grid.leaf[batch] & ~rippled.in(batch); }
  [[nodiscard]] Mask in_shock_region(int batch) const { return shock_region.in(batch); }

  /// The factor by which reactions will magnify the errors in time of a batch, or 1.
  [[nodiscard]] Pack magnification_of(int batch) const {
    return batch < std::ssize(magnification) ? magnification[batch] : Pack(1);
  }

  /// Applies shock capturing to the end of the step. That change is no error of the iteration, so
  /// `previous_end` gets the same change if the step has set it.
  void end_step(bool has_previous_end = true) {
    if (!dg.is_capturing()) return;
    if (has_previous_end) previous_end.add_scaled(-1, slab.u.back());
    dg.end_step(slab.u[0], slab.step(), slab.u.back(), slab.applied_flux);
    if (has_previous_end) previous_end.add_scaled(1, slab.u.back());
  }

  bool keep_non_negative() { return dg.keep_non_negative(slab.u.back(), slab.applied_flux); }

  const Grid& grid;
  LevelOperator& dg;
  LevelData& data;
  Slab slab;
  Field state;                   ///< the solution at the end of the last accepted step
  Field previous_end;            ///< u_M before the last iteration
  std::vector<Field> projected;  ///< the projection V of the finer level at each node, on the twigs
  LaneSet shock_region;  ///< the elements in the ShockRegion during this step, if there is a tolerance
  LaneSet rippled;       ///< the elements of the shock region, and those that its ripples reach
  /// For each batch, how much more reactions magnify the errors of this step than those of the whole
  /// solution.
  std::vector<Pack> magnification;
};

/// The meshes on which a step is solved: successive levels, coarsest first, or the leaves alone.
using LevelSpan = std::span<Level* const>;

/// Meshes that take a step together.
struct LevelGroup {
  LevelSpan levels;
  double time;
  double end;

  [[nodiscard]] double step() const { return end - time; }
  // The level numbers of the coarsest and the finest mesh of the group.
  [[nodiscard]] int bottom() const { return levels.front()->grid.mesh.number; }
  [[nodiscard]] int top() const { return levels.back()->grid.mesh.number; }
};

}  // namespace coppice
