#pragma once

// Not part of the API: the loops that turn a pointwise law into an Equation.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "coppice/detail/equation_interface.hpp"
#include "coppice/detail/law_members.hpp"

namespace coppice::detail {

inline int index_of(const std::string& name, const std::vector<std::string>& names) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) throw std::invalid_argument("the equation has no variable named '" + name + "'");
  return static_cast<int>(found - names.begin());
}

template <class Law, int Axis = 0>
class EquationModel final : public Equation {
  using Flux = typename Along<Axis>::Flux;
  using FaceFlux = typename Along<Axis>::FaceFlux;
  using WaveSpeeds = typename Along<Axis>::WaveSpeeds;
  static constexpr std::size_t kSize = Law::conserved.size();
  using Point = State<kSize>;
  using Matrix = StateMatrix<kSize>;
  static constexpr bool kHasPrimitive = requires { Law::primitive; };
  static constexpr bool kHasJacobian = Has<Law, Jacobian, Matrix, Point>;
  static constexpr bool kHasDiffusion = Has<Law, Diffusion, Matrix, Point>;
  static constexpr bool kHasDiffusiveFlux = Has<Law, DiffusiveFlux, Vectors<kSize>, Point, Vectors<kSize>>;
  static constexpr bool kHasFaceFlux = Has<Law, FaceFlux, Point, Point, Point>;
  static constexpr bool kHasSource = Has<Law, Source, Point, Point>;
  static constexpr bool kHasSourceJacobian = Has<Law, SourceJacobian, Matrix, Point>;
  static constexpr bool kHasPressure = requires(const Law law, Point u) {
    { law.pressure(u) } -> std::same_as<Pack>;
  };
  template <class Members>
  static constexpr bool kWavesUseWhere = TakesWhere<Law, typename Members::Flux, Point> ||
                                         TakesWhere<Law, typename Members::WaveSpeeds, Point> ||
                                         TakesWhere<Law, typename Members::FaceFlux, Point, Point>;
  static constexpr bool kUsesWhere = kWavesUseWhere<Along<0>> || kWavesUseWhere<Along<1>> ||
                                     TakesWhere<Law, DiffusiveFlux, Point, Vectors<kSize>> ||
                                     TakesWhere<Law, Jacobian, Point> || TakesWhere<Law, Diffusion, Point> ||
                                     TakesWhere<Law, Source, Point> || TakesWhere<Law, SourceJacobian, Point>;
  static_assert(kSize <= kMaxComponents, "too many components");
  static_assert(kHasDiffusion || !kHasDiffusiveFlux, "a law with diffusive_flux() also needs diffusion()");

 public:
  explicit EquationModel(Law law) : Equation(describe(law)), law_(std::move(law)) {}

  void flux(int n, const Pack* u, PointPacks at, Pack* f) const override { apply<Flux, Point>(n, u, at, f); }

  void face_flux(int n, const Pack* left, const Pack* right, const FacePoints& at, Pack* f) const override {
    for (int i = 0; i < n; ++i) {
      if constexpr (kHasFaceFlux) {
        store(Point(call<FaceFlux>(law_, where(at.left, i), load(left + i, n), load(right + i, n))), f + i,
              n);
      } else {
        store(hll(load(left + i, n), load(right + i, n), where(at.left, i), where(at.right, i)), f + i, n);
      }
    }
  }

  void speeds(int n, const Pack* u, PointPacks at, Pack* slowest, Pack* fastest) const override {
    for (int i = 0; i < n; ++i) {
      const Speeds speeds = call<WaveSpeeds>(law_, where(at, i), load(u + i, n));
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

  void jacobian(int n, const Pack* u, PointPacks at, Pack* a) const override {
    apply<Jacobian, Matrix>(n, u, at, a);
  }
  void diffusion(int n, const Pack* u, PointPacks at, Pack* a) const override {
    apply<Diffusion, Matrix>(n, u, at, a);
  }
  void diffusive_flux(int n, const Pack* u, PointPacks at, Pack* x, Pack* y) const override {
    if constexpr (kHasDiffusiveFlux) {
      for (int i = 0; i < n; ++i) {
        const Vectors<kSize> f = call<DiffusiveFlux>(law_, where(at, i), load(u + i, n),
                                                     Vectors<kSize>{load(x + i, n), load(y + i, n)});
        store(f.x, x + i, n);
        store(f.y, y + i, n);
      }
    }
  }

  void source(int n, const Pack* u, PointPacks at, Pack* s) const override {
    apply<Source, Point>(n, u, at, s);
  }
  void source_jacobian(int n, const Pack* u, PointPacks at, Pack* a) const override {
    apply<SourceJacobian, Matrix>(n, u, at, a);
  }

  void pressure(int n, const Pack* u, Pack* p) const override {
    if constexpr (kHasPressure) {
      for (int i = 0; i < n; ++i) p[i] = law_.pressure(load(u + i, n));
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
    if constexpr (Axis == 0 && requires { Law::reflected; }) {
      for (const char* name : Law::reflected) traits.reflected.push_back(index_of(name, traits.conserved));
    }
    if constexpr (Axis == 1 && requires { Law::reflected_y; }) {
      for (const char* name : Law::reflected_y) traits.reflected.push_back(index_of(name, traits.conserved));
    }
    if constexpr (requires { Law::shock_sensor; }) {
      traits.shock_sensor = index_of(Law::shock_sensor, traits.primitive);
    }
    if constexpr (requires { Law::linear; }) traits.linear = Law::linear;
    if constexpr (requires { law.viscosity; }) traits.viscosity = law.viscosity;
    traits.has_jacobian = kHasJacobian;
    traits.has_diffusion_matrix = kHasDiffusion;
    traits.has_diffusive_flux = kHasDiffusiveFlux;
    traits.has_source = kHasSource;
    traits.has_source_jacobian = kHasSourceJacobian;
    traits.has_pressure = kHasPressure && !traits.reflected.empty();
    traits.uses_coordinates = traits.uses_time = kUsesWhere;
    if constexpr (requires { Law::autonomous; }) traits.uses_time = kUsesWhere && !Law::autonomous;
    traits.jumps = traits.viscosity > 0 ? Jumps::smoothed : kHasDiffusion ? Jumps::standing : Jumps::carried;
    return traits;
  }

  static Where where(PointPacks at, int i) {
    return {kUsesWhere ? at.x[i] : Pack(0), Pack(at.t), kUsesWhere && at.y != nullptr ? at.y[i] : Pack(0)};
  }

  template <class Member, class Result>
  void apply(int n, const Pack* u, PointPacks at, Pack* results) const {
    if constexpr (Has<Law, Member, Result, Point>) {
      for (int i = 0; i < n; ++i)
        store(Result(call<Member>(law_, where(at, i), load(u + i, n))), results + i, n);
    }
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
  [[nodiscard]] Point hll(const Point& left, const Point& right, const Where& at_left,
                          const Where& at_right) const {
    const Speeds l = call<WaveSpeeds>(law_, at_left, left);
    const Speeds r = call<WaveSpeeds>(law_, at_right, right);
    const Pack slow = min(min(l.slowest, r.slowest), Pack(0));
    const Pack fast = max(max(l.fastest, r.fastest), Pack(0));
    const Pack fraction = select(fast > slow, fast / (fast - slow), Pack(0.5));
    const Point f_left = call<Flux>(law_, at_left, left);
    Point f = call<Flux>(law_, at_right, right);
    for (std::size_t c = 0; c < kSize; ++c)
      f[c] += fraction * (f_left[c] - f[c] + slow * (right[c] - left[c]));
    return f;
  }

  Law law_;
};

}  // namespace coppice::detail
