#include <algorithm>
#include <array>

#include "fields/lanes.hpp"
#include "physics/formulas/formula_law.hpp"

namespace coppice {
namespace {

/// A jump of more than this fraction of its states is searched for an extremum of the flux. Within a smaller
/// one, an extremum differs from the ends only by the square of the jump.
constexpr double kWideJump = 1e-3;
/// The search samples the flux at the ends of this many equal parts of the jump.
constexpr int kSearchIntervals = 16;
/// The packs of faces in one call of the flux, which are few enough for the stack.
constexpr int kFacesAtOnce = 16;
/// The steps of the difference quotient that stands in for an infinite slope: relative, and at u = 0.
constexpr double kRelativeStep = 1e-6;
constexpr double kStepAtZero = 1e-9;
/// The fluxes on the two sides of a material interface count as equal within this relative tolerance.
constexpr double kRoundingAtInterfaces = 1e-14;
/// The state at a material interface is sought within a factor of a million, and then to the last digit.
constexpr int kMaxWidenings = 20;
constexpr int kMaxNarrowings = 100;

/// A scalar conservation law with any flux, convex or not.
class ScalarLaw final : public FormulaLaw {
 public:
  ScalarLaw(const LawFormulas& law, formula::Term slope)
      : FormulaLaw(law, {slope}),
        capacity_(law.graph, law.capacity),
        has_capacity_(law.graph.value(law.capacity[0]) != 1.0) {}

  void face_flux(int n, const Pack* left, const Pack* right, const FacePoints& at, Pack* f) const override {
    godunov(n, left, right, at.left, f);
    for (int i = 0; traits().uses_coordinates && i < n; ++i) {
      const Mask interface = at.is_interface(i);
      if (!xsimd::any(interface)) continue;
      const FacePoints face{at.left.from(i), at.right.from(i)};
      f[i] = select(interface, across_interface(left[i], right[i], face, interface), f[i]);
    }
  }

  void speeds(int n, const Pack* u, PointPacks at, Pack* slowest, Pack* fastest) const override {
    jacobian(n, u, at, slowest);
    if (has_capacity_) capacity_(n, u, at, fastest);
    for (int i = 0; i < n; ++i)
      slowest[i] = fastest[i] = has_capacity_ ? slowest[i] / fastest[i] : slowest[i];
  }

  void jacobian(int n, const Pack* u, PointPacks at, Pack* a) const override {
    FormulaLaw::jacobian(n, u, at, a);
    for (int i = 0; i < n; ++i) {
      const Mask finite = xsimd::isfinite(a[i]);
      if (!xsimd::all(finite)) a[i] = select(finite, a[i], difference_quotient(u[i], at.from(i)));
    }
  }

 private:
  /// Replaces the states of `count` points by their fluxes. Each point has `each` successive states.
  void flux_of_several(int count, int each, Pack* values, PointPacks at) const {
    std::array<std::array<Pack, 2 * kFacesAtOnce>, PointPacks::kArrays> repeated;
    for (int k = 0; k < PointPacks::kArrays; ++k) {
      if (at[k] == nullptr || (k <= kMaxDimension && !traits().uses_coordinates)) continue;
      for (int i = 0; i < count; ++i) std::fill_n(&repeated[k][i * each], each, at[k][i]);
      at[k] = repeated[k].data();
    }
    flux(count * each, values, at, values);
  }

  template <std::size_t N>
  void flux_of_all(std::array<Pack, N>& values, PointPacks at) const {
    static_assert(N <= 2 * kFacesAtOnce);
    flux_of_several(1, N, values.data(), at);
  }

  /// Godunov's flux: the minimum of f on [left, right], or its maximum on [right, left].
  void godunov(int n, const Pack* left, const Pack* right, PointPacks at, Pack* f) const {
    std::array<Pack, 2 * kFacesAtOnce> ends;
    for (int first = 0; first < n; first += kFacesAtOnce) {
      const int count = std::min(kFacesAtOnce, n - first);
      for (int i = 0; i < count; ++i) ends[2 * i] = left[first + i], ends[2 * i + 1] = right[first + i];
      flux_of_several(count, 2, ends.data(), at.from(first));
      for (int i = 0; i < count; ++i)
        f[first + i] =
            extremum(left[first + i], right[first + i], ends[2 * i], ends[2 * i + 1], at.from(first + i));
    }
  }

  [[nodiscard]] Pack godunov(const Pack& left, const Pack& right, PointPacks at) const {
    Pack f;
    godunov(1, &left, &right, at, &f);
    return f;
  }

  [[nodiscard]] Pack extremum(const Pack& left, const Pack& right, const Pack& f_left, const Pack& f_right,
                              PointPacks at) const {
    const Mask rising = left < right;
    const auto extreme = [&](const Pack& a, const Pack& b) {
      return select((rising & (b < a)) | (~rising & (a < b)), b, a);
    };
    const Pack of_ends = extreme(f_left, f_right);
    const Mask wide = abs(right - left) > kWideJump * (abs(left) + abs(right));
    if (traits().linear || !xsimd::any(wide)) return of_ends;

    std::array<Pack, kSearchIntervals - 1> inner;
    for (int k = 1; k < kSearchIntervals; ++k)
      inner[k - 1] = left + static_cast<double>(k) / kSearchIntervals * (right - left);
    flux_of_all(inner, at);
    Pack of_all = of_ends;
    for (const Pack& value : inner) of_all = extreme(of_all, value);
    return select(wide, of_all, of_ends);
  }

  /// The flux at a material interface. If u diffuses it is continuous, and the face takes the mean of the
  /// fluxes of both materials, as it does for the diffusion. Otherwise the limit of vanishing viscosity has a
  /// state w at the interface, such that the left material's flux into w equals the right material's flux out
  /// of w. The difference of the two decreases with w, so its root can be bracketed.
  [[nodiscard]] Pack across_interface(const Pack& left, const Pack& right, const FacePoints& at,
                                      const Mask& interface) const {
    const Pack in_left = godunov(left, right, at.left);
    const Pack in_right = godunov(left, right, at.right);
    const Pack mean = 0.5 * (in_left + in_right);
    const Pack rounding = kRoundingAtInterfaces * (abs(in_left) + abs(in_right));
    Mask open = interface & (abs(in_left - in_right) > rounding);
    if (traits().jumps == Jumps::smoothed || traits().advective || !xsimd::any(open)) return mean;

    const auto excess = [&](const Pack& w) {
      return godunov(left, w, at.left) - godunov(w, right, at.right);
    };
    Pack low = min(left, right);
    Pack high = max(left, right);
    Pack at_low = excess(low);
    Pack at_high = excess(high);
    Pack reach = abs(left) + abs(right) + kStepAtZero;
    const auto brackets = [&] { return (at_low >= Pack(0)) & (at_high <= Pack(0)); };
    for (int k = 0; k < kMaxWidenings && xsimd::any(open & ~brackets()); ++k, reach *= 2.0) {
      at_low = excess(low -= keep(at_low < Pack(0), reach));
      at_high = excess(high += keep(at_high > Pack(0), reach));
    }
    const Mask solvable = open = open & brackets();
    Pack w = low;
    for (int k = 0; k < kMaxNarrowings && xsimd::any(open); ++k) {
      const Pack fraction =
          select(Mask(k % 2 == 0) & (at_low > at_high), at_low / (at_low - at_high), Pack(0.5));
      w = select(open, low + fraction * (high - low), w);
      const Pack at_w = excess(w);
      const Mask above = at_w > Pack(0);
      low = select(above, w, low), at_low = select(above, at_w, at_low);
      high = select(above, high, w), at_high = select(above, at_high, at_w);
      open = open & (abs(at_w) > rounding);
    }
    return select(solvable, godunov(left, w, at.left), mean);
  }

  /// Stands in for an infinite f'. The wave speeds set the dissipation and the step, so they must be finite
  /// even for sqrt(u) at 0. The quotient is one-sided where the flux is undefined on the other side.
  [[nodiscard]] Pack difference_quotient(const Pack& u, PointPacks at) const {
    const Pack step = select(u == Pack(0), Pack(kStepAtZero), kRelativeStep * abs(u));
    std::array f{u - step, u, u + step};
    flux_of_all(f, at);
    const Pack one_sided = select(xsimd::isfinite(f[2]), f[2] - f[1], f[1] - f[0]);
    return select(xsimd::isfinite(f[2] - f[0]), 0.5 * (f[2] - f[0]), one_sided) / step;
  }

  StateProgram capacity_;
  bool has_capacity_;
};

}  // namespace

std::shared_ptr<FormulaLaw> make_scalar_law(const LawFormulas& law, formula::Term slope) {
  return std::make_shared<ScalarLaw>(law, slope);
}

}  // namespace coppice
