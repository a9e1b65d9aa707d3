#include <algorithm>
#include <array>

#include "coppice/detail/equation_interface.hpp"
#include "formula/derivative.hpp"
#include "formula/program.hpp"
#include "physics/equations.hpp"

namespace coppice {
namespace {

/// A jump of more than this share of its states is searched for an extremum of the flux. Within a smaller
/// one, an extremum differs from the ends only by the square of the jump.
constexpr double kWideJump = 1e-3;
constexpr int kSearchIntervals = 16;
/// The steps of the difference quotient that stands in for an infinite slope: relative, and at u = 0.
constexpr double kRelativeStep = 1e-6;
constexpr double kStepAtZero = 1e-9;

formula::Program slope_of(formula::Expression flux) {
  const formula::Term slope = derivative(flux.graph, flux.term, 0);
  return {flux.graph, {slope}};
}

void evaluate(const formula::Program& program, int n, const Pack* u, Pack* values) {
  program.evaluate(n, {&u, 1}, {&values, 1});
}

/// u_t + f(u)_x = ν u_xx for any flux f, convex or not.
class FormulaLaw final : public Equation {
 public:
  FormulaLaw(const formula::Expression& flux, double viscosity)
      : Equation({.conserved = {"u"},
                  .primitive = {"u"},
                  .positive = {},
                  .reflected = {},
                  .has_jacobian = true,
                  .viscosity = viscosity}),
        flux_(flux.graph, {flux.term}),
        slope_(slope_of(flux)) {}

  void flux(int n, const Pack* u, Pack* f) const override { evaluate(flux_, n, u, f); }

  /// Godunov's flux: the least f on [left, right], or the greatest on [right, left].
  void face_flux(int n, const Pack* left, const Pack* right, Pack* f) const override {
    constexpr int kFaces = 16;
    std::array<Pack, 2 * kFaces> ends;
    for (int first = 0; first < n; first += kFaces) {
      const int count = std::min(kFaces, n - first);
      for (int i = 0; i < count; ++i) ends[2 * i] = left[first + i], ends[2 * i + 1] = right[first + i];
      flux(2 * count, ends.data(), ends.data());
      for (int i = 0; i < count; ++i)
        f[first + i] = extremum(left[first + i], right[first + i], ends[2 * i], ends[2 * i + 1]);
    }
  }

  void speeds(int n, const Pack* u, Pack* slowest, Pack* fastest) const override {
    evaluate(slope_, n, u, slowest);
    for (int i = 0; i < n; ++i) {
      const Mask finite = xsimd::isfinite(slowest[i]);
      if (!xsimd::all(finite)) slowest[i] = select(finite, slowest[i], difference_quotient(u[i]));
      fastest[i] = slowest[i];
    }
  }

  void to_primitive(int n, const Pack* u, Pack* w) const override {
    for (int i = 0; i < n; ++i) w[i] = u[i];
  }
  void to_conserved(int n, const Pack* w, Pack* u) const override { to_primitive(n, w, u); }
  void jacobian(int n, const Pack* u, Pack* a) const override { speeds(n, u, a, a); }
  void diffusion(int /*n*/, const Pack* /*u*/, Pack* /*a*/) const override {}

 private:
  [[nodiscard]] Pack extremum(const Pack& left, const Pack& right, const Pack& f_left,
                              const Pack& f_right) const {
    const Mask rising = left < right;
    const auto extreme = [&](const Pack& a, const Pack& b) {
      return select((rising & (b < a)) | (~rising & (a < b)), b, a);
    };
    const Pack of_ends = extreme(f_left, f_right);
    const Mask wide = abs(right - left) > kWideJump * (abs(left) + abs(right));
    if (!xsimd::any(wide)) return of_ends;

    std::array<Pack, kSearchIntervals - 1> inner;
    for (int k = 1; k < kSearchIntervals; ++k)
      inner[k - 1] = left + static_cast<double>(k) / kSearchIntervals * (right - left);
    flux(kSearchIntervals - 1, inner.data(), inner.data());
    Pack of_all = of_ends;
    for (const Pack& value : inner) of_all = extreme(of_all, value);
    return select(wide, of_all, of_ends);
  }

  /// The speeds size the dissipation and the step, so they must be finite even for sqrt(u) at 0. The quotient
  /// is one-sided where the flux ends.
  [[nodiscard]] Pack difference_quotient(const Pack& u) const {
    const Pack step = select(u == Pack(0), Pack(kStepAtZero), kRelativeStep * abs(u));
    std::array f{u - step, u, u + step};
    flux(3, f.data(), f.data());
    const Pack one_sided = select(xsimd::isfinite(f[2]), f[2] - f[1], f[1] - f[0]);
    return select(xsimd::isfinite(f[2] - f[0]), 0.5 * (f[2] - f[0]), one_sided) / step;
  }

  formula::Program flux_;
  formula::Program slope_;
};

}  // namespace

std::shared_ptr<const Equation> make_scalar_law(const formula::Expression& flux, double viscosity) {
  return std::make_shared<FormulaLaw>(flux, viscosity);
}

}  // namespace coppice
