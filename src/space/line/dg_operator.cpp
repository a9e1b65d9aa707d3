#include "space/line/dg_operator.hpp"

#include <algorithm>

#include "physics/formulas/state_formulas.hpp"
#include "space/line/shocks/shock_exit.hpp"
#include "space/line/terms/sources.hpp"

namespace coppice::line {

DgOperator::DgOperator(const Problem& problem, const LineGrid& grid, const SpaceOptions& options,
                       const PointState& scales)
    : LevelOperator(problem, grid, options, scales, std::make_unique<ProjectedSources>(problem.source, grid)),
      grid_(grid),
      has_plain_ends_(!problem.has_robin_boundary() && !problem.has_boundary(BoundaryKind::mixed)),
      boundaries_(boundary_data_, equation_, grid),
      convection_(equation_, grid, boundaries_, forms_),
      gradient_(equation_, grid),
      diffusion_(grid, boundaries_),
      diffusivities_(equation_, grid, boundaries_, options.lax_wendroff),
      compression_(equation_, grid, speeds_),
      solver_(options.linear_solver == LinearSolver::direct
                  ? make_direct_solver(grid, diffusivities_.implicit_block())
                  : make_iterative_solver(grid, diffusivities_.implicit_block(), diffusion_)),
      linearizer_(equation_, grid, boundaries_, differences_) {}

void DgOperator::freeze_coefficients(const Field& u, const Grid& finest) {
  diffusivities_.freeze(u, speeds_.magnitudes(), artificial_viscosity_,
                        &finest == &grid_ ? 0 : finest.penalty());
}

void DgOperator::release_shocks(double step, Field& end, FaceField& applied) {
  for (const Side side : kSides) {
    if (boundaries_.kind(side) == BoundaryKind::outflow && grid_.has_boundary_leaf(side) &&
        grid_.components > 1 && max_artificial_viscosity_.at(grid_.end_slot(side), 0) > 0)
      release_shock(equation_, grid_, side, time(boundary_data_.times() - 1), step, end, applied);
  }
}

double DgOperator::inflow(const FaceField& flux, int component) const {
  double sum = 0;
  for (const Side side : kSides) {
    if (grid_.has_boundary_leaf(side)) sum += -outward(side) * flux.at(grid_.end_face(side), component);
  }
  return sum;
}

void DgOperator::convection(int node, const Field& u, Rate& rate) {
  convection_.evaluate(node, u, rate);
  if (gradient_.acts()) gradient_.add(time(node), u, rate);
}

void DgOperator::add_viscous_terms(int node, const Field& u, Rate& rate) {
  if (const Diffusivity* a = diffusivities_.true_diffusivity(node, u)) diffusion_.add(*a, node, u, rate);
}

/// A sweep whose only implicit term is the artificial viscosity takes the cheap, approximate split solver.
void DgOperator::factor_viscous_terms(int system, double step, double lax_wendroff, bool exact) {
  const Diffusivity* artificial = exact || lax_wendroff > 0 ? nullptr : diffusivities_.artificial_alone();
  if (artificial == nullptr) diffusivities_.implicit_diffusivity(lax_wendroff, implicit_);
  if (artificial != nullptr && !split_solver_) split_solver_ = make_split_solver(grid_);
  last_ = artificial != nullptr ? artificial : &implicit_;
  solver_of_.resize(std::max<std::size_t>(solver_of_.size(), system + 1));
  solver_of_[system] = artificial != nullptr ? split_solver_.get() : solver_.get();
  solver_of_[system]->factor(system, *last_, step);
}

bool DgOperator::is_linear() const {
  const EquationTraits& traits = equation_.traits();
  const auto linear = [](const std::shared_ptr<const StateFormulas>& formulas) {
    return !formulas || formulas->linear();
  };
  return traits.linear && (!traits.has_diffusion_matrix || traits.linear_diffusion) && !traits.has_source &&
         linear(problem_.reaction) && linear(boundaries_[kLeft].response) &&
         linear(boundaries_[kRight].response);
}

bool DgOperator::depends_on_time() const {
  const auto timed = [](const std::shared_ptr<const StateFormulas>& formulas) {
    return formulas && formulas->jacobian_uses_time();
  };
  return equation_.traits().uses_time || timed(problem_.reaction) || timed(boundaries_[kLeft].response) ||
         timed(boundaries_[kRight].response);
}

void DgOperator::linearize(int node, const Field& u) {
  if (!linearized_) linearized_ = make_block_solver(grid_, grid_.components);
  measure(u);
  linearizer_.linearize(node, u, transport_);
  Field& reaction = transport_.reaction;
  if (reactions_.act()) {
    reactions_.differentiate(time(node), u, differences_, reaction);
    for (int b = 0; b < grid_.batches; ++b) {
      for (int k = 0; k < reaction.entries(); ++k)
        reaction(b, k) = grid_.material.volume[b].times(k % grid_.points, reaction(b, k));
    }
  } else if (gradient_.acts()) {
    reaction.resize(grid_.batches, grid_.components * grid_.entries());
    reaction.fill(0);
  }
  if (gradient_.acts()) gradient_.add_jacobian(time(node), u, differences_, reaction);
  linearized_->assemble(diffusivities_.true_diffusivity(node, u), &transport_);
}

void DgOperator::solve_linearized(int system, Field& b, FaceField* applied) {
  linearized_->solve_factored(system, b, applied);
  element_solves_ += grid_.active_count;
}

}  // namespace coppice::line
