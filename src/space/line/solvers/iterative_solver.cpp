#include <cmath>
#include <vector>

#include "runtime/breakdown.hpp"
#include "space/line/solvers/implicit_solver.hpp"

namespace coppice::line {
namespace {

/// The reduction of the residual norm at which a solve ends.
constexpr double kTolerance = 1e-11;
/// The limit of the iterations grows with the mesh, because each iteration reaches only the next element.
constexpr int kMinIterationLimit = 1000;
constexpr int kIterationsPerElement = 50;
/// BiCGStab breaks down once its residual is orthogonal to the shadow residual. It restarts at this cos².
constexpr double kMinSquaredCosine = 1e-24;

class IterativeSolver final : public ImplicitSolver {
 public:
  IterativeSolver(const LineGrid& grid, int block, Diffusion& diffusion)
      : grid_(grid),
        diffusion_(diffusion),
        preconditioner_(make_direct_solver(grid, block, Blocks::diagonal)) {}

  void factor(int index, const Diffusivity& a, double step) override {
    if (index >= std::ssize(systems_)) systems_.resize(index + 1);
    systems_[index].a.assign(a);
    systems_[index].step = step;
    preconditioner_->factor(index, a, step);
  }

  void solve(int index, Field& b, FaceField& applied) override {
    index_ = index;
    grid_.shape(rate_);
    grid_.shape(x_);
    x_.fill(0);
    for (int batch = 0; batch < grid_.batches; ++batch) {
      for (int k = 0; k < grid_.entries(); ++k) b[batch][k] = keep(grid_.active[batch], b[batch][k]);
    }
    // The right-hand side is scaled to norm 1, so that no inner product underflows.
    const double norm = std::sqrt(dot(b, b));
    if (!std::isfinite(norm))
      throw Breakdown(Breakdown::Cause::not_finite, "the solution is not finite", worst_point(b));
    if (norm == 0) return;
    residual_.assign_scaled(1 / norm, b);
    const bool converged =
        systems_[index].a.block == 1 && !grid_.material.section ? conjugate_gradients() : bicgstab();
    if (!converged)
      throw Breakdown(Breakdown::Cause::no_convergence, "the iterative solver does not converge",
                      worst_point(residual_));
    x_.assign_scaled(norm, x_);
    restore_means(b);
    applied.add_scaled(systems_[index].step, rate_.flux);
    b.assign(x_);
  }

 private:
  struct System {
    Diffusivity a;
    double step = 0;
  };

  [[nodiscard]] int iteration_limit() const {
    return kMinIterationLimit + kIterationsPerElement * grid_.size();
  }
  [[nodiscard]] bool solved() const { return dot(residual_, residual_) < kTolerance * kTolerance; }

  bool conjugate_gradients() {
    precondition(residual_, direction_);
    double rho = dot(residual_, direction_);
    for (int iteration = 0; iteration < iteration_limit(); ++iteration) {
      apply(direction_, image_);
      const double alpha = rho / dot(direction_, image_);
      x_.add_scaled(alpha, direction_);
      residual_.add_scaled(-alpha, image_);
      if (solved()) return true;
      precondition(residual_, trial_);
      const double previous = std::exchange(rho, dot(residual_, trial_));
      trial_.add_scaled(rho / previous, direction_);
      std::swap(trial_, direction_);
    }
    return false;
  }

  /// Van der Vorst's BiCGStab, preconditioned from the right. It restarts when it is about to break down.
  bool bicgstab() {
    double rho = 0;
    for (int iteration = 0; iteration < iteration_limit(); ++iteration) {
      if (iteration == 0 ||
          rho * rho <= kMinSquaredCosine * dot(residual_, residual_) * dot(shadow_, shadow_)) {
        shadow_.assign(residual_);
        direction_.assign(residual_);
        rho = dot(residual_, residual_);
      }
      precondition(direction_, trial_);
      apply(trial_, image_);
      const double alpha = rho / dot(shadow_, image_);
      x_.add_scaled(alpha, trial_);
      residual_.add_scaled(-alpha, image_);
      if (solved()) return true;

      precondition(residual_, trial_);
      apply(trial_, second_image_);
      const double omega = dot(second_image_, residual_) / dot(second_image_, second_image_);
      x_.add_scaled(omega, trial_);
      residual_.add_scaled(-omega, second_image_);
      if (solved()) return true;

      const double previous = std::exchange(rho, dot(shadow_, residual_));
      direction_.add_scaled(-omega, image_);
      direction_.assign_scaled(rho / previous * alpha / omega, direction_);
      direction_.add_scaled(1, residual_);
    }
    return false;
  }

  /// Shifts each element so that it balances its face fluxes exactly, whatever residual is left.
  void restore_means(const Field& b) {
    apply(x_, image_);
    for (int batch = 0; batch < grid_.batches; ++batch) {
      for (int first = 0; first < grid_.entries(); first += grid_.points) {
        Pack defect(0);
        for (int k = first; k < first + grid_.points; ++k) defect += b[batch][k] - image_[batch][k];
        const Pack shift = grid_.mass[batch].spread(first / grid_.points, defect);
        for (int k = first; k < first + grid_.points; ++k) x_[batch][k] += shift;
      }
    }
  }

  /// y = (𝓜 - step L) x
  void apply(const Field& x, Field& y) {
    const System& system = systems_[index_];
    rate_.clear();
    diffusion_.add(system.a, Diffusion::kHomogeneous, x, rate_);
    grid_.shape(y);
    for (int b = 0; b < grid_.batches; ++b) {
      for (int k = 0; k < grid_.entries(); ++k)
        y[b][k] = keep(grid_.active[b], grid_.mass[b].times(k, x[b][k]) - system.step * rate_.values[b][k]);
    }
  }

  void precondition(const Field& r, Field& z) {
    z.assign(r);
    preconditioner_->solve(index_, z, rate_.flux);
  }

  static double dot(const Field& x, const Field& y) {
    Pack sum(0);
    for (int k = 0; k < x.size(); ++k) sum += x.data()[k] * y.data()[k];
    return lane_sum(sum);
  }

  [[nodiscard]] Point worst_point(const Field& field) const {
    int worst = 0;
    for (int slot = 0; slot < grid_.size() && std::isfinite(field.at(worst, 0)); ++slot) {
      if (!(std::abs(field.at(slot, 0)) <= std::abs(field.at(worst, 0)))) worst = slot;
    }
    return grid_.centre(worst);
  }

  const LineGrid& grid_;
  Diffusion& diffusion_;
  std::unique_ptr<ImplicitSolver> preconditioner_;
  std::vector<System> systems_;
  int index_ = 0;
  Rate rate_;
  Field x_, residual_, direction_, trial_, image_, second_image_, shadow_;
};

}  // namespace

std::unique_ptr<ImplicitSolver> make_iterative_solver(const LineGrid& grid, int block, Diffusion& diffusion) {
  return std::make_unique<IterativeSolver>(grid, block, diffusion);
}

}  // namespace coppice::line
