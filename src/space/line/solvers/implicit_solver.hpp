#pragma once

#include <memory>

#include "space/line/terms/diffusion.hpp"

namespace coppice {

/// Solves (𝓜 - step L) δ = b on the active elements, for the diffusion operators L of several systems.
class ImplicitSolver {
 public:
  virtual ~ImplicitSolver() = default;

  virtual void factor(int system, const Diffusivity& a, double step) = 0;
  /// See Discretization::solve.
  virtual void solve(int system, Field& b, FaceField& applied) = 0;
};

/// Which couplings a direct solver keeps. Without those between elements it is a block Jacobi preconditioner.
enum class Coupling { neighbours, none };

/// Cost and memory are linear in the elements. `block` is that of the diffusivities.
std::unique_ptr<ImplicitSolver> make_direct_solver(const Grid& grid, int block,
                                                   Coupling coupling = Coupling::neighbours);

/// Conjugate gradients if `block` is 1 and BiCGStab otherwise, preconditioned by the element blocks.
std::unique_ptr<ImplicitSolver> make_iterative_solver(const Grid& grid, int block, Diffusion& diffusion);

}  // namespace coppice
