#include "time/runge_kutta.hpp"

namespace coppice {
namespace {

ButcherTableau ars443() {
  return {.times = {0, 1.0 / 2, 2.0 / 3, 1.0 / 2, 1},
          .explicit_part = {{1.0 / 2},
                            {11.0 / 18, 1.0 / 18},
                            {5.0 / 6, -5.0 / 6, 1.0 / 2},
                            {1.0 / 4, 7.0 / 4, 3.0 / 4, -7.0 / 4}},
          .implicit_part = {{}, {1.0 / 6}, {-1.0 / 2, 1.0 / 2}, {3.0 / 2, -3.0 / 2, 1.0 / 2}},
          .diagonal = 1.0 / 2};
}

ButcherTableau tvd_rk3() {
  return {.times = {0, 1, 1.0 / 2, 1},
          .explicit_part = {{1}, {1.0 / 4, 1.0 / 4}, {1.0 / 6, 1.0 / 6, 2.0 / 3}},
          .implicit_part = {{}, {}, {}}};
}

}  // namespace

RungeKutta::RungeKutta(Discretization& discretization, IntegratorKind kind)
    : discretization_(discretization),
      tableau_(kind == IntegratorKind::ars443 ? ars443() : tvd_rk3()),
      explicit_(tableau_.times.size()),
      implicit_(tableau_.times.size()) {}

void RungeKutta::advance(const Field& initial, double step, Field& u) {
  const bool implicit = tableau_.diagonal > 0;
  if (implicit) discretization_.factor(0, tableau_.diagonal * step, 0);
  u.assign(initial);
  for (int stage = 1; stage < std::ssize(tableau_.times); ++stage) {
    evaluate_explicit(stage - 1, u);
    const std::vector<double>& explicit_row = tableau_.explicit_part[stage - 1];
    const std::vector<double>& implicit_row = tableau_.implicit_part[stage - 1];
    change_.assign_scaled(step * explicit_row[0], explicit_[0]);
    for (int j = 1; j < stage; ++j) {
      change_.add_scaled(step * explicit_row[j], explicit_[j]);
      if (implicit) change_.add_scaled(step * implicit_row[j - 1], implicit_[j]);
    }
    if (implicit) {
      solve_implicit(stage, initial, step, u);
    } else {
      update_explicitly(initial, u);
    }
    discretization_.limit(u);
  }
}

/// The difference between the diffusion r_d and its linear approximation L is explicit, so the order does not
/// depend on how well L fits.
void RungeKutta::evaluate_explicit(int stage, const Field& u) {
  Rate& rate = explicit_[stage];
  discretization_.layout().shape(rate);
  discretization_.convection(stage, u, rate);
  discretization_.add_source(stage, rate);
  const bool implicit = tableau_.diagonal > 0;
  if (implicit && discretization_.diffusion_is_linear()) return;
  discretization_.add_diffusion(stage, u, rate);
  if (!implicit) return;
  if (stage == 0) evaluate_implicit(0, u);
  rate.add_scaled(-1, implicit_[stage]);
}

void RungeKutta::evaluate_implicit(int stage, const Field& u) {
  discretization_.layout().shape(implicit_[stage]);
  implicit_[stage].clear();
  discretization_.add_implicit(stage, u, implicit_[stage]);
}

/// Solves for the change δ from the last stage. L (u + δ) then follows from the stage's equation. Boundary
/// data that depend on the state would lag by a stage and cost the order, so then δ counts from the initial
/// state.
void RungeKutta::solve_implicit(int stage, const Field& initial, double step, Field& u) {
  const Layout& layout = discretization_.layout();
  const double weight = tableau_.diagonal * step;
  if (!discretization_.diffusion_is_linear()) u.assign(initial);
  evaluate_implicit(stage, u);
  Rate& rate = implicit_[stage];
  work_.assign_scaled(weight, rate);

  const Pack* start = initial.data();
  const Pack* known = change_.values.data();
  Pack* delta = work_.values.data();
  Pack* values = u.data();
  Pack* stage_rate = rate.values.data();
  for_each_entry(layout, [&](int k, int entry, Mass::OfBatch mass) {
    delta[k] += known[k] - mass.times(entry, values[k] - start[k]);
  });
  discretization_.solve(0, work_.values, work_.flux);
  for_each_entry(layout, [&](int k, int entry, Mass::OfBatch mass) {
    stage_rate[k] = 1 / weight * (mass.times(entry, values[k] - start[k] + delta[k]) - known[k]);
    values[k] += delta[k];
  });
  rate.flux.assign_scaled(1 / weight, work_.flux);
  change_.flux.add_scaled(1, work_.flux);
}

void RungeKutta::update_explicitly(const Field& initial, Field& u) const {
  const Pack* start = initial.data();
  const Pack* change = change_.values.data();
  Pack* values = u.data();
  for_each_entry(discretization_.layout(), [&](int k, int entry, Mass::OfBatch mass) {
    values[k] = start[k] + mass.solve(entry, change[k]);
  });
}

}  // namespace coppice
