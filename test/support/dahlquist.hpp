#pragma once

#include <complex>
#include <map>

#include "space/discretization.hpp"
#include "time/options.hpp"

namespace coppice::test {

using Complex = std::complex<double>;

/// 𝓜 u' = 𝓜 (λ_explicit + λ_implicit) u: one Fourier mode of convection and diffusion, for which the
/// Lax-Wendroff term A_c² u_xx is λ_explicit² u. The real and the imaginary part are two entries of an
/// element. Every entry of every element has another mass, on which the solution must not depend.
class Dahlquist final : public Discretization {
 public:
  Dahlquist(Complex explicit_rate, double implicit_rate)
      : explicit_(explicit_rate), implicit_(implicit_rate) {
    layout_.active.assign(kBatches, Mask(true));
    layout_.leaf = layout_.active;
    Field weights;
    layout_.shape(weights);
    for (int k = 0; k < 2 * kElements; ++k) weights.at(k / 2, k % 2) = 0.3 + k;
    layout_.mass.assign(weights, 1);
    layout_.shape(one);
    for (int b = 0; b < kBatches; ++b) one(b, 0) = Pack(1);
  }

  /// The largest distance of an element from `expected`.
  static double error(const Field& u, Complex expected) {
    double result = 0;
    for (int slot = 0; slot < kElements; ++slot) {
      const double distance = std::abs(Complex(u.at(slot, 0), u.at(slot, 1)) - expected);
      if (!(distance <= result)) result = distance;
    }
    return result;
  }

  [[nodiscard]] const Layout& layout() const override { return layout_; }
  void convection(int /*node*/, const Field& u, Rate& rate) override {
    rate.clear();
    add(explicit_, u, rate);
  }
  void add_diffusion(int /*node*/, const Field& u, Rate& rate) override { add(implicit_, u, rate); }
  void add_source(int /*node*/, Rate& /*rate*/) override {}
  [[nodiscard]] bool diffusion_is_linear() const override { return true; }
  void factor(int system, double step, double lax_wendroff) override {
    last_implicit_ = implicit_ + lax_wendroff * explicit_ * explicit_;
    inverses_[system] = 1.0 / (1.0 - step * last_implicit_);
  }
  void add_implicit(int /*node*/, const Field& u, Rate& rate) override { add(last_implicit_, u, rate); }
  void solve(int system, Field& b, FaceField& /*applied*/) override {
    for (int batch = 0; batch < kBatches; ++batch) {
      const Mass::OfBatch mass = layout_.mass[batch];
      const State<2> delta =
          product(inverses_[system], mass.solve(0, b(batch, 0)), mass.solve(1, b(batch, 1)));
      std::copy(delta.begin(), delta.end(), b[batch]);
    }
  }
  void linearize(int /*node*/, const Field& /*u*/) override {}
  [[nodiscard]] bool is_linear() const override { return true; }
  void factor_linearized(int system, double step) override {
    inverses_[kMaxNodes + system] = 1.0 / (1.0 - step * (explicit_ + implicit_));
  }
  void solve_linearized(int system, Field& b, FaceField* /*applied*/) override {
    FaceField unused;
    solve(kMaxNodes + system, b, unused);
  }
  void evaluate_stage(const Stage& /*stage*/, const Field& u, FaceField* flux,
                      const RateSink& take) override {
    Rate rate;
    layout_.shape(rate);
    rate.clear();
    add(explicit_ + implicit_, u, rate);
    for (int b = 0; b < kBatches; ++b) take(b, rate.values[b]);
    if (flux != nullptr) flux->fill(0);
  }
  void limit_stage(Field& /*u*/) override {}
  void limit(Field& /*u*/) override {}

  Field one;

 private:
  static constexpr int kBatches = 2;
  static constexpr int kElements = kBatches * kLanes;

  static State<2> product(Complex z, const Pack& real, const Pack& imaginary) {
    return {z.real() * real - z.imag() * imaginary, z.real() * imaginary + z.imag() * real};
  }
  void add(Complex lambda, const Field& u, Rate& rate) const {
    for (int b = 0; b < kBatches; ++b) {
      for (const int k : {0, 1})
        rate.values(b, k) += layout_.mass[b].times(k, product(lambda, u(b, 0), u(b, 1))[k]);
    }
  }

  Layout layout_{
      .components = 1, .points = 2, .batches = kBatches, .active_batches = kBatches, .face_batches = 1};
  Complex explicit_;
  Complex implicit_;
  Complex last_implicit_;
  std::map<int, Complex> inverses_;
};

}  // namespace coppice::test
