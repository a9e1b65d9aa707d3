#include "space/plane/plane_operator.hpp"

#include <algorithm>

#include "space/shared/choices.hpp"

namespace coppice::plane {
namespace {

/// The relative error that a solve may leave. That of a Runge-Kutta stage stays in the solution.
constexpr double kAccuracyOfStages = 1e-10;
/// Each sweep gains about as much.
constexpr double kAccuracyOfSweeps = 0.1;
/// Without a tolerance nothing else bounds it, so it stays far below what any cycle gains.
constexpr double kAccuracyWithoutTolerance = 1e-5;

}  // namespace

PlaneOperator::PlaneOperator(const Problem& problem, const PlaneGrid& grid, const SpaceOptions& options,
                             const PointState& scales)
    : problem_(problem),
      equation_(*problem.equation),
      grid_(grid),
      options_(options),
      units_(units_of(problem, scales)),
      boundaries_(problem, grid),
      sources_(problem, grid),
      convection_(problem, grid, boundaries_),
      diffusion_(problem, grid, boundaries_),
      reactions_(problem, grid, scales),
      diffusivities_(problem, grid),
      speeds_(problem, grid),
      viscosity_(equation_, grid, options.shocks),
      limiter_(equation_, grid, flux_points(equation_, grid.degree, options)),
      bounds_(problem, grid, boundaries_, sources_, reactions_),
      floor_(problem, grid),
      element_solver_(grid),
      diffusion_solver_(grid, boundaries_) {}

void PlaneOperator::set_times(std::span<const double> times) {
  boundaries_.set_times(times);
  sources_.set_times(times);
}

void PlaneOperator::begin_step(const Field& u, double step, const Grid& finest) {
  capturing_ = choose_captured(equation_, grid_, options_.shocks, confined_, captured_);
  bounded_ = false;
  // A coarser level corrects the finest best with that one's penalty.
  penalty_ = is_viscous(equation_) ? std::max(finest.penalty() / grid_.penalty(), 1.0) : 1;
  boundaries_.begin_step(u);
  convection_.begin_step(u, over_integration_on(grid_, equation_, options_, capturing_));
  diffusivities_.freeze(u, boundaries_);
  if (reactions_.act()) reactions_.freeze(boundaries_.time(0), u);
  if (equation_.traits().has_flux || capturing_) speeds_.evaluate(u, boundaries_.time(0));
  viscosity_.clear();
  if (!capturing_ || !captures_shocks(equation_, options_.shocks)) return;
  if (options_.shocks.method == ShockMethod::viscosity) {
    viscosity_.by_modes(u, speeds_);
  } else {
    viscosity_.by_compression(u, speeds_, step, captured_);
  }
}

void PlaneOperator::end_step(const Field& start, double step, Field& end, FaceField& /*applied*/) {
  if (!capturing_ || options_.shocks.method != ShockMethod::automatic) return;
  const double crossed =
      step * std::max(speeds_.max_along(0) / grid_.widths[0], speeds_.max_along(1) / grid_.widths[1]);
  bounded_ = bounds_.apply({start, step, crossed}, captured_, end);
  if (bounded_) limit(end);
}

void PlaneOperator::add_stiff_terms(int node, const Field& u, double lax_wendroff, Rate& rate) {
  if (is_viscous(equation_) || lax_wendroff > 0) diffusion_.add(node, u, lax_wendroff, penalty_, rate);
  viscosity_.add(u, rate.values);
  if (reactions_.act()) reactions_.add(boundaries_.time(node), u, rate);
}

bool PlaneOperator::diffusion_is_linear() const {
  const bool plain_boundary = !problem_.any_part(
      [](const Boundary& part) { return part.where || part.response || part.kind == BoundaryKind::mixed; });
  return !equation_.traits().has_diffusion_matrix && !reactions_.act() && !viscosity_.acts() &&
         plain_boundary;
}

/// The Lax-Wendroff term is the same on all elements. Steps in it would put kinks into the corrections.
void PlaneOperator::factor(int system, double step, double lax_wendroff) {
  systems_.resize(std::max<std::size_t>(systems_.size(), system + 1));
  systems_[last_ = system] = {step, lax_wendroff * speeds_.max_square(), kAccuracyOfStages};
}

void PlaneOperator::precondition(int system, double step, double lax_wendroff) {
  factor(system, step, lax_wendroff);
  systems_[system].fraction = options_.error_of_solves > 0 ? kAccuracyOfSweeps : kAccuracyWithoutTolerance;
}

/// The reactions come first. What is left of b is then small, and so are the errors of the iterative solve.
void PlaneOperator::solve(int system, Field& b, FaceField& applied) {
  const auto [step, lax_wendroff, fraction] = systems_[system];
  if (reactions_.act()) reactions_.solve(step, b, applied);
  if (is_viscous(equation_) || lax_wendroff > 0) {
    const double error = options_.error_of_solves > 0 ? options_.error_of_solves : HUGE_VAL;
    coefficients_.resize(grid_.batches, 1);
    for (int c = 0; c < grid_.components; ++c) {
      for (int k = 0; k < grid_.batches; ++k)
        coefficients_(k, 0) = diffusivities_.bounds()(k, c) + viscosity_.maxima()(k, 0) + lax_wendroff;
      diffusion_solver_.solve({step, penalty_, coefficients_, c, fraction, error / units_.weights[c]}, b,
                              applied);
    }
  } else {
    element_solver_.solve(step, viscosity_.maxima(), b);
  }

  element_solves_ += grid_.active_count;
}

const Field& PlaneOperator::reaction_slopes(int node, const Field& u) {
  reactions_.differentiate(boundaries_.time(node), u, reaction_slopes_);
  return reaction_slopes_;
}

bool PlaneOperator::has_shock() const {
  if (bounded_ || !viscosity_.acts()) return bounded_;
  Mask found(false);
  for (int b = 0; b < grid_.active_batches; ++b)
    found = found | (grid_.leaf[b] & (viscosity_.maxima()(b, 0) > Pack(0)));
  return grid_.ranks().any(xsimd::any(found));
}

double PlaneOperator::inflow(const FaceField& flux, int component) const {
  double sum = 0;
  for (int point = 0; point < boundaries_.data.edges() * grid_.n; ++point) {
    if (grid_.mesh.elements[grid_.edges[point / grid_.n].slot].state == ElementState::leaf)
      sum -= flux.at(point, component);
  }
  return sum;
}

void PlaneOperator::sense_shocks(const Field& u, double time, Field& viscosity) const {
  WaveSpeeds speeds(problem_, grid_);
  speeds.evaluate(u, time);
  ShockOptions options = options_.shocks;
  options.method = ShockMethod::viscosity;
  ShockViscosity modal(equation_, grid_, options);
  modal.clear();
  modal.by_modes(u, speeds);
  viscosity.assign(modal.maxima());
}

void PlaneOperator::limit_everywhere(Field& u) const {
  PositivityLimiter(equation_, grid_, equidistant(grid_.n), PositivityLimiter::Checks::all_pairs).apply(u);
  floor_.apply(u, nullptr);
}

}  // namespace coppice::plane
