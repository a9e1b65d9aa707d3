#include "space/tensor/tensor_operator.hpp"

#include <algorithm>

#include "space/tensor/lines.hpp"
#include "space/tensor/terms/sources.hpp"

namespace coppice::tensor {
namespace {

/// The relative error that a solve may leave. The error of a Runge-Kutta stage stays in the solution, so it
/// must be tiny.
constexpr double kAccuracyOfStages = 1e-10;
/// A sweep itself reduces the error by only about this factor, so its solve need not do better.
constexpr double kAccuracyOfSweeps = 0.1;
/// Without a tolerance nothing else bounds the error of a sweep's solve, so it stays far below what any cycle
/// gains.
constexpr double kAccuracyWithoutTolerance = 1e-5;

}  // namespace

template <int Dim>
TensorOperator<Dim>::TensorOperator(const Problem& problem, const TensorGrid<Dim>& grid,
                                    const SpaceOptions& options, const PointState& scales)
    : LevelOperator(problem, grid, options, scales,
                    std::make_unique<NodalSources<Dim>>(problem.source, grid)),
      grid_(grid),
      units_(units_of(problem, scales)),
      boundaries_(boundary_data_, equation_, grid),
      convection_(equation_, grid, boundaries_, forms_),
      diffusion_(equation_, grid, boundaries_),
      diffusivities_(equation_, grid),
      viscosity_(equation_, grid, speeds_),
      element_solver_(grid),
      diffusion_solver_(grid, boundaries_) {}

/// A coarser level corrects the finest one best if it takes that level's penalty.
template <int Dim>
void TensorOperator<Dim>::freeze_coefficients(const Field& u, const Grid& finest) {
  penalty_ = is_explicit_            ? kExplicitPenalty
             : is_viscous(equation_) ? std::max(finest.penalty() / grid_.penalty(), 1.0)
                                     : 1;
  boundaries_.begin_step(u);
  diffusivities_.freeze(u, boundaries_);
}

template <int Dim>
void TensorOperator<Dim>::add_with(double lax_wendroff, int node, const Field& u, Rate& rate) {
  if (is_viscous(equation_) || lax_wendroff > 0)
    diffusion_.add(node, u, lax_wendroff, penalty_, diffusivities_.bounds(), rate);
  for_each_batch("shock_viscosity", is_capturing() ? grid_.active_batches : 0,
                 [&](int b) { add_artificial_viscosity(b, u[b], rate.values[b]); });
}

template <int Dim>
void TensorOperator<Dim>::add_artificial_viscosity(int batch, const Pack* u, Pack* r) const {
  if (is_capturing() && xsimd::any(max_artificial_viscosity_(batch, 0) > Pack(0)))
    subtract_stiffness(grid_, batch, artificial_viscosity_[batch], u, r);
}

/// Without diffusion, a batch is complete after one visit. With diffusion it must wait for its neighbours'
/// halves of the fluxes, as StageOrder describes.
template <int Dim>
void TensorOperator<Dim>::evaluate_terms(const Field& u, FaceField* flux,
                                         const std::function<void(int, Pack*)>& take) {
  constexpr int kNode = BoundaryData::kStage;
  const bool moves = equation_.traits().has_flux;
  const bool diffuses = is_viscous(equation_);
  if (flux != nullptr) flux->fill(0);
  if (moves) convection_.begin(kNode, u, flux);
  if (diffuses) diffusion_.begin(0, penalty_, diffusivities_.bounds(), true);
  if (diffuses) order_.follow_mesh();
  rates_.resize(diffuses ? order_.rows() : 1, grid_.entries());

  const auto at_mortars = [&](int mortars, const Pack* faces, Pack* seen) {
    const Mortars<Dim>& all = grid_.mortars;
    const int count = grid_.traces.count();
    if (!moves) return all.transfer(Across::values, count, faces, seen), true;
    convection_.solve_mortars(mortars, faces, seen);
    if (diffuses) all.at_nodes().projection.to_coarse(count, faces, count, seen + all.kParts * count);
    return diffuses;
  };
  const auto visit = [&](int b) {
    const NodalFlux<Dim> viscous = diffuses ? diffusion_.fluxes(kNode, u, b) : NodalFlux<Dim>{};
    if (b >= grid_.active_batches) return;
    Pack* r = rates_[diffuses ? order_.row(b) : 0];
    if (moves) {
      convection_.write(b, r, viscous);
    } else if (diffuses) {
      subtract_weak_divergence(grid_, b, viscous, r, true);
    } else {
      std::fill_n(r, grid_.entries(), Pack(0));
    }
    add_artificial_viscosity(b, u[b], r);
    if (reactions_.act()) reactions_.add(time(kNode), u, b, r, flux);
    if (!diffuses) take(b, r);
  };
  if (!diffuses)
    return grid_.exchange_for_batches(u, grid_.traces, "stage", grid_.active_batches, at_mortars, visit);

  const auto complete = [&](int b) {
    diffusion_.add_faces(b, rates_[order_.row(b)], flux);
    take(b, rates_[order_.row(b)]);
  };
  grid_.exchange_for_batches(u, grid_.traces, "stage", grid_.batches, at_mortars, [&](int b) {
    visit(b);
    std::ranges::for_each(order_.complete_after(b), complete);
  });
  diffusion_.exchange_halves([&](int b) {
    if (order_.waits_for_second_pass(b)) complete(b);
  });
}

template <int Dim>
bool TensorOperator<Dim>::viscous_terms_are_linear() const {
  const bool plain_boundary = !problem_.any_part(
      [](const Boundary& part) { return part.where || part.response || part.kind == BoundaryKind::mixed; });
  return !equation_.traits().has_diffusion_matrix && !is_capturing() && plain_boundary && grid_.is_uniform();
}

/// The Lax-Wendroff term is the same on all elements. Jumps in its coefficient would put kinks into the
/// corrections.
template <int Dim>
void TensorOperator<Dim>::factor_viscous_terms(int system, double step, double lax_wendroff, bool exact) {
  const double of_sweeps = options_.error_of_solves > 0 ? kAccuracyOfSweeps : kAccuracyWithoutTolerance;
  systems_.resize(std::max<std::size_t>(systems_.size(), system + 1));
  systems_[system] = {step, lax_wendroff * speeds_.max_square(), exact ? kAccuracyOfStages : of_sweeps};
  last_ = system;
}

template <int Dim>
void TensorOperator<Dim>::solve_viscous_terms(int system, Field& b, FaceField& applied) {
  const auto [step, lax_wendroff, relative_error] = systems_[system];
  if (!is_viscous(equation_) && lax_wendroff == 0)
    return element_solver_.solve(step, max_artificial_viscosity_, b);
  const double error = options_.error_of_solves > 0 ? options_.error_of_solves : HUGE_VAL;
  coefficients_.resize(grid_.batches, 1);
  for (int c = 0; c < grid_.components; ++c) {
    for (int k = 0; k < grid_.batches; ++k)
      coefficients_(k, 0) = diffusivities_.bounds()(k, c) + max_artificial_viscosity_(k, 0) + lax_wendroff;
    const typename DiffusionSolver<Dim>::System of_component{step, penalty_,       coefficients_,
                                                             c,    relative_error, error / units_.weights[c]};
    grid_.curved ? curved_solver_.solve(of_component, b, applied)
                 : diffusion_solver_.solve(of_component, b, applied);
  }
}

template <int Dim>
double TensorOperator<Dim>::inflow(const FaceField& flux, int component) const {
  double sum = 0;
  for (int point = 0; point < std::ssize(grid_.boundary_faces) * grid_.face_points; ++point) {
    if (grid_.mesh.elements[boundary_data_.face(point).slot].state == ElementState::leaf)
      sum -= flux.at(point, component);
  }
  return sum;
}

template class TensorOperator<2>;
template class TensorOperator<3>;

}  // namespace coppice::tensor
