#pragma once

// Not part of the API: programs hold an Equation only through make_equation().

#include <array>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "coppice/pack.hpp"

namespace coppice {

inline constexpr int kMaxComponents = 8;
/// The most nodes that an element has along one axis.
inline constexpr int kMaxNodesOfLine = 33;
/// What becomes of a jump that waves carry.
enum class Jumps {
  carried,   ///< the jump stays sharp, and needs shock capturing
  standing,  ///< diffusion rules out shocks, but leaves some variable alone
  smoothed,
};

struct EquationTraits {
  std::vector<std::string> conserved;
  std::vector<std::string> primitive;
  std::vector<int> positive;        ///< indices into `primitive`
  std::vector<int> non_negative{};  ///< indices into `conserved`, of variables that may be 0
  std::vector<int> reflected;       ///< indices into `conserved`
  int shock_sensor = 0;             ///< index into `primitive`
  bool has_primitives = false;      ///< the primitive variables differ from the conserved ones
  bool linear = false;              ///< the flux is linear in u
  bool has_flux = true;
  bool advective = false;           ///< the flux v u stands for the term v u_x
  bool has_normal_flux = false;     ///< the law gives its flux and its speeds along any normal
  bool has_two_point_flux = false;  ///< along each axis
  bool has_normal_two_point_flux = false;
  bool upwinds = false;  ///< the Riemann solver damps the jump of each wave by that wave's own speed
  bool has_jacobian = false;
  bool has_diffusion_matrix = false;
  bool has_diffusive_flux = false;  ///< unused on a line; the diffusion matrix is then just a bound
  bool linear_diffusion = false;    ///< the diffusion matrix does not depend on u
  /// Each variable diffuses by its own diagonal entry, unlike those of a gas.
  bool diffuses_apart = false;
  bool has_source = false;
  bool has_source_jacobian = false;
  bool has_pressure = false;
  // Whether any function of the equation depends on the coordinates, and on the time.
  bool uses_coordinates = false;
  bool uses_time = false;
  Jumps jumps = Jumps::carried;
  double viscosity = 0;
  int lanes = kLanes;  ///< the SIMD width of the code that made the equation, which must be the library's
};

/// A vector at each of some points, as an array for each coordinate. The arrays beyond the dimension are
/// null.
using PointVectors = std::array<const Pack*, 3>;

/// The coordinates of n packs of points, at one time. An equation that uses no coordinates is given none.
struct PointPacks {
  static constexpr int kArrays = 7;

  const Pack* x = nullptr;
  double t = 0;
  const Pack* y = nullptr;
  const Pack* z = nullptr;
  const Pack* region = nullptr;  ///< only on a mesh
  PointVectors normal{};         ///< only for the functions of an Equation along a normal

  /// The three coordinates, and after them the other arrays.
  [[nodiscard]] const Pack*& operator[](int k) {
    return k == 0 ? x : k == 1 ? y : k == 2 ? z : k == 3 ? region : normal[k - 4];
  }
  /// The points from pack `first` on.
  [[nodiscard]] PointPacks from(int first) const {
    PointPacks later = *this;
    for (int k = 0; k < kArrays; ++k) later[k] = later[k] == nullptr ? nullptr : later[k] + first;
    return later;
  }
};

/// The points on both sides of some faces. They differ only at a material interface.
struct FacePoints {
  PointPacks left;
  PointPacks right;

  /// Where pack i of the faces lies at a material interface. The points must have coordinates.
  [[nodiscard]] Mask is_interface(int i) const {
    return left.region != nullptr ? left.region[i] != right.region[i] : left.x[i] != right.x[i];
  }
};

/// The lines of nodes along one axis of an element.
struct NodeLines {
  int n = 0;       ///< the nodes of a line
  int stride = 0;  ///< between the nodes of a line
  int count = 0;   ///< the lines
  // These two have an entry for each line.
  const int* first = nullptr;
  const double* weights = nullptr;
  const double* skew = nullptr;  ///< a skew-symmetric matrix S of the size n, row by row
};

/// The pointwise functions of a conservation law, applied to `n` points at a time.
///
/// One virtual call serves a whole batch of elements, so the kernels are compiled once for all equations.
/// Component c of point i is at `u[c * n + i]`, and matrix entry (r, c) at `a[(r * components + c) * n + i]`.
class Equation {
 public:
  explicit Equation(EquationTraits traits) : traits_(std::move(traits)) {}
  Equation(const Equation&) = delete;
  Equation& operator=(const Equation&) = delete;
  virtual ~Equation() = default;

  [[nodiscard]] const EquationTraits& traits() const { return traits_; }
  [[nodiscard]] int components() const { return static_cast<int>(traits_.conserved.size()); }

  [[nodiscard]] int dimension() const { return 1 + static_cast<int>(further_axes_.size()); }
  /// The law whose fluxes, speeds and reflected components are those of one axis. Operators do not ask for
  /// it, but take their fluxes along a direction, from physics/normal_flux.hpp.
  [[nodiscard]] const Equation& along(int axis) const { return axis == 0 ? *this : *further_axes_[axis - 1]; }
  void add_axis(std::shared_ptr<const Equation> law) { further_axes_.push_back(std::move(law)); }

  // The flux, the Riemann solver and the extreme wave speeds along x.
  virtual void flux(int n, const Pack* u, PointPacks at, Pack* f) const = 0;
  virtual void face_flux(int n, const Pack* left, const Pack* right, const FacePoints& at, Pack* f) const = 0;
  virtual void speeds(int n, const Pack* u, PointPacks at, Pack* slowest, Pack* fastest) const = 0;
  virtual void to_primitive(int n, const Pack* u, Pack* w) const = 0;
  virtual void to_conserved(int n, const Pack* w, Pack* u) const = 0;

  /// Writes the flux along each axis for which `f` has an array. Unless `kept` is 0, the values that the
  /// arrays held are added, times that factor.
  virtual void fluxes(int n, const Pack* u, PointPacks at, double kept, std::span<Pack* const> f) const {
    thread_local std::vector<Pack> of_axis;
    const int count = components() * n;
    of_axis.resize(count);
    for (int axis = 0; axis < std::ssize(f); ++axis) {
      along(axis).flux(n, u, at, kept == 0 ? f[axis] : of_axis.data());
      for (int k = 0; kept != 0 && k < count; ++k) f[axis][k] = of_axis[k] + kept * f[axis][k];
    }
  }

  // The functions below write nothing unless the traits say that the equation has them. The points of the
  // first three carry a normal, which has the length 1 but for normal_flux().
  virtual void normal_flux(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*f*/) const {}
  virtual void normal_face_flux(int /*n*/, const Pack* /*left*/, const Pack* /*right*/,
                                const FacePoints& /*at*/, Pack* /*f*/) const {}
  virtual void normal_speeds(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*slowest*/,
                             Pack* /*fastest*/) const {}
  /// On each line of an element with the primitive variables w, adds `factor` times the line's weight times
  /// Σ_j S_ij f(w_i, w_j) to r_i, where f is the two-point flux. Without `normals`, that flux is along the
  /// axis of this equation. With them it is along the mean of the normals at the two nodes, of which a law
  /// without a normal two-point flux takes only the part along its axis.
  virtual void add_flux_differences(const PointVectors& /*normals*/, const NodeLines& /*lines*/,
                                    const Pack* /*w*/, const Pack& /*factor*/, Pack* /*r*/) const {}
  virtual void jacobian(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*a*/) const {}
  virtual void diffusion(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*a*/) const {}
  /// Replaces the gradient of u, which has an array for each axis, by the diffusive flux, with the sign of A
  /// ∇u.
  virtual void diffusive_flux(int /*n*/, const Pack* /*u*/, PointPacks /*at*/,
                              std::span<Pack* const> /*gradient*/) const {}
  virtual void source(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*s*/) const {}
  virtual void source_jacobian(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*a*/) const {}
  virtual void pressure(int /*n*/, const Pack* /*u*/, Pack* /*p*/) const {}

 private:
  EquationTraits traits_;
  std::vector<std::shared_ptr<const Equation>> further_axes_;
};

}  // namespace coppice
