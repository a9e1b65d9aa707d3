#include <deque>
#include <vector>

#include "space/line/solvers/element_factors.hpp"
#include "space/line/solvers/implicit_solver.hpp"

namespace coppice::line {
namespace {

/// The step times the greatest eigenvalue of an element's volume term, up to which that stays explicit.
/// Forward Euler damps a mode the most at 1, and amplifies it from 2 on.
constexpr double kMostExplicit = 1;

/// Shocks are solved at low degrees.
template <class Kernel>
void with_few_points(int points, Kernel&& kernel) {
  with_size<4, 6>(points, kernel);
}

/// With the volume terms V and the penalties F of L, it solves (𝓜 - step V) 𝓜⁻¹ (𝓜 - step F) δ = b, after
/// Douglas and Gunn. V couples the nodes of one element and F the two nodes of one face, so no chain of
/// elements is left. Of V only the part that is too stiff for an explicit step takes part.
class SplitSolver final : public ImplicitSolver {
 public:
  explicit SplitSolver(const LineGrid& grid) : grid_(grid), eigenvalue_(greatest_eigenvalue(grid.element)) {}

  void factor(int index, const Diffusivity& a, double step) override {
    if (index >= std::ssize(systems_)) systems_.resize(index + 1);
    if (std::exchange(version_, grid_.version) != grid_.version) invert_mass();
    System& system = systems_[index];
    with_few_points(grid_.points, [&](auto n) { factor_elements(n, a, step, system); });
    factor_faces(a, step, system.faces);
  }

  void solve(int index, Field& b, FaceField& applied) override {
    const System& system = systems_[index];
    with_few_points(grid_.points, [&](auto n) { solve_elements(n, system, b); });
    solve_faces(system.faces, b, applied);
  }

 private:
  struct System {
    std::vector<char> stiff;  // for each batch
    Field elements;
    FaceField faces;  // the flux of the solution for a unit jump before it
  };

  /// Of -∂²/∂ξ² without boundary conditions, by the power method.
  static double greatest_eigenvalue(const ReferenceElement& element) {
    constexpr int kIterations = 30;
    const Variable<> n{element.rule.size()};
    PointValues<Variable<>> mode;
    for (int i = 0; i < n; ++i) mode[i] = Pack(i == 0 ? 1 : 0);
    double eigenvalue = 0;
    for (int k = 0; k < kIterations; ++k) {
      multiply(element.gradient, n, n, mode.data(), mode.data());
      multiply(element.weak_derivative, n, n, mode.data(), mode.data());
      eigenvalue = lane(mode[0], 0) / element.rule.weights[0];
      for (int i = 0; i < n; ++i) mode[i] /= eigenvalue * element.rule.weights[i];
    }
    return eigenvalue;
  }

  /// A frozen element, and what lies beyond a boundary, is infinitely heavy.
  void invert_mass() {
    inverse_.resize(grid_.batches, grid_.points);
    for (int b = 0; b < grid_.batches; ++b) {
      for (int i = 0; i < grid_.points; ++i)
        inverse_(b, i) = keep(grid_.active[b], grid_.mass[b].solve(i, Pack(1)));
    }
    gather(inverse_, at_faces_);
  }

  void gather(const Field& field, Traces& traces) const {
    traces.gather(grid_, field);
    for (const Side side : kSides) {
      for (int c = 0; grid_.has_boundary(side) && c < traces.minus.rows(); ++c)
        traces.outer(side).at(grid_.end_face(side), c) = 0;
    }
  }

  template <class Points>
  void factor_elements(Points n, const Diffusivity& a, double step, System& system) const {
    system.stiff.assign(grid_.batches, 0);
    system.elements.resize(grid_.batches, ElementFactors<Points>::size(n));
    for (int b = 0; b < grid_.batches; ++b) {
      if (a.vanishes[b]) continue;
      Pack largest(0);  // 2 ν / (h c)
      for (int i = 0; i < n; ++i)
        largest = max(largest, a.nodal(b, i) * inverse_(b, i) * grid_.element.rule.weights[i]);
      const Pack stiffness = step * eigenvalue_ * grid_.metric(b) * largest;
      const Mask stiff = grid_.active[b] & (stiffness > Pack(kMostExplicit));
      if (!xsimd::any(stiff)) continue;
      system.stiff[b] = 1;
      const Pack share = keep(stiff, 1.0 - kMostExplicit / stiffness);
      PointValues<Points> excess;
      for (int i = 0; i < n; ++i) excess[i] = keep(stiff, share * a.nodal(b, i));
      ElementFactors<Points>(n, system.elements[b]).factor_alone(grid_, b, excess.data(), step);
    }
  }

  /// Where a boundary holds a value, the inner one counts twice.
  void factor_faces(const Diffusivity& a, double step, FaceField& faces) const {
    faces.assign_scaled(step, a.penalty);
    for (const Side side : kSides) {
      if (grid_.has_boundary(side)) faces.at(grid_.end_face(side), 0) *= a.holds_value[side][0] ? 2 : 0;
    }
    for (int b = 0; b < grid_.face_batches; ++b)
      faces(0, b) /= 1.0 + faces(0, b) * (at_faces_.minus(0, b) + at_faces_.plus(0, b));
  }

  template <class Points>
  void solve_elements(Points n, const System& system, Field& rhs) const {
    const int components = grid_.components;
    for (int b = 0; b < grid_.batches; ++b) {
      const Mask active = grid_.active[b];
      const Pack* inverse = inverse_[b];
      Pack* values = rhs[b];
      const bool stiff = system.stiff[b] != 0;
      for (int c = 0; c < components; ++c, values += n) {
        if (stiff) ElementFactors<Points, const Pack>(n, system.elements[b]).solve_alone(values);
        for (int i = 0; i < n; ++i) values[i] = keep(active, stiff ? values[i] : inverse[i] * values[i]);
      }
    }
  }

  void solve_faces(const FaceField& faces, Field& delta, FaceField& applied) {
    gather(delta, values_);
    const int n = grid_.points;
    const int batches = grid_.batches;
    for (int c = 0; c < grid_.components; ++c) {
      Pack next(0);
      for (int b = grid_.face_batches - 1; b >= 0; --b) {
        const Pack flux = faces(0, b) * (values_.minus(c, b) - values_.plus(c, b));
        applied(c, b) += flux;
        if (b < batches) {
          const Mask active = grid_.active[b];
          delta(b, c * n) += keep(active, inverse_(b, 0) * flux);
          delta(b, c * n + n - 1) -= keep(active, inverse_(b, n - 1) * window<1>(flux, next));
        }
        next = flux;
      }
    }
  }

  const LineGrid& grid_;
  double eigenvalue_;
  int version_ = -1;  // of the grid
  Field inverse_;     // of the mass
  Traces at_faces_;   // the same
  std::deque<System> systems_;
  Traces values_;  // scratch
};

}  // namespace

std::unique_ptr<ImplicitSolver> make_split_solver(const LineGrid& grid) {
  return std::make_unique<SplitSolver>(grid);
}

}  // namespace coppice::line
