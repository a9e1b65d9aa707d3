#include <deque>
#include <vector>

#include "space/line/solvers/element_factors.hpp"
#include "space/line/solvers/implicit_solver.hpp"
#include "space/shared/capturing.hpp"

namespace coppice::line {
namespace {

/// Only the degrees 3 to 5 have kernels of their own, because shocks are solved at low degrees.
template <class Kernel>
void with_few_points(int points, Kernel&& kernel) {
  with_size<4, 6>(points, kernel);
}

/// Solves the approximate factorisation (𝓜 - step V) 𝓜⁻¹ (𝓜 - step F) δ = b of Douglas and Gunn, where V are
/// the volume terms of L and F its penalties. V couples the nodes of one element and F the two nodes of one
/// face, so no system spans several elements. Only the part of V that is too stiff for an explicit step is
/// included.
class SplitSolver final : public ImplicitSolver {
 public:
  explicit SplitSolver(const LineGrid& grid) : grid_(grid), eigenvalue_(max_eigenvalue(grid.element)) {}

  void factor(int index, const Diffusivity& a, double step) override {
    if (index >= std::ssize(systems_)) systems_.resize(index + 1);
    if (std::exchange(version_, grid_.version) != grid_.version) invert_mass();
    System& system = systems_[index];
    with_few_points(grid_.points, [&](auto n) { factor_elements(n, a, step, system); });
    factor_faces(a, step, system);
  }

  void solve(int index, Field& b, FaceField& applied) override {
    const System& system = systems_[index];
    with_few_points(grid_.points, [&](auto n) { solve_batches(n, system, b, applied); });
    if (system.seam > 0) solve_seam(system.seam, b, applied);
  }

 private:
  struct System {
    std::vector<char> stiff;  // for each batch
    Field elements;
    // At each face, the flux of δ for a unit jump before the face solve. `seam` has that of the periodic
    // seam.
    FaceField faces;
    double seam = 0;
  };

  /// The largest eigenvalue of -∂²/∂ξ² on the reference element without boundary conditions, by the power
  /// method.
  static double max_eigenvalue(const ReferenceElement& element) {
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

  /// The inverse mass is 0 on frozen elements and beyond a boundary, so that δ stays 0 there.
  void invert_mass() {
    inverse_.resize(grid_.batches, grid_.points);
    for (int b = 0; b < grid_.batches; ++b) {
      for (int i = 0; i < grid_.points; ++i)
        inverse_(b, i) = keep(grid_.active[b], grid_.mass[b].solve(i, Pack(1)));
    }
    at_faces_.gather(grid_, inverse_, grid_.points);
    for (const Side side : grid_.boundary_sides) at_faces_.outer(side).at(grid_.end_face(side), 0) = 0;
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
      const Mask stiff = grid_.active[b] & (stiffness > Pack(kMaxExplicitViscosity));
      if (!xsimd::any(stiff)) continue;
      system.stiff[b] = 1;
      const Pack fraction = keep(stiff, 1.0 - kMaxExplicitViscosity / stiffness);
      PointValues<Points> excess;
      for (int i = 0; i < n; ++i) excess[i] = keep(stiff, fraction * a.nodal(b, i));
      ElementFactors<Points>(n, system.elements[b]).factor_alone(grid_, b, excess.data(), step);
    }
  }

  /// At a boundary the penalty counts twice under a Dirichlet condition, and else not at all.
  void factor_faces(const Diffusivity& a, double step, System& system) const {
    FaceField& faces = system.faces;
    faces.assign_scaled(step, a.penalty);
    for (const Side side : grid_.boundary_sides)
      faces.at(grid_.end_face(side), 0) *= a.holds_value[side][0] ? 2 : 0;
    for (int b = 0; b < grid_.face_batches; ++b) {
      const Pack inverse_mass = at_faces_.minus(0, b) + at_faces_.plus(0, b);
      const Mask exists = lane_numbers() <= Pack(grid_.size() - b * kLanes);
      faces(0, b) = keep(exists & (inverse_mass > Pack(0)), faces(0, b) / (1.0 + faces(0, b) * inverse_mass));
    }
    system.seam = grid_.periodic() ? std::exchange(faces.at(0, 0), 0) : 0;
    if (grid_.periodic()) faces.at(grid_.size(), 0) = 0;
  }

  /// Solves first within all elements, and then across all faces but the periodic seam.
  template <class Points>
  [[gnu::noinline]] void solve_batches(Points n, const System& system, Field& rhs, FaceField& applied) const {
    const int components = grid_.components;
    const int batches = grid_.batches;
    const int entries = components * n;
    for (int b = 0; b < batches; ++b) {
      const Mask active = grid_.active[b];
      Pack* values = rhs.data() + b * entries;
      PointValues<Points> scale;
      for (int i = 0; i < n; ++i) scale[i] = inverse_.data()[b * n + i];
      if (system.stiff[b] != 0) {
        for (int c = 0; c < components; ++c)
          ElementFactors<Points, const Pack>(n, system.elements[b]).solve_alone(values + c * n);
        for (int i = 0; i < n; ++i) scale[i] = Pack(1);
      }
      for (int c = 0; c < components; ++c, values += n) {
        for (int i = 0; i < n; ++i) values[i] = keep(active, scale[i] * values[i]);
      }
    }
    Pack none(0);  // stands for the nodes beyond both ends
    for (int b = 0, face_batches = grid_.face_batches; b < face_batches; ++b) {
      const Pack conductance = system.faces.data()[b];
      if (!xsimd::any(conductance > Pack(0))) continue;
      const Pack left = at_faces_.minus.data()[b];
      const Pack right = at_faces_.plus.data()[b];
      for (int c = 0; c < components; ++c) {
        const int first = b * entries + c * n;
        Pack& before = b > 0 ? rhs.data()[first - entries + n - 1] : none;
        Pack& last = b < batches ? rhs.data()[first + n - 1] : none;
        Pack& own = b < batches ? rhs.data()[first] : none;
        const Pack flux = conductance * (window<kLanes - 1>(before, last) - own);
        const Pack loss = left * flux;
        applied.data()[c * face_batches + b] += flux;
        own += right * flux;
        before -= window<1>(Pack(0), loss);
        last -= window<1>(loss, Pack(0));
        none = Pack(0);
      }
    }
  }

  void solve_seam(double conductance, Field& delta, FaceField& applied) const {
    for (int c = 0; c < grid_.components; ++c) {
      double& left = delta.at(grid_.end_slot(kRight), c * grid_.points + grid_.degree);
      double& right = delta.at(0, c * grid_.points);
      const double flux = conductance * (left - right);
      for (const Side side : kSides) applied.at(grid_.end_face(side), c) += flux;
      left -= at_faces_.minus.at(0, 0) * flux;
      right += at_faces_.plus.at(0, 0) * flux;
    }
  }

  const LineGrid& grid_;
  double eigenvalue_;
  int version_ = -1;  // the version of the grid for which the inverse mass holds
  Field inverse_;     // the inverse mass at the nodes
  Traces at_faces_;   // the inverse mass on both sides of each face
  std::deque<System> systems_;
};

}  // namespace

std::unique_ptr<ImplicitSolver> make_split_solver(const LineGrid& grid) {
  return std::make_unique<SplitSolver>(grid);
}

}  // namespace coppice::line
