#pragma once

// Not part of the API: the loops that turn a pointwise law into an Equation.

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "coppice/detail/equation_interface.hpp"

namespace coppice::detail {

inline int index_of(const std::string& name, const std::vector<std::string>& names) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) throw std::invalid_argument("the equation has no variable named '" + name + "'");
  return static_cast<int>(found - names.begin());
}

template <class Law>
class EquationModel final : public Equation {
  static constexpr std::size_t kSize = Law::conserved.size();
  using Point = State<kSize>;
  static constexpr bool kHasPrimitive = requires { Law::primitive; };
  static constexpr bool kHasJacobian = requires(const Law law, Point u) { law.jacobian(u); };
  static constexpr bool kHasDiffusion = requires(const Law law, Point u) { law.diffusion(u); };
  static constexpr bool kHasFaceFlux = requires(const Law law, Point u) { law.face_flux(u, u); };
  static_assert(kSize <= (kHasDiffusion ? kMaxCoupledComponents : kMaxComponents), "too many components");

 public:
  explicit EquationModel(Law law) : Equation(describe(law)), law_(std::move(law)) {}

  void flux(int n, const Pack* u, Pack* f) const override {
    for (int i = 0; i < n; ++i) store(law_.flux(load(u + i, n)), f + i, n);
  }

  void face_flux(int n, const Pack* left, const Pack* right, Pack* f) const override {
    for (int i = 0; i < n; ++i) {
      if constexpr (kHasFaceFlux) {
        store(law_.face_flux(load(left + i, n), load(right + i, n)), f + i, n);
      } else {
        store(hll(load(left + i, n), load(right + i, n)), f + i, n);
      }
    }
  }

  void speeds(int n, const Pack* u, Pack* slowest, Pack* fastest) const override {
    for (int i = 0; i < n; ++i) {
      const Speeds speeds = law_.speeds(load(u + i, n));
      slowest[i] = speeds.slowest;
      fastest[i] = speeds.fastest;
    }
  }

  void to_primitive(int n, const Pack* u, Pack* w) const override {
    for (int i = 0; i < n; ++i) {
      if constexpr (kHasPrimitive) {
        store(law_.to_primitive(load(u + i, n)), w + i, n);
      } else {
        store(load(u + i, n), w + i, n);
      }
    }
  }

  void to_conserved(int n, const Pack* w, Pack* u) const override {
    for (int i = 0; i < n; ++i) {
      if constexpr (kHasPrimitive) {
        store(law_.to_conserved(load(w + i, n)), u + i, n);
      } else {
        store(load(w + i, n), u + i, n);
      }
    }
  }

  void jacobian(int n, const Pack* u, Pack* a) const override {
    if constexpr (kHasJacobian) {
      for (int i = 0; i < n; ++i) store(law_.jacobian(load(u + i, n)), a + i, n);
    }
  }

  void diffusion(int n, const Pack* u, Pack* a) const override {
    if constexpr (kHasDiffusion) {
      for (int i = 0; i < n; ++i) store(law_.diffusion(load(u + i, n)), a + i, n);
    }
  }

 private:
  static EquationTraits describe(const Law& law) {
    EquationTraits traits;
    traits.conserved.assign(Law::conserved.begin(), Law::conserved.end());
    traits.primitive = traits.conserved;
    if constexpr (kHasPrimitive) traits.primitive.assign(Law::primitive.begin(), Law::primitive.end());
    if constexpr (requires { Law::positive; }) {
      for (const char* name : Law::positive) traits.positive.push_back(index_of(name, traits.primitive));
    }
    if constexpr (requires { Law::reflected; }) {
      for (const char* name : Law::reflected) traits.reflected.push_back(index_of(name, traits.conserved));
    }
    if constexpr (requires { Law::shock_sensor; }) {
      traits.shock_sensor = index_of(Law::shock_sensor, traits.primitive);
    }
    if constexpr (requires { Law::linear; }) traits.linear = Law::linear;
    if constexpr (requires { law.viscosity; }) traits.viscosity = law.viscosity;
    traits.has_jacobian = kHasJacobian;
    traits.has_diffusion_matrix = kHasDiffusion;
    return traits;
  }

  static Point load(const Pack* from, std::ptrdiff_t stride) {
    Point u;
    for (Pack& component : u) component = *std::exchange(from, from + stride);
    return u;
  }

  static void store(const Point& u, Pack* to, std::ptrdiff_t stride) {
    for (const Pack& component : u) *std::exchange(to, to + stride) = component;
  }

  static void store(const StateMatrix<kSize>& a, Pack* to, std::ptrdiff_t stride) {
    for (const Point& row : a) store(row, std::exchange(to, to + stride * std::ssize(row)), stride);
  }

  /// The flux of Harten, Lax and van Leer, with Davis's bounds on the speeds.
  [[nodiscard]] Point hll(const Point& left, const Point& right) const {
    const Speeds l = law_.speeds(left);
    const Speeds r = law_.speeds(right);
    const Pack slow = min(min(l.slowest, r.slowest), Pack(0));
    const Pack fast = max(max(l.fastest, r.fastest), Pack(0));
    const Pack share = select(fast > slow, fast / (fast - slow), Pack(0.5));
    const Point f_left = law_.flux(left);
    Point f = law_.flux(right);
    for (std::size_t c = 0; c < kSize; ++c) f[c] += share * (f_left[c] - f[c] + slow * (right[c] - left[c]));
    return f;
  }

  Law law_;
};

}  // namespace coppice::detail
