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
  /// A loop works on a copy of a small law, which the compiler need not read again after each store.
  using LocalLaw =
      std::conditional_t<std::is_trivially_copy_constructible_v<Law> && sizeof(Law) <= 8 * sizeof(double),
                         Law, const Law&>;
  static constexpr bool kHasPrimitive = requires { Law::primitive; };
  static constexpr bool kHasNormalFlux = Axis == 0 && GivesNormalFlux<Law>;
  static constexpr bool kHasJacobian = Has<Law, Jacobian, Matrix, Values>;
  static constexpr bool kHasDiffusion = Has<Law, Diffusion, Matrix, Values>;
  static constexpr bool kHasDiffusiveFlux = Has<Law, DiffusiveFlux, Vectors<kSize>, Values, Vectors<kSize>>;
  static constexpr bool kHasSource = Has<Law, Source, Values, Values>;
  static constexpr bool kHasSourceJacobian = Has<Law, SourceJacobian, Matrix, Values>;
  static constexpr bool kHasPressure = requires(const Law law, Values u) {
    { law.pressure(u) } -> std::same_as<Pack>;
  };
  template <class Members>
  static constexpr bool kWavesUseWhere = TakesWhere<Law, decltype(Members::flux), Values> ||
                                         TakesWhere<Law, decltype(Members::speeds), Values> ||
                                         TakesWhere<Law, decltype(Members::face_flux), Values, Values>;
  static constexpr bool kUsesWhere = kWavesUseWhere<decltype(waves_along_axis<Law, 0>())> ||
                                     kWavesUseWhere<decltype(waves_along_axis<Law, 1>())> ||
                                     TakesWhere<Law, DiffusiveFlux, Values, Vectors<kSize>> ||
                                     TakesWhere<Law, Jacobian, Values> ||
                                     TakesWhere<Law, Diffusion, Values> || TakesWhere<Law, Source, Values> ||
                                     TakesWhere<Law, SourceJacobian, Values>;
  template <class Members>
  static constexpr bool kGivesTwoPointFlux =
      std::is_invocable_r_v<Values, decltype(Members::two_point_flux), Law, Values, Values>;
  static constexpr bool kHasTwoPointFlux =
      kGivesTwoPointFlux<decltype(waves_along_axis<Law, 0>())> &&
      (!HasSecondAxis<Law> || kGivesTwoPointFlux<decltype(waves_along_axis<Law, 1>())>);
  static constexpr bool kHasNormalTwoPointFlux = [] {
    if constexpr (kHasNormalFlux) return kGivesTwoPointFlux<NormalWaves<State<Law::dimension>>>;
    return false;
  }();
  static_assert(kSize <= kMaxComponents, "too many components");
  static_assert(kHasDiffusion || !kHasDiffusiveFlux, "a law with diffusive_flux() also needs diffusion()");

 public:
  explicit EquationModel(Law law) : Equation(describe(law)), law_(std::move(law)) {}

  void flux(int n, const Pack* u, PointPacks at, Pack* f) const override {
    apply<Values>(waves_along_axis<Law, Axis>().flux, n, u, at, f);
  }

  /// The fluxes along both axes share most of their work.
  void fluxes(int n, const Pack* u, PointPacks at, const Pack* less, double factor, Pack* f) const override {
    if constexpr (Axis == 0 && HasSecondAxis<Law>) {
      const std::ptrdiff_t count = n * static_cast<std::ptrdiff_t>(kSize);
      const LocalLaw law = law_;
      for (int i = 0; i < n; ++i) {
        const Values state = load(u + i, n);
        std::array<Values, 2> both{call(waves_along_axis<Law, 0>().flux, law, where(at, i), state),
                                   call(waves_along_axis<Law, 1>().flux, law, where(at, i), state)};
        for (std::ptrdiff_t first = i; Values & along_axis : both) {
          if (less != nullptr) add_scaled(Pack(-factor), load(less + first, n), along_axis);
          store(along_axis, f + std::exchange(first, first + count), n);
        }
      }
    } else {
      Equation::fluxes(n, u, at, less, factor, f);
    }
  }

  void add_flux_differences(const Pack* normal, const NodeLines& lines, const Pack* w, const Pack& factor,
                            Pack* r) const override {
    if constexpr (kHasNormalTwoPointFlux) {
      if (normal != nullptr) return add_differences(waves_along(normal), lines, w, factor, r);
    }
    if constexpr (kHasTwoPointFlux) add_differences(waves_along_axis<Law, Axis>(), lines, w, factor, r);
  }

  void face_flux(int n, const Pack* left, const Pack* right, const FacePoints& at, Pack* f) const override {
    solve_faces(waves_along_axis<Law, Axis>(), n, left, right, at, f);
  }

  void speeds(int n, const Pack* u, PointPacks at, Pack* slowest, Pack* fastest) const override {
    find_speeds(waves_along_axis<Law, Axis>(), n, u, at, slowest, fastest);
  }

  void normal_flux(const Pack* normal, int n, const Pack* u, PointPacks at, Pack* f) const override {
    if constexpr (kHasNormalFlux) apply<Values>(waves_along(normal).flux, n, u, at, f);
  }

  void normal_face_flux(const Pack* normal, int n, const Pack* left, const Pack* right, const FacePoints& at,
                        Pack* f) const override {
    if constexpr (kHasNormalFlux) solve_faces(waves_along(normal), n, left, right, at, f);
  }

  void normal_speeds(const Pack* normal, int n, const Pack* u, PointPacks at, Pack* slowest,
                     Pack* fastest) const override {
    if constexpr (kHasNormalFlux) find_speeds(waves_along(normal), n, u, at, slowest, fastest);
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
    apply<Matrix>(Jacobian{}, n, u, at, a);
  }
  void diffusion(int n, const Pack* u, PointPacks at, Pack* a) const override {
    apply<Matrix>(Diffusion{}, n, u, at, a);
  }
  void diffusive_flux(int n, const Pack* u, PointPacks at, Pack* const* gradient) const override {
    if constexpr (kHasDiffusiveFlux) {
      Pack* x = gradient[0];
      Pack* y = gradient[1];
      for (int i = 0; i < n; ++i) {
        const Vectors<kSize> f = call(DiffusiveFlux{}, law_, where(at, i), load(u + i, n),
                                      Vectors<kSize>{load(x + i, n), load(y + i, n)});
        store(f.x, x + i, n);
        store(f.y, y + i, n);
      }
    }
  }

  void source(int n, const Pack* u, PointPacks at, Pack* s) const override {
    apply<Values>(Source{}, n, u, at, s);
  }
  void source_jacobian(int n, const Pack* u, PointPacks at, Pack* a) const override {
    apply<Matrix>(SourceJacobian{}, n, u, at, a);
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

  static Where where(PointPacks at, int i) {
    return {kUsesWhere ? at.x[i] : Pack(0), Pack(at.t), kUsesWhere && at.y != nullptr ? at.y[i] : Pack(0)};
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
  template <class Members>
  [[gnu::flatten]] void add_differences(const Members& waves, const NodeLines& lines, const Pack* w,
                                        Pack factor, Pack* r) const {
    const int n = lines.n, points = n * lines.count, stride = lines.stride;
    const LocalLaw law = law_;
    std::array<Values, kMaxNodesOfLine> states, sums;
    for (int line = 0; line < lines.count; ++line) {
      const int first = lines.first[line];
      for (int i = 0; i < n; ++i) states[i] = load(w + first + i * stride, points), sums[i].fill(Pack(0));
      const Pack weight = factor * lines.weights[line];
      for (int i = 0; i < n; ++i) {
        const Values own = states[i];
        Values sum = sums[i];
        for (int j = i + 1; j < n; ++j) {
          const Values f = waves.two_point_flux(law, own, states[j]);
          const Pack skew(lines.skew[i * n + j]);
          add_scaled(skew, f, sum), add_scaled(-skew, f, sums[j]);
        }
        Values result = load(r + first + i * stride, points);
        add_scaled(weight, sum, result);
        store(result, r + first + i * stride, points);
      }
    }
  }

  static auto waves_along(const Pack* normal) {
    State<Law::dimension> packs;
    std::copy_n(normal, packs.size(), packs.begin());
    return NormalWaves<State<Law::dimension>>{{packs}, {packs}, {packs}, {packs}};
  }

  template <class Members>
  void find_speeds(const Members& waves, int n, const Pack* u, PointPacks at, Pack* slowest,
                   Pack* fastest) const {
    for (int i = 0; i < n; ++i) {
      const Speeds speeds = call(waves.speeds, law_, where(at, i), load(u + i, n));
      slowest[i] = speeds.slowest;
      fastest[i] = speeds.fastest;
    }
  }

  template <class Members>
  void solve_faces(const Members& waves, int n, const Pack* left, const Pack* right, const FacePoints& at,
                   Pack* f) const {
    [[maybe_unused]] const LocalLaw law = law_;
    for (int i = 0; i < n; ++i) {
      if constexpr (Has<Law, decltype(Members::face_flux), Values, Values, Values>) {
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
