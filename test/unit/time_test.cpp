#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <complex>
#include <fstream>
#include <map>

#include "control/schedule.hpp"
#include "support/runs.hpp"
#include "time/sweeper.hpp"

namespace coppice::test {
namespace {

using Complex = std::complex<double>;

nlohmann::json read_reference(const std::string& name) {
  return nlohmann::json::parse(std::ifstream(source("reference/" + name + ".json")));
}

/// u' = (λ_explicit + λ_implicit) u, with the real and the imaginary part as two entries of one element.
class Dahlquist final : public Discretization {
 public:
  Dahlquist(Complex explicit_rate, double implicit_rate)
      : explicit_(explicit_rate), implicit_(implicit_rate) {}

  static Complex value(const Field& u) { return {u.at(0, 0), u.at(0, 1)}; }
  static void set(Field& u, Complex value) {
    u.resize(1, 2);
    u[0][0] = Pack(value.real());
    u[0][1] = Pack(value.imag());
  }

  [[nodiscard]] const Layout& layout() const override { return layout_; }
  void convection(int /*node*/, const Field& u, Rate& rate) override {
    set(rate.values, explicit_ * value(u));
  }
  void add_diffusion(int /*node*/, const Field& u, Rate& rate) override {
    rate.values.add_scaled(implicit_, u);
  }
  void add_source(int /*node*/, Rate& /*rate*/) override {}
  [[nodiscard]] bool diffusion_is_linear() const override { return true; }
  void factor(int system, double step, double /*lax_wendroff*/) override { steps_[system] = step; }
  void add_implicit(int node, const Field& u, Rate& rate) override { add_diffusion(node, u, rate); }
  void solve(int system, Field& b, FaceField& /*applied*/) override {
    b.assign_scaled(1 / (1 - steps_[system] * implicit_), b);
  }
  void limit(Field& /*u*/) override {}

 private:
  Layout layout_{.components = 1,
                 .batches = 1,
                 .face_batches = 1,
                 .active_count = 1,
                 .mass = {1, 1},
                 .active = {Mask(true)}};
  Complex explicit_;
  double implicit_;
  std::map<int, double> steps_;
};

TEST(Collocation, MatchesPySdc) {
  const auto rules = read_reference("radau_collocation")["rules"];
  ASSERT_GE(rules.size(), 5);
  for (const auto& expected : rules) {
    const Collocation& rule = radau_collocation(expected["M"]);
    for (int m = 0; m < rule.count; ++m) {
      EXPECT_NEAR(rule.nodes[m], expected["nodes"][m], 4e-15);
      EXPECT_NEAR(rule.weights[m], expected["weights"][m], 4e-15);
      for (int j = 0; j < rule.count; ++j) EXPECT_NEAR(rule.node_to_node(m, j), expected["S"][m][j], 4e-15);
    }
  }
}

TEST(Sweeper, ImexEulerMatchesPySdcSweepBySweep) {
  const auto cases = read_reference("imex_sdc_dahlquist")["cases"];
  ASSERT_FALSE(cases.empty());
  for (const auto& expected : cases) {
    Dahlquist problem({expected["lambda_explicit"][0], expected["lambda_explicit"][1]},
                      expected["lambda_implicit"]);
    Slab slab(problem, expected["M"]);
    Field one;
    Dahlquist::set(one, 1);
    slab.begin(one, 1);
    for (Field& u : slab.u) u.assign(one);
    Sweeper sweeper(SweeperKind::imex_euler);
    for (const auto& end : expected["u_end"]) {
      sweeper.correct(slab);
      EXPECT_NEAR(std::abs(Dahlquist::value(slab.u.back()) - Complex(end[0], end[1])), 0, 1e-13)
          << expected.dump();
    }
  }
}

TEST(Sweeper, EveryKindConvergesToRadauIia) {
  const Complex z(-2, 0.7);
  const Complex pade =
      (1.0 + 2.0 * z / 5.0 + z * z / 20.0) / (1.0 - 3.0 * z / 5.0 + 3.0 * z * z / 20.0 - z * z * z / 60.0);
  for (const SweeperKind kind : {SweeperKind::si1, SweeperKind::si2, SweeperKind::imex_euler}) {
    Dahlquist problem({0, z.imag()}, z.real());
    Slab slab(problem, 3);
    Field one;
    Dahlquist::set(one, 1);
    slab.begin(one, 1);
    Sweeper sweeper(kind);
    sweeper.predict(slab);
    for (int k = 0; k < 40; ++k) sweeper.correct(slab);
    EXPECT_NEAR(std::abs(Dahlquist::value(slab.u.back()) - pade), 0, 1e-14);
  }
}

TEST(Schedule, LandsOnTheEndWithoutASliver) {
  for (const double end : {1e-15, 0.3, 1e9}) {
    for (const double steps : {1.0, 7.0, 7.001, 7.4, 7.999999999, 1000.0}) {
      const TimeSettings settings{.end = end, .step = end / steps};
      double time = 0;
      while (time < end) {
        const double size = next_fixed_time(settings, time) - time;
        EXPECT_GE(size, 0.499 * end / steps);
        EXPECT_LE(size, 1.001 * end / steps);
        time = next_fixed_time(settings, time);
      }
      EXPECT_EQ(time, end);
    }
  }
}

}  // namespace
}  // namespace coppice::test
