#pragma once

// Not part of the API: programs hold an Equation only through make_equation().

#include <string>
#include <utility>
#include <vector>

#include "coppice/pack.hpp"

namespace coppice {

inline constexpr int kMaxComponents = 8;
/// The most components that an implicit solve can couple.
inline constexpr int kMaxCoupledComponents = 4;

struct EquationTraits {
  std::vector<std::string> conserved;
  std::vector<std::string> primitive;
  std::vector<int> positive;   ///< indices into `primitive`
  std::vector<int> reflected;  ///< indices into `conserved`
  int shock_sensor = 0;        ///< index into `primitive`
  bool linear = false;
  bool has_jacobian = false;
  bool has_diffusion_matrix = false;
  double viscosity = 0;
  int lanes = kLanes;  ///< of the code that made the equation; the library's must be the same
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

  virtual void flux(int n, const Pack* u, Pack* f) const = 0;
  virtual void face_flux(int n, const Pack* left, const Pack* right, Pack* f) const = 0;
  virtual void speeds(int n, const Pack* u, Pack* slowest, Pack* fastest) const = 0;
  virtual void to_primitive(int n, const Pack* u, Pack* w) const = 0;
  virtual void to_conserved(int n, const Pack* w, Pack* u) const = 0;
  /// Writes nothing unless `traits().has_jacobian`.
  virtual void jacobian(int n, const Pack* u, Pack* a) const = 0;
  /// Writes nothing unless `traits().has_diffusion_matrix`.
  virtual void diffusion(int n, const Pack* u, Pack* a) const = 0;

 private:
  EquationTraits traits_;
};

}  // namespace coppice
