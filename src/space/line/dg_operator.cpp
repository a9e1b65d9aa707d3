#include "space/line/dg_operator.hpp"

#include <algorithm>

#include "fields/kernel.hpp"
#include "fields/launch.hpp"
#include "physics/formulas/state_formulas.hpp"
#include "space/line/shocks/shock_exit.hpp"
#include "space/shared/choices.hpp"

namespace coppice::line {
namespace {

/// Pictures draw an element at no more points than this many for each degree.
constexpr int kDrawnPerDegree = 8;

std::unique_ptr<ArtificialViscosity> make_viscosity(const Equation& equation, const LineGrid& grid,
                                                    const ShockOptions& options) {
  if (!captures_shocks(equation, options)) return nullptr;
  return options.method == ShockMethod::viscosity ? make_modal_viscosity(equation, grid, options)
                                                  : make_compression_viscosity(equation, grid);
}

}  // namespace

DgOperator::DgOperator(const Problem& problem, const LineGrid& grid, const SpaceOptions& options,
                       const PointState& scales)
    : problem_(problem),
      equation_(*problem.equation),
      grid_(grid),
      options_(options),
      boundaries_(problem, grid),
      sources_(problem.source, grid),

      convection_(equation_, grid, boundaries_),
      gradient_(equation_, grid),
      reactions_(problem, grid),
      diffusion_(grid, boundaries_),
      diffusivities_(equation_, grid, boundaries_, options.lax_wendroff),
      limiter_(equation_, grid, flux_points(equation_, grid.degree, options)),
      bounds_(equation_, grid, boundaries_, sources_),
      floor_(problem, grid),
      shock_capturing_(make_viscosity(equation_, grid, options.shocks)),
      solver_(options.linear_solver == LinearSolver::direct
                  ? make_direct_solver(grid, diffusivities_.implicit_block())
                  : make_iterative_solver(grid, diffusivities_.implicit_block(), diffusion_)),
      scales_(scales),
      differences_(grid.components),
      linearizer_(equation_, grid, boundaries_, differences_) {}

void DgOperator::begin_step(const Field& u, double step, const Grid& finest) {
  capturing_ = choose_captured(equation_, grid_, options_.shocks, confined_, captured_);
  bounded_ = false;
  convection_.begin_step(u, over_integration_on(grid_, equation_, options_, capturing_));
  speeds_.evaluate(equation_, grid_, u, time(0));
  artificial_viscosity_.resize(grid_.batches, grid_.points);
  artificial_viscosity_.fill(0);
  if (capturing_ && shock_capturing_)
    shock_capturing_->evaluate(u, speeds_, step, captured_, artificial_viscosity_);
  diffusivities_.freeze(u, speeds_.magnitude, artificial_viscosity_,
                        &finest == &grid_ ? 0 : finest.penalty());
}

void DgOperator::end_step(const Field& start, double step, Field& end, FaceField& applied) {
  if (!capturing_) return;
  for (const Side side : kSides) {
    const int last = grid_.end_slot(side);
    if (boundaries_.kind(side) == BoundaryKind::outflow && grid_.has_boundary_leaf(side) &&
        grid_.components > 1 && lane(grid_.average(artificial_viscosity_[last / kLanes]), last % kLanes) > 0)
      release_shock(equation_, grid_, side, time(times_ - 1), step, end, applied);
  }
  if (options_.shocks.method != ShockMethod::automatic) return;
  const std::span<Rate> reactions = std::span(reactions_at_ends_).first(reactions_.act() ? 2 : 0);
  for (bool first = true; Rate & rate : reactions) {
    grid_.shape(rate);
    rate.clear();
    reactions_.add(time(first ? 0 : times_ - 1), first ? start : end, rate);
    first = false;
  }
  bounded_ = bounds_.apply({start, speeds_.magnitude, step, times_, reactions}, captured_, end);
  if (bounded_) limit(end);
}

bool DgOperator::has_shock() const {
  for (int b = 0; capturing_ && b < grid_.batches; ++b) {
    if (xsimd::any(grid_.leaf[b] & (grid_.average(artificial_viscosity_[b]) > Pack(0)))) return true;
  }
  return bounded_;
}

double DgOperator::inflow(const FaceField& flux, int component) const {
  double sum = 0;
  for (const Side side : kSides) {
    if (grid_.has_boundary_leaf(side))
      sum += (side == kLeft ? 1 : -1) * flux.at(grid_.end_face(side), component);
  }
  return sum;
}

double DgOperator::max_wave_speed(const Field& u, double time) const {
  if (!equation_.traits().has_flux) return 0;
  PointValues<Variable<>> low;
  PointValues<Variable<>> high;
  Pack overall(0);
  for_each_batch("greatest_speed", grid_.batches, [&](int b) {
    equation_.speeds(grid_.points, u[b], grid_.material.at_nodes(b, time), low.data(), high.data());
    Pack largest(0);
    for (int i = 0; i < grid_.points; ++i) largest = max(largest, max(-low[i], high[i]));
    overall = max(overall, keep(grid_.active[b], largest));
  });
  return lane_max(overall);
}

void DgOperator::sense_shocks(const Field& u, double time, Field& viscosity) const {
  WaveSpeeds speeds;
  speeds.evaluate(equation_, grid_, u, time);
  Field at_nodes;
  at_nodes.resize(grid_.batches, grid_.points);
  make_modal_viscosity(equation_, grid_, options_.shocks)->evaluate(u, speeds, 0, grid_.exists, at_nodes);
  for (int b = 0; b < grid_.batches; ++b) viscosity(b, 0) = at_nodes(b, 0);
}

void DgOperator::limit_everywhere(Field& u) const {
  PositivityLimiter(equation_, grid_, equidistant(kDrawnPerDegree * grid_.degree + 1)).apply(u);
  floor_.apply(u, nullptr);
}

void DgOperator::set_times(std::span<const double> times) {
  times_ = static_cast<int>(times.size());
  boundaries_.data.set_times(times);
  sources_.set_times(times);
}

void DgOperator::convection(int node, const Field& u, Rate& rate) {
  convection_.evaluate(node, u, rate);
  if (gradient_.acts()) gradient_.add(time(node), u, rate);
  if (reactions_.act()) reactions_.add(time(node), u, rate);
}

void DgOperator::add_diffusion(int node, const Field& u, Rate& rate) {
  if (const Diffusivity* a = diffusivities_.true_diffusivity(node, u)) diffusion_.add(*a, node, u, rate);
}

void DgOperator::factor(int system, double step, double lax_wendroff) {
  diffusivities_.implicit_diffusivity(lax_wendroff, implicit_);
  set_up(*solver_, system, implicit_, step);
}

void DgOperator::precondition(int system, double step, double lax_wendroff) {
  const Diffusivity* artificial = diffusivities_.artificial_alone();
  if (artificial == nullptr || lax_wendroff > 0) return factor(system, step, lax_wendroff);
  if (!split_solver_) split_solver_ = make_split_solver(grid_);
  set_up(*split_solver_, system, *artificial, step);
}

void DgOperator::set_up(ImplicitSolver& solver, int system, const Diffusivity& a, double step) {
  solver.factor(system, a, step);
  solver_of_.resize(std::max<std::size_t>(solver_of_.size(), system + 1));
  solver_of_[system] = &solver;
  last_ = &a;
}

void DgOperator::solve(int system, Field& b, FaceField& applied) {
  solver_of_[system]->solve(system, b, applied);
  element_solves_ += grid_.active_count;
}

bool DgOperator::is_linear() const {
  const EquationTraits& traits = equation_.traits();
  const auto linear = [](const std::shared_ptr<const StateFormulas>& formulas) {
    return !formulas || formulas->linear();
  };
  return traits.linear && (!traits.has_diffusion_matrix || traits.linear_diffusion) && !traits.has_source &&
         linear(problem_.reaction) && linear(problem_.at_end(kLeft).response) &&
         linear(problem_.at_end(kRight).response);
}

bool DgOperator::depends_on_time() const {
  const auto timed = [](const std::shared_ptr<const StateFormulas>& formulas) {
    return formulas && formulas->jacobian_uses_time();
  };
  return equation_.traits().uses_time || timed(problem_.reaction) || timed(problem_.at_end(kLeft).response) ||
         timed(problem_.at_end(kRight).response);
}

void DgOperator::measure(const Field& u) {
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
  differences_.set_magnitudes(magnitudes);
}

const Field& DgOperator::reaction_slopes(int node, const Field& u) {
  measure(u);
  reactions_.differentiate(time(node), u, differences_, reaction_slopes_);
  for (int b = 0; grid_.material.has_capacity() && b < grid_.batches; ++b) {
    for (int k = 0; k < reaction_slopes_.entries(); ++k)
      reaction_slopes_(b, k) /= grid_.material.capacity(b, k / grid_.entries(), k % grid_.points);
  }
  return reaction_slopes_;
}

void DgOperator::linearize(int node, const Field& u) {
  if (!linearized_) linearized_ = make_block_solver(grid_, grid_.components);
  measure(u);
  linearizer_.linearize(node, u, transport_);
  Field& reaction = transport_.reaction;
  if (reactions_.act()) {
    reactions_.differentiate(time(node), u, differences_, reaction);
    for (int b = 0; b < grid_.batches; ++b) {
      for (int first = 0; first < reaction.entries(); first += grid_.points) {
        for (int i = 0; i < grid_.points; ++i)
          reaction(b, first + i) = grid_.material.volume[b].times(i, reaction(b, first + i));
      }
    }
  } else if (gradient_.acts()) {
    reaction.resize(grid_.batches, grid_.components * grid_.entries());
    reaction.fill(0);
  }
  if (gradient_.acts()) gradient_.add_jacobian(time(node), u, differences_, reaction);
  linearized_->assemble(diffusivities_.true_diffusivity(node, u), &transport_);
}

void DgOperator::solve_linearized(int system, Field& b, FaceField* applied) {
  linearized_->solve(system, b, applied);
  element_solves_ += grid_.active_count;
}

}  // namespace coppice::line
