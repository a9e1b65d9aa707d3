// The invariants of the split form, on rough data and in space alone.
#include <gmock/gmock.h>

#include "coppice/equation.hpp"
#include "multilevel/hierarchy.hpp"
#include "physics/equations.hpp"
#include "space/tensor/tensor_space.hpp"
#include "support/grid_mesh.hpp"
#include "support/runs.hpp"

namespace coppice::test {
namespace {

/// The convection of a periodic solution that is continuous, so that no face dissipates, but is far from
/// resolved.
class RoughConvection {
 public:
  RoughConvection(Problem problem, SplitForm form)
      : problem_(std::move(problem)),
        space_(
            problem_, {problem_.mesh ? 1 : 3, 4, 1},
            {.over_integration = OverIntegration::never, .shocks = {ShockMethod::none}, .split_form = form},
            {}),
        hierarchy_(space_, 1) {
    Level& level = hierarchy_[0];
    for_each_node([&](int slot, int node) {
      PointState u{};
      for (int c = 0; c < level.grid.components; ++c)
        u[c] = problem_.initial[c](level.grid.node_point(slot, node), 0);
      to_conserved(*problem_.equation, u.data(), u.data());
      for (int c = 0; c < level.grid.components; ++c)
        level.state.at(slot, c * level.grid.points + node) = u[c];
    });
    hierarchy_.begin_step(0, 1);
    level.grid.shape(rate_);
    level.dg.convection(0, level.state, rate_);
  }

  /// The sum of `term(u, r)` over the nodes, relative to the sum of its sizes. r is weighted by the mass.
  template <class Term>
  double relative_sum(Term term) {
    double sum = 0, size = 0;
    for_each_node([&](int slot, int node) {
      const Grid& grid = hierarchy_[0].grid;
      PointState u{}, r{};
      for (int c = 0; c < grid.components; ++c) {
        u[c] = hierarchy_[0].state.at(slot, c * grid.points + node);
        r[c] = rate_.values.at(slot, c * grid.points + node);
      }
      sum += term(u, r), size += std::abs(term(u, r));
    });
    return std::abs(sum) / size;
  }

 private:
  template <class Visit>
  void for_each_node(Visit visit) {
    const Grid& grid = hierarchy_[0].grid;
    for (int k = 0; k < grid.size() * grid.points; ++k) visit(k / grid.points, k % grid.points);
  }

  Problem problem_;
  tensor::TensorSpace<2> space_;
  Hierarchy hierarchy_;
  Rate rate_;
};

Problem rough_problem(const std::string& keys) {
  return from_text("{problem: {domain: [[0, 1], [0, 1]], boundary: periodic, " + keys + R"(, definitions: {
      f: sin(14 * pi * x + 1) * cos(10 * pi * y) + sin(6 * pi * (x + 2 * y)), g: cos(8 * pi * x + 18 * pi * y + 2)}},
      time: {end: 1}, tolerance: 1})")
      .settings.problem;
}

/// The split form keeps the integral whose rate is `term`, on rectangles and on a curved mesh, and the weak
/// form does not.
template <class Term>
void expect_invariant(const std::string& keys, Term term) {
  const Problem square = rough_problem(keys);
  EXPECT_GT(RoughConvection(square, SplitForm::never).relative_sum(term), 1e-5);
  for (const Problem& problem : {square, on_mesh(square, 3)})
    EXPECT_LT(RoughConvection(problem, SplitForm::always).relative_sum(term), 1e-14);
}

TEST(SplitForm, KeepsTheEntropyOfBurgersEquation) {
  expect_invariant("equation: burgers, initial: f + g / 2",
                   [](const PointState& u, const PointState& r) { return u[0] * r[0]; });
}

/// At a uniform pressure, the pressure does no work.
TEST(SplitForm, KeepsTheKineticEnergyOfAGas) {
  expect_invariant(
      "equation: euler, initial: {density: 3 + f, velocity_x: g + f / 3, velocity_y: f * g, pressure: 2}",
      [](const PointState& u, const PointState& r) {
        const double v = u[1] / u[0], w = u[2] / u[0];
        return v * r[1] + w * r[2] - (v * v + w * w) / 2 * r[0];
      });
}

TEST(SplitForm, KeepsTheEntropyOfALawOfFormulas) {
  expect_invariant(R"(equation: scalar, flux: [u^3 / 3, u^2 / 2], initial: f + g / 2,
      two_point_flux: [(u + u_other) * (u^2 + u_other^2) / 12, (u^2 + u * u_other + u_other^2) / 6])",
                   [](const PointState& u, const PointState& r) { return u[0] * r[0]; });
}

/// Burgers' equation along x alone, with a two-point flux for the axes but none for a normal.
struct BurgersAlongX {
  static constexpr std::array conserved{"u"};
  static constexpr std::size_t dimension = 2;

  static State<1> flux(const State<1>& u) { return {0.5 * u[0] * u[0]}; }
  static State<1> flux_y(const State<1>& /*u*/) { return {Pack(0)}; }
  static State<1> normal_flux(const State<2>& n, const State<1>& u) { return {n[0] * flux(u)[0]}; }
  static Speeds speeds(const State<1>& u) { return {u[0], u[0]}; }
  static Speeds speeds_y(const State<1>& /*u*/) { return {Pack(0), Pack(0)}; }
  static Speeds normal_speeds(const State<2>& n, const State<1>& u) { return {n[0] * u[0], n[0] * u[0]}; }
  static State<1> two_point_flux(const State<1>& a, const State<1>& b) {
    return {(a[0] * a[0] + a[0] * b[0] + b[0] * b[0]) / 6.0};
  }
  static State<1> two_point_flux_y(const State<1>& /*a*/, const State<1>& /*b*/) { return {Pack(0)}; }
};

TEST(SplitForm, KeepsTheEntropyOfALawInCppAlongAnyNormal) {
  Problem square = rough_problem("equation: burgers, initial: f + g / 2");
  square.equation = make_equation(BurgersAlongX{});
  RoughConvection convection(on_mesh(square, 3), SplitForm::always);
  EXPECT_LT(convection.relative_sum([](const PointState& u, const PointState& r) { return u[0] * r[0]; }),
            1e-14);
}

/// The flux of Fjordholm, Mishra and Tadmor (2011) keeps the energy of shallow water.
TEST(SplitForm, KeepsTheEnergyOfASystemOfFormulas) {
  expect_invariant(R"(equation: system, variables: [h, p, q], initial: {h: 3 + f, p: g + f / 3, q: f * g},
      flux: [{h: p, p: p^2 / h + h^2 / 2, q: p * q / h}, {h: q, p: p * q / h, q: q^2 / h + h^2 / 2}],
      two_point_flux: [
        {h: (h + h_other) * (p / h + p_other / h_other) / 4,
         p: (h + h_other) * (p / h + p_other / h_other)^2 / 8 + (h^2 + h_other^2) / 4,
         q: (h + h_other) * (p / h + p_other / h_other) * (q / h + q_other / h_other) / 8},
        {h: (h + h_other) * (q / h + q_other / h_other) / 4,
         p: (h + h_other) * (p / h + p_other / h_other) * (q / h + q_other / h_other) / 8,
         q: (h + h_other) * (q / h + q_other / h_other)^2 / 8 + (h^2 + h_other^2) / 4}])",
                   [](const PointState& u, const PointState& r) {
                     const double v = u[1] / u[0], w = u[2] / u[0];
                     return v * r[1] + w * r[2] + (u[0] - (v * v + w * w) / 2) * r[0];
                   });
}

}  // namespace
}  // namespace coppice::test
