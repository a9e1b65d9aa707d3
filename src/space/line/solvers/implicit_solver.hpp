#pragma once

#include <memory>

#include "space/line/terms/diffusion.hpp"

namespace coppice::line {

/// Solves (𝓜 - step L) δ = b on the active elements, for the diffusion operators L of several systems.
/// Components that share a diffusivity share its factors, and must have the same mass.
class ImplicitSolver {
 public:
  virtual ~ImplicitSolver() = default;

  virtual void factor(int system, const Diffusivity& a, double step) = 0;
  /// Solves a factored system, as Discretization::solve() describes.
  virtual void solve(int system, Field& b, FaceField& applied) = 0;
};

/// Which blocks of the matrix a direct solver keeps. With the diagonal blocks alone, one for each element, it
/// is a block Jacobi preconditioner.
enum class Blocks { all, diagonal };

/// A direct solver, whose cost and memory are linear in the elements. `block` is Diffusivity::block.
std::unique_ptr<ImplicitSolver> make_direct_solver(const LineGrid& grid, int block,
                                                   Blocks blocks = Blocks::all);

/// An approximate solver for a diffusivity that all components share and that crosses the faces by its
/// penalty alone, as the artificial viscosity does. It solves within an element only where the diffusion is
/// stiff.
std::unique_ptr<ImplicitSolver> make_split_solver(const LineGrid& grid);

/// Conjugate gradients if `block` is 1 and there is no cross-section, and BiCGStab otherwise. The element
/// blocks precondition both.
std::unique_ptr<ImplicitSolver> make_iterative_solver(const LineGrid& grid, int block, Diffusion& diffusion);

}  // namespace coppice::line
