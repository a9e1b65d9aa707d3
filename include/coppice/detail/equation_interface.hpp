#pragma once

// Not part of the API: programs hold an Equation only through make_equation().

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "coppice/pack.hpp"

namespace coppice {

inline constexpr int kMaxComponents = 8;
/// What becomes of a jump that waves carry.
enum class Jumps {
  carried,   ///< it stays one, and needs capturing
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
  bool linear = false;              ///< of the flux
  bool has_flux = true;
  bool advective = false;  ///< the flux v u stands for the term v u_x
  bool has_jacobian = false;
  bool has_diffusion_matrix = false;
  bool has_diffusive_flux = false;  ///< in two dimensions, where that matrix then only bounds it
  bool linear_diffusion = false;    ///< that matrix does not depend on u
  bool diffuses_apart = false;      ///< each variable by its own entry of the diagonal, unlike those of a gas
  bool has_source = false;
  bool has_source_jacobian = false;
  bool has_pressure = false;
  // Whether any function depends on these.
  bool uses_coordinates = false;
  bool uses_time = false;
  Jumps jumps = Jumps::carried;
  double viscosity = 0;
  int lanes = kLanes;  ///< of the code that made the equation; the library's must be the same
};

/// Where and when n points lie. An equation that does not use the place needs none.
struct PointPacks {
  const Pack* x = nullptr;
  double t = 0;
  const Pack* y = nullptr;  ///< in two dimensions

  /// The points from one of them on.
  [[nodiscard]] PointPacks from(int first) const {
    return {x == nullptr ? x : x + first, t, y == nullptr ? y : y + first};
  }
};

/// The same for faces. Their two sides have the same place, unless two materials meet there.
struct FacePoints {
  PointPacks left;
  PointPacks right;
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

  /// A law in two dimensions has a second one, with the fluxes, the speeds and the walls of the y direction.
  [[nodiscard]] int dimension() const { return along_y_ ? 2 : 1; }
  [[nodiscard]] const Equation& along(int axis) const { return axis == 0 ? *this : *along_y_; }
  void set_along_y(std::shared_ptr<const Equation> law) { along_y_ = std::move(law); }

  virtual void flux(int n, const Pack* u, PointPacks at, Pack* f) const = 0;
  virtual void face_flux(int n, const Pack* left, const Pack* right, const FacePoints& at, Pack* f) const = 0;
  virtual void speeds(int n, const Pack* u, PointPacks at, Pack* slowest, Pack* fastest) const = 0;
  virtual void to_primitive(int n, const Pack* u, Pack* w) const = 0;
  virtual void to_conserved(int n, const Pack* w, Pack* u) const = 0;

  // These write nothing unless the traits say that the equation has them.
  virtual void jacobian(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*a*/) const {}
  virtual void diffusion(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*a*/) const {}
  /// Replaces the gradient of u by the flux that diffusion carries against it.
  virtual void diffusive_flux(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*x*/,
                              Pack* /*y*/) const {}
  virtual void source(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*s*/) const {}
  virtual void source_jacobian(int /*n*/, const Pack* /*u*/, PointPacks /*at*/, Pack* /*a*/) const {}
  virtual void pressure(int /*n*/, const Pack* /*u*/, Pack* /*p*/) const {}

 private:
  EquationTraits traits_;
  std::shared_ptr<const Equation> along_y_;
};

}  // namespace coppice
