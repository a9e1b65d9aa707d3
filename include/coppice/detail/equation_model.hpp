#pragma once

// Not part of the API: the loops that turn a pointwise law into an Equation.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <type_traits>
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

template <class Law, std::size_t Axis = 0>
class EquationModel final : public Equation {
  static constexpr std::size_t kSize = Law::conserved.size();
  using Values = State<kSize>;
  using Matrix = StateMatrix<kSize>;
  static constexpr std::size_t kAxes = kAxesOf<Law>;
  static constexpr std::size_t kAxesOfGradient = std::max<std::size_t>(kAxes, 2);
  using Gradient = Vectors<kSize, kAxesOfGradient>;
  template <std::size_t Along>
  using WavesAlong = decltype(waves_along_axis<Law, Along>());
  /// A loop works on a copy of a small law, which the compiler need not read again after each store.
  using LocalLaw =
      std::conditional_t<std::is_trivially_copy_constructible_v<Law> && sizeof(Law) <= 8 * sizeof(double),
                         Law, const Law&>;
  static constexpr bool kHasPrimitive = requires { Law::primitive; };
  static constexpr bool kHasNormalFlux = Axis == 0 && GivesNormalFlux<Law>;
  static constexpr bool kHasJacobian = Has<Law, Jacobian, Matrix, Values>;
  static constexpr bool kHasDiffusion = Has<Law, Diffusion, Matrix, Values>;
  static constexpr bool kHasDiffusiveFlux = Has<Law, DiffusiveFlux, Gradient, Values, Gradient>;
  static constexpr bool kHasSource = Has<Law, Source, Values, Values>;
  static constexpr bool kHasSourceJacobian = Has<Law, SourceJacobian, Matrix, Values>;
  static constexpr bool kHasPressure = requires(const Law law, Values u) {
    { law.pressure(u) } -> std::same_as<Pack>;
  };
  template <class Members>
  static constexpr bool kWavesUseWhere = TakesWhere<Law, decltype(Members::flux), Values> ||
                                         TakesWhere<Law, decltype(Members::speeds), Values> ||
                                         TakesWhere<Law, decltype(Members::face_flux), Values, Values>;
  static constexpr bool kUsesWhere =
      kWavesUseWhere<WavesAlong<0>> || kWavesUseWhere<WavesAlong<1>> || kWavesUseWhere<WavesAlong<2>> ||
      TakesWhere<Law, DiffusiveFlux, Values, Gradient> || TakesWhere<Law, Jacobian, Values> ||
      TakesWhere<Law, Diffusion, Values> || TakesWhere<Law, Source, Values> ||
      TakesWhere<Law, SourceJacobian, Values>;
  template <class Members>
  static constexpr bool kGivesTwoPointFlux =
      std::is_invocable_r_v<Values, decltype(Members::two_point_flux), Law, Values, Values>;
  static constexpr bool kHasTwoPointFlux = kGivesTwoPointFlux<WavesAlong<0>> &&
                                           (kAxes < 2 || kGivesTwoPointFlux<WavesAlong<1>>) &&
                                           (kAxes < 3 || kGivesTwoPointFlux<WavesAlong<2>>);
  static constexpr bool kLawHasNormalTwoPointFlux = [] {
    if constexpr (GivesNormalFlux<Law>) return kGivesTwoPointFlux<NormalWaves<State<Law::dimension>>>;
    return false;
  }();
  static constexpr bool kHasNormalTwoPointFlux = Axis == 0 && kLawHasNormalTwoPointFlux;
  static_assert(kSize <= kMaxComponents, "too many components");
  static_assert(kHasDiffusion || !kHasDiffusiveFlux, "a law with diffusive_flux() also needs diffusion()");
  static_assert(kHasDiffusiveFlux || !Has<Law, DiffusiveFlux, Vectors<kSize>, Values, Vectors<kSize>>,
                "in a law with a flux along z, diffusive_flux() must take and return Vectors<N, 3>");

 public:
  explicit EquationModel(Law law) : Equation(describe(law)), law_(std::move(law)) {}

  void flux(int n, const Pack* u, PointPacks at, Pack* f) const override {
    find_fluxes(own_waves, n, u, at, f);
  }

  /// The fluxes along the axes share most of their work.
  void fluxes(int n, const Pack* u, PointPacks at, double kept, std::span<Pack* const> f) const override {
    if constexpr (Axis == 0 && kAxes > 1) {
      if (f.size() == kAxes) return all_fluxes(n, u, at, kept, f);
    }
    Equation::fluxes(n, u, at, kept, f);
  }

  void add_flux_differences(const PointVectors& normals, const NodeLines& lines, const Pack* w,
                            const Pack& factor, Pack* r) const override {
    if constexpr (kHasTwoPointFlux) {
      const auto along_axis = [](const Law& law, const Values& a, const Values& b, auto... /*nodes*/) {
        return Values(own_waves().two_point_flux(law, a, b));
      };
      const auto along_mean = [=](const Law& law, const Values& a, const Values& b, int node_a, int node_b) {
        const auto mean = [&](std::size_t axis) {
          return normals[axis] == nullptr ? Pack(0) : 0.5 * (normals[axis][node_a] + normals[axis][node_b]);
        };
        if constexpr (kHasNormalTwoPointFlux) {
          return Values(waves_along(mean).two_point_flux(law, a, b));
        } else {
          Values f = along_axis(law, a, b);
          for (Pack& component : f) component *= mean(Axis);
          return f;
        }
      };
      if (normals[0] == nullptr) return add_differences(along_axis, lines, w, factor, r);
      if constexpr (Axis == 0 ? kAxes > 1 : !kLawHasNormalTwoPointFlux)
        add_differences(along_mean, lines, w, factor, r);
    }
  }

  void face_flux(int n, const Pack* left, const Pack* right, const FacePoints& at, Pack* f) const override {
    solve_faces(own_waves, n, left, right, at, f);
  }

  void speeds(int n, const Pack* u, PointPacks at, Pack* slowest, Pack* fastest) const override {
    find_speeds(own_waves, n, u, at, slowest, fastest);
  }

  void normal_flux(int n, const Pack* u, PointPacks at, Pack* f) const override {
    if constexpr (kHasNormalFlux) find_fluxes(normal_waves(at.normal), n, u, at, f);
  }

  void normal_face_flux(int n, const Pack* left, const Pack* right, const FacePoints& at,
                        Pack* f) const override {
    if constexpr (kHasNormalFlux) solve_faces(normal_waves(at.left.normal), n, left, right, at, f);
  }

  void normal_speeds(int n, const Pack* u, PointPacks at, Pack* slowest, Pack* fastest) const override {
    if constexpr (kHasNormalFlux) find_speeds(normal_waves(at.normal), n, u, at, slowest, fastest);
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
    if constexpr (Axis == 0) apply<Matrix>(Jacobian{}, n, u, at, a);
  }
  void diffusion(int n, const Pack* u, PointPacks at, Pack* a) const override {
    if constexpr (Axis == 0) apply<Matrix>(Diffusion{}, n, u, at, a);
  }
  void diffusive_flux(int n, const Pack* u, PointPacks at, std::span<Pack* const> gradient) const override {
    if constexpr (Axis == 0 && kHasDiffusiveFlux) to_diffusive_flux(n, u, at, gradient);
  }

  void source(int n, const Pack* u, PointPacks at, Pack* s) const override {
    if constexpr (Axis == 0) apply<Values>(Source{}, n, u, at, s);
  }
  void source_jacobian(int n, const Pack* u, PointPacks at, Pack* a) const override {
    if constexpr (Axis == 0) apply<Matrix>(SourceJacobian{}, n, u, at, a);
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
    [[maybe_unused]] const auto reflect = [&](const auto& names) {
      for (const char* name : names) traits.reflected.push_back(index_of(name, traits.conserved));
    };
    if constexpr (Axis == 0 && requires { Law::reflected; }) reflect(Law::reflected);
    if constexpr (Axis == 1 && requires { Law::reflected_y; }) reflect(Law::reflected_y);
    if constexpr (Axis == 2 && requires { Law::reflected_z; }) reflect(Law::reflected_z);
    if constexpr (GivesNormalFlux<Law> && requires { Law::wall_vectors; }) {
      for (std::size_t k = Axis; k < Law::wall_vectors.size(); k += Law::dimension)
        traits.reflected.push_back(index_of(Law::wall_vectors[k], traits.conserved));
    }
    if constexpr (requires { Law::shock_sensor; }) {
      traits.shock_sensor = index_of(Law::shock_sensor, traits.primitive);
    }
    if constexpr (requires { Law::linear; }) traits.linear = Law::linear;
    if constexpr (requires { Law::upwinds; }) traits.upwinds = Law::upwinds;
    if constexpr (requires { law.viscosity; }) traits.viscosity = law.viscosity;
    traits.has_primitives = traits.primitive != traits.conserved;
    traits.has_normal_flux = kHasNormalFlux;
    traits.has_two_point_flux = kHasTwoPointFlux;
    traits.has_normal_two_point_flux = kHasNormalTwoPointFlux;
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

  static Where where(const PointPacks& at, int i) {
    const auto along = [i](const Pack* values) {
      return kUsesWhere && values != nullptr ? values[i] : Pack(0);
    };
    return {along(at.x), Pack(at.t), along(at.y), along(at.z)};
  }

  [[gnu::flatten]] void all_fluxes(int n, const Pack* u, PointPacks at, double kept,
                                   std::span<Pack* const> arrays) const {
    std::array<Pack*, kAxes> f;
    std::copy_n(arrays.begin(), kAxes, f.begin());
    const LocalLaw law = law_;
    for (int i = 0; i < n; ++i) {
      const Values state = load(u + i, n);
      for_each_axis<Law>([&](auto axis) {
        Values flux = call(waves_along_axis<Law, axis>().flux, law, where(at, i), state);
        if (kept != 0) add_scaled(Pack(kept), load(f[axis] + i, n), flux);
        store(flux, f[axis] + i, n);
      });
    }
  }

  /// On a domain with fewer axes than the law, the gradient is 0 along the others.
  [[gnu::flatten]] void to_diffusive_flux(int n, const Pack* u, PointPacks at,
                                          std::span<Pack* const> gradient) const {
    std::array<Pack*, kAxesOfGradient> slopes{};
    std::copy(gradient.begin(), gradient.end(), slopes.begin());
    std::vector<Pack> zeros(gradient.size() < kAxesOfGradient ? kSize * n : 0, Pack(0));
    if (!zeros.empty()) slopes.back() = zeros.data();
    const LocalLaw law = law_;
    for (int i = 0; i < n; ++i) {
      Gradient of_point;
      for (std::size_t axis = 0; axis < kAxesOfGradient; ++axis) of_point[axis] = load(slopes[axis] + i, n);
      const Gradient flux = call(DiffusiveFlux{}, law, where(at, i), load(u + i, n), of_point);
      for (std::size_t axis = 0; axis < kAxesOfGradient; ++axis) store(flux[axis], slopes[axis] + i, n);
    }
  }

  template <class Result, class Member>
  void apply(const Member& member, int n, const Pack* u, PointPacks at, Pack* results) const {
    if constexpr (Has<Law, Member, Result, Values>) {
      for (int i = 0; i < n; ++i)
        store(Result(call(member, law_, where(at, i), load(u + i, n))), results + i, n);
    }
  }

  static Values load(const Pack* from, std::ptrdiff_t stride) {
    Values u;
    for (Pack& component : u) component = *std::exchange(from, from + stride);
    return u;
  }

  static void store(const Values& u, Pack* to, std::ptrdiff_t stride) {
    for (const Pack& component : u) *std::exchange(to, to + stride) = component;
  }

  static void store(const StateMatrix<kSize>& a, Pack* to, std::ptrdiff_t stride) {
    for (const Values& row : a) store(row, std::exchange(to, to + stride * std::ssize(row)), stride);
  }

  static void add_scaled(const Pack& factor, const Values& term, Values& sum) {
    for (std::size_t c = 0; c < kSize; ++c) sum[c] += factor * term[c];
  }

  /// The two-point flux is symmetric, so each pair of nodes takes it once.
  template <class TwoPointFlux>
  [[gnu::flatten]] void add_differences(TwoPointFlux two_point_flux, const NodeLines& lines, const Pack* w,
                                        Pack factor, Pack* r) const {
    const int n = lines.n, points = n * lines.count, stride = lines.stride;
    const LocalLaw law = law_;
    std::array<Values, kMaxNodesOfLine> states, sums;
    for (int line = 0; line < lines.count; ++line) {
      const Pack* of_line = w + lines.first[line];
      Pack* results = r + lines.first[line];
      for (std::size_t c = 0; c < kSize; ++c) {
        for (int i = 0, k = static_cast<int>(c) * points; i < n; ++i, k += stride)
          states[i][c] = of_line[k], sums[i][c] = results[k];
      }
      const Pack weight = factor * lines.weights[line];
      for (int i = 0; i < n; ++i) {
        Values sum = load(sums[i].data(), 1);
#pragma GCC unroll 2
        for (int j = i + 1; j < n; ++j) {
          const Values f = two_point_flux(law, states[i], states[j], lines.first[line] + i * stride,
                                          lines.first[line] + j * stride);
          const Pack skew = weight * lines.skew[i * n + j];
          for (std::size_t c = 0; c < kSize; ++c) sum[c] += skew * f[c], sums[j][c] -= skew * f[c];
        }
        store(sum, results + i * stride, points);
      }
    }
  }

  /// The members of the law along the normal with the coordinates `normal(axis)`.
  template <class Normal>
  static auto waves_along(Normal normal) {
    State<Law::dimension> packs;
    for (std::size_t axis = 0; axis < Law::dimension; ++axis) packs[axis] = normal(axis);
    return NormalWaves<State<Law::dimension>>{{packs}, {packs}, {packs}, {packs}};
  }

  // The loops below take the members of the law at point i from `waves_at(i)`, which is one of these two.
  static constexpr auto own_waves = [](int /*point*/ = 0) { return waves_along_axis<Law, Axis>(); };
  static auto normal_waves(const PointVectors& normals) {
    return [normals](int i) {
      return waves_along([&](std::size_t axis) {
        return axis == 2 && normals[axis] == nullptr ? Pack(0) : normals[axis][i];
      });
    };
  }

  template <class WavesAt>
  void find_fluxes(WavesAt waves_at, int n, const Pack* u, PointPacks at, Pack* f) const {
    for (int i = 0; i < n; ++i)
      store(Values(call(waves_at(i).flux, law_, where(at, i), load(u + i, n))), f + i, n);
  }

  template <class WavesAt>
  void find_speeds(WavesAt waves_at, int n, const Pack* u, PointPacks at, Pack* slowest,
                   Pack* fastest) const {
    for (int i = 0; i < n; ++i) {
      const Speeds speeds = call(waves_at(i).speeds, law_, where(at, i), load(u + i, n));
      slowest[i] = speeds.slowest;
      fastest[i] = speeds.fastest;
    }
  }

  template <class WavesAt>
  void solve_faces(WavesAt waves_at, int n, const Pack* left, const Pack* right, const FacePoints& at,
                   Pack* f) const {
    [[maybe_unused]] const LocalLaw law = law_;
    for (int i = 0; i < n; ++i) {
      const auto waves = waves_at(i);
      if constexpr (Has<Law, decltype(waves.face_flux), Values, Values, Values>) {
        store(Values(call(waves.face_flux, law, where(at.left, i), load(left + i, n), load(right + i, n))),
              f + i, n);
      } else {
        store(hll(waves, load(left + i, n), load(right + i, n), where(at.left, i), where(at.right, i)), f + i,
              n);
      }
    }
  }

  /// The flux of Harten, Lax and van Leer, with Davis's bounds on the speeds.
  template <class Members>
  [[nodiscard]] Values hll(const Members& waves, const Values& left, const Values& right,
                           const Where& at_left, const Where& at_right) const {
    const Speeds l = call(waves.speeds, law_, at_left, left);
    const Speeds r = call(waves.speeds, law_, at_right, right);
    const Pack slow = min(min(l.slowest, r.slowest), Pack(0));
    const Pack fast = max(max(l.fastest, r.fastest), Pack(0));
    const Pack fraction = select(fast > slow, fast / (fast - slow), Pack(0.5));
    const Values f_left = call(waves.flux, law_, at_left, left);
    Values f = call(waves.flux, law_, at_right, right);
    for (std::size_t c = 0; c < kSize; ++c)
      f[c] += fraction * (f_left[c] - f[c] + slow * (right[c] - left[c]));
    return f;
  }

  Law law_;
};

}  // namespace coppice::detail
