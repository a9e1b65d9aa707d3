#include <array>
#include <vector>

#include "multilevel/stepper.hpp"
#include "time/sweeper.hpp"

namespace coppice {
namespace {

/// Between steps the solution lives on the levels, where it is adapted, shown and saved. A step gathers their
/// leaves, and needs no frozen elements, transfers or flux corrections.
class LeafStepper final : public Stepper {
 public:
  LeafStepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector, Timers* timers)
      : hierarchy_(hierarchy),
        timers_(timers),
        predictor_(make_sweeper(predictor)),
        corrector_(make_sweeper(corrector)),
        linearized_(traits_of(predictor).takes_jacobian || traits_of(corrector).takes_jacobian) {}

  void advance(double time, double end, Supervisor& supervisor) override {
    const LevelGroup group{solved_, time, end};
    timed(timers_, Phase::prepare, [&] {
      solved_[0] = &hierarchy_.leaves();
      static_cast<void>(supervisor.begin(group));
      begin(time, group.step());
    });
    Level& leaves = *solved_[0];
    timed(timers_, Phase::start, [&] {
      predictor_->predict(leaves.slab);
      leaves.previous_end.assign(leaves.slab.u.back());
    });

    timed(timers_, Phase::iterate, [&] {
      for (int done = 0; supervisor.keep_iterating(group, done); ++done) {
        leaves.previous_end.assign(leaves.slab.u.back());
        corrector_->correct(leaves.slab);
      }
    });
    timed(timers_, Phase::finish, [&] {
      leaves.end_step();
      for (Level* level : hierarchy_.in_use()) level->slab.u[0].assign(level->state);
      spread_end();
    });
    supervisor.inspect(group);
    supervisor.estimate(group);
  }

  void commit(double time, double end, Supervisor& supervisor) override {
    Level& leaves = *solved_[0];
    if (leaves.keep_non_negative()) spread_end();
    leaves.state.assign(leaves.slab.u.back());
    for (Level* level : hierarchy_.in_use()) level->state.assign(level->slab.u.back());
    supervisor.record_step({solved_, time, end}, *this);
  }

  [[nodiscard]] LevelSpan solved() const override { return solved_; }

  void interpolate(double tau, LevelSpan /*levels*/, std::span<Field> u) override {
    solved_[0]->slab.interpolate(tau, between_);
    solved_[0]->dg.limit(between_);
    spread(between_, [&](int l) -> Field& { return u[l]; });
  }

 private:
  void begin(double time, double step) {
    Leaves& leaves = hierarchy_.leaves();
    const int entries = leaves.grid.entries();
    for (int slot = 0; const Origin origin : leaves.grid.mesh.origins)
      copy_element(hierarchy_[origin.level].state, origin.slot, leaves.state, slot++, entries);
    const int nodes = hierarchy_.finest().slab.nodes();
    if (nodes != leaves.slab.nodes()) leaves.slab.set_nodes(nodes);
    leaves.dg.take_limited();
    leaves.begin_step(time, step, linearized_);
  }

  void spread_end() {
    spread(solved_[0]->slab.u.back(), [&](int l) -> Field& { return hierarchy_[l].slab.u.back(); });
  }

  /// Fills `field_of(level)` for each level in use from a solution on the leaves.
  template <class FieldOf>
  void spread(const Field& u, FieldOf field_of) {
    const int depth = hierarchy_.depth();
    for (int l = 0; l < depth; ++l) hierarchy_[l].grid.shape(field_of(l));
    for (int slot = 0; const Origin origin : solved_[0]->grid.mesh.origins)
      copy_element(u, slot++, field_of(origin.level), origin.slot, u.entries());
    for (int l = depth - 1; l > 0; --l) {
      Link& link = hierarchy_.link(l);
      fill_frozen(link, field_of(l - 1), field_of(l));
      link.fine.dg.limit(field_of(l));
      link.project(field_of(l), field_of(l - 1));
    }
    if (depth > 1) hierarchy_[0].dg.limit(field_of(0));
  }

  /// The parent of a frozen element is a leaf.
  void fill_frozen(Link& link, const Field& coarse, Field& fine) {
    const Grid& grid = link.fine.grid;
    interpolated_.resize(grid.entries());
    for (int b = 0; b < grid.batches; ++b) {
      const Mask frozen = grid.exists[b] & ~grid.active[b];
      if (!xsimd::any(frozen)) continue;
      link.in_space.interpolate(coarse, b, interpolated_.data());
      for (int k = 0; k < grid.entries(); ++k) fine(b, k) = select(frozen, interpolated_[k], fine(b, k));
    }
  }

  static void copy_element(const Field& from, int from_slot, Field& to, int to_slot, int entries) {
    copy_lane(from[from_slot / kLanes], from_slot % kLanes, to[to_slot / kLanes], to_slot % kLanes, entries);
  }

  Hierarchy& hierarchy_;
  Timers* timers_;
  std::unique_ptr<Sweeper> predictor_;
  std::unique_ptr<Sweeper> corrector_;
  bool linearized_;
  std::array<Level*, 1> solved_{};
  // Scratch.
  Field between_;
  std::vector<Pack> interpolated_;
};

}  // namespace

std::unique_ptr<Stepper> make_leaf_stepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector,
                                           Timers* timers) {
  return std::make_unique<LeafStepper>(hierarchy, predictor, corrector, timers);
}

}  // namespace coppice
