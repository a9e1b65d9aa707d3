#include "space/level_operator.hpp"

#include <algorithm>

#include "space/shared/modal_viscosity.hpp"
#include "space/shared/zero_floor.hpp"
#include "space/spectrum.hpp"

namespace coppice {
namespace {

/// Pictures draw an element of a line at no more than this many points per degree. In more dimensions
/// they draw P + 1 equidistant points along each axis.
constexpr int kDrawnPerDegreeOnLine = 8;

}  // namespace

LevelOperator::LevelOperator(const Problem& problem, const Grid& grid, SpaceOptions options,
                             const PointState& scales, std::unique_ptr<Sources> sources)
    : problem_(problem),
      equation_(*problem.equation),
      options_(std::move(options)),
      boundary_data_(problem, grid),
      reactions_(problem, grid),
      differences_(grid.components),
      speeds_(equation_, grid),
      grid_(grid),
      scales_(scales),
      sources_(std::move(sources)),
      limiter_(equation_, grid, flux_points(equation_, grid.degree, options_)),
      bounds_(equation_, grid, boundary_data_, *sources_, reactions_) {}

void LevelOperator::set_times(std::span<const double> times) {
  boundary_data_.set_times(times);
  sources_->set_times(times);
}

bool LevelOperator::choose_captured() {
  captured_ = grid_.exists;
  if (!confined_ || options_.shocks.method != ShockMethod::automatic)
    return captures_shocks(equation_, options_.shocks);
  if (equation_.traits().jumps != Jumps::carried) return false;
  for (int b = 0; b < grid_.batches; ++b)
    captured_[b] = b < std::ssize(*confined_) ? captured_[b] & (*confined_)[b] : Mask(false);
  return grid_.ranks().any(std::ranges::any_of(captured_, [](const Mask& mask) { return xsimd::any(mask); }));
}

void LevelOperator::set_artificial_viscosity(const Field& u, double step, IdleFields idle) {
  artificial_viscosity_.resize(grid_.batches, grid_.points);
  artificial_viscosity_.fill(0);
  max_artificial_viscosity_.resize(grid_.batches, 1);
  max_artificial_viscosity_.fill(0);
  if (!capturing_ || !captures_shocks(equation_, options_.shocks)) return;

  if (options_.shocks.method == ShockMethod::viscosity) {
    modal_viscosity(equation_, grid_, options_.shocks, u, speeds_, max_artificial_viscosity_);
    for (int b = 0; b < grid_.batches; ++b)
      std::fill_n(artificial_viscosity_[b], grid_.points, max_artificial_viscosity_(b, 0));
    return;
  }
  viscosity_by_compression(u, step, artificial_viscosity_, idle);
  for (int b = 0; b < grid_.batches; ++b) {
    Pack largest(0);
    for (const Pack& value : std::span(artificial_viscosity_[b], grid_.points)) largest = max(largest, value);
    max_artificial_viscosity_(b, 0) = largest;
  }
}

void LevelOperator::begin_step(const Field& u, double step, const Grid& finest) {
  is_explicit_ = false;
  shock_stiffness_ = 0;
  capturing_ = choose_captured();
  bounded_ = false;
  unfrozen_ = &u;
  choose_volume_forms(equation_, grid_, options_, {u, time(0), false, capturing_}, forms_);
  speeds_.evaluate(u, time(0));
  set_artificial_viscosity(u, step);
  freeze_coefficients(u, finest);
}

void LevelOperator::cap_artificial_viscosity(double max_rate) {
  shock_stiffness_ = 0;
  if (!capturing_) return;
  const double of_waves = convective_stiffness(grid_.degree, upwinds(equation_));
  // Only on a line does the artificial viscosity act across the faces.
  const double of_viscosity = diffusive_stiffness(grid_.degree, grid_.dimension() == 1 ? 1 : kMinPenalty);
  Pack fastest(0), with_viscosity(0);
  for (int b = 0; b < grid_.active_batches; ++b) {
    const Pack convective = keep(grid_.active[b], of_waves * speeds_.crossing_rates()(b, 0));
    fastest = max(fastest, convective);
    Pack& largest = max_artificial_viscosity_(b, 0);
    if (!xsimd::any(largest > Pack(0))) continue;
    Pack per_viscosity(0);
    for (int axis = 0; axis < grid_.dimension(); ++axis)
      per_viscosity += of_viscosity / (grid_.width_along(axis, b) * grid_.width_along(axis, b));
    with_viscosity = max(with_viscosity, keep(grid_.active[b], convective + per_viscosity * largest));
    const Pack cap = max(max_rate - convective, Pack(0)) / per_viscosity;
    if (!xsimd::any(largest > cap)) continue;
    largest = min(largest, cap);
    for (Pack& value : std::span(artificial_viscosity_[b], grid_.points)) value = min(value, cap);
  }
  std::array rates{lane_max(fastest), lane_max(with_viscosity)};
  grid_.ranks().max(rates);
  shock_stiffness_ = rates[1] > rates[0] && rates[0] > 0 ? rates[1] / rates[0] - 1 : 0;
}

void LevelOperator::begin_explicit_step(const Field& u, double step, double limit, bool continues,
                                        IdleFields idle) {
  if (continues && !capturing_) return;
  is_explicit_ = true;
  capturing_ = choose_captured();
  bounded_ = false;
  const Loan loan = speeds_.borrow(idle);
  speeds_.evaluate(u, time(0));
  set_artificial_viscosity(u, step, idle);
  if (!continues) choose_volume_forms(equation_, grid_, options_, {u, time(0), true, has_shock()}, forms_);
  limiter_.watch(u, max_artificial_viscosity_);
  cap_artificial_viscosity(limit / step);
  freeze_coefficients(u, grid_);
}

void LevelOperator::evaluate_stage(const Stage& stage, const Field& u, FaceField* flux,
                                   const RateSink& take) {
  boundary_data_.set_stage(stage);
  evaluate_terms(u, flux, [&](int batch, Pack* r) {
    sources_->add(stage.data_weights, batch, r);
    take(batch, r);
  });
  element_solves_ += grid_.active_count;
}

void LevelOperator::limit_stage(Field& u) {
  limited_ = limiter_.apply_in_stage(u, forms_.over_integrated) || limited_;
}

void LevelOperator::evaluate_terms(const Field& u, FaceField* flux,
                                   const std::function<void(int, Pack*)>& take) {
  grid_.shape(rate_of_stage_);
  convection(BoundaryData::kStage, u, rate_of_stage_);
  add_diffusion(BoundaryData::kStage, u, rate_of_stage_);
  for (int b = 0; b < grid_.active_batches; ++b) take(b, rate_of_stage_.values[b]);
  if (flux != nullptr) std::swap(*flux, rate_of_stage_.flux);
}

void LevelOperator::end_step(const Field& start, double step, Field& end, FaceField& applied) {
  if (!capturing_) return;
  release_shocks(step, end, applied);
  if (options_.shocks.method != ShockMethod::automatic) return;
  bounded_ = bounds_.apply({start, step, step * speeds_.max_crossing_rate()}, captured_, end);
  if (bounded_) limit(end);
}

bool LevelOperator::keep_non_negative(Field& u, FaceField& applied) const {
  for (const int c : equation_.traits().non_negative) floor_at_zero(problem_, grid_, c, u, &applied);
  return !equation_.traits().non_negative.empty();
}

void LevelOperator::add_diffusion(int node, const Field& u, Rate& rate) {
  add_viscous_terms(node, u, rate);
  if (reactions_.act()) reactions_.add(time(node), u, rate);
}

/// The reactions are evaluated in full here. Only solve() uses their Jacobian.
void LevelOperator::add_implicit(int node, const Field& u, Rate& rate) {
  add_implicit_viscous_terms(node, u, rate);
  if (reactions_.act()) reactions_.add(time(node), u, rate);
}

/// The Jacobian of the reactions is taken when the first system of a step is set up, so that linearised
/// sweeps, which never come here, do not pay for it.
void LevelOperator::set_up(int system, double step, double lax_wendroff, bool exact) {
  if (const Field* u = std::exchange(unfrozen_, nullptr); u != nullptr && reactions_.act()) {
    measure(*u);
    reactions_.freeze(time(0), *u, differences_);
  }
  steps_.resize(std::max<std::size_t>(steps_.size(), system + 1));
  steps_[system] = step;
  factor_viscous_terms(system, step, lax_wendroff, exact);
}

/// Solving for the reactions first leaves a small b for the diffusion, and so keeps the errors of an
/// iterative solve small.
void LevelOperator::solve(int system, Field& b, FaceField& applied) {
  if (reactions_.act()) reactions_.solve(steps_[system], b, applied);
  solve_viscous_terms(system, b, applied);
  element_solves_ += grid_.active_count;
}

void LevelOperator::measure(const Field& u) {
  PointState magnitudes{};
  for (int c = 0; c < grid_.components; ++c) {
    Pack largest(scales_[c]);
    for (int b = 0; b < grid_.batches; ++b) {
      Pack here(0);
      for (int i = 0; i < grid_.points; ++i) here = max(here, abs(u(b, c * grid_.points + i)));
      largest = max(largest, keep(grid_.exists[b], here));
    }
    magnitudes[c] = lane_max(largest);
  }
  grid_.ranks().max(magnitudes);
  differences_.set_magnitudes(magnitudes);
}

const Field& LevelOperator::reaction_slopes(int node, const Field& u) {
  if (equation_.traits().has_source) measure(u);
  reactions_.differentiate(time(node), u, differences_, reaction_slopes_);
  for (int b = 0; grid_.has_capacity && b < grid_.batches; ++b) {
    for (int k = 0; k < reaction_slopes_.entries(); ++k)
      reaction_slopes_(b, k) /= grid_.capacity(b, k / grid_.entries(), k % grid_.points);
  }
  return reaction_slopes_;
}

bool LevelOperator::has_shock() const {
  if (bounded_ || !capturing_) return bounded_;
  Mask found(false);
  for (int b = 0; b < grid_.active_batches; ++b)
    found = found | (grid_.leaf[b] & (max_artificial_viscosity_(b, 0) > Pack(0)));
  return grid_.ranks().any(xsimd::any(found));
}

void LevelOperator::sense_shocks(const Field& u, double time, Field& viscosity) const {
  WaveSpeeds speeds(equation_, grid_);
  speeds.evaluate(u, time);
  modal_viscosity(equation_, grid_, options_.shocks, u, speeds, viscosity);
}

void LevelOperator::limit_everywhere(Field& u) const {
  const int drawn = grid_.dimension() == 1 ? kDrawnPerDegreeOnLine * grid_.degree + 1 : grid_.n;
  PositivityLimiter(equation_, grid_, equidistant(drawn), PositivityLimiter::Checks::on_lattice).apply(u);
  for (const int c : equation_.traits().non_negative) floor_at_zero(problem_, grid_, c, u, nullptr);
}

}  // namespace coppice
