// solve() and load() in three dimensions, with laws in C++.
#include <gmock/gmock.h>

#include "coppice/equation.hpp"
#include "library/calls.hpp"

namespace coppice::test {
namespace {

/// Sound with the speed 1, by the members for each axis.
struct SoundByAxes {
  static constexpr std::array conserved{"p", "u", "v", "w"};
  static constexpr std::array reflected{"u"};
  static constexpr std::array reflected_y{"v"};
  static constexpr std::array reflected_z{"w"};
  static constexpr bool linear = true;

  static State<4> flux(const State<4>& q) { return {q[1], q[0], Pack(0), Pack(0)}; }
  static State<4> flux_y(const State<4>& q) { return {q[2], Pack(0), q[0], Pack(0)}; }
  static State<4> flux_z(const State<4>& q) { return {q[3], Pack(0), Pack(0), q[0]}; }
  static Speeds speeds(const State<4>& /*q*/) { return {Pack(-1), Pack(1)}; }
  static Speeds speeds_y(const State<4>& q) { return speeds(q); }
  static Speeds speeds_z(const State<4>& q) { return speeds(q); }
};

/// A drift along z, with a diffusivity that differs from axis to axis, and a decay that grows with z.
struct Layered {
  static constexpr std::size_t dimension = 3;
  static constexpr std::array conserved{"u"};
  static constexpr bool linear = true;

  static State<1> normal_flux(const State<3>& n, const State<1>& u) { return {n[2] * u[0]}; }
  static Speeds normal_speeds(const State<3>& n, const State<1>& /*u*/) { return {n[2], n[2]}; }
  static StateMatrix<1> diffusion(const State<1>& /*u*/) { return {{{Pack(0.03)}}}; }
  static Vectors<1, 3> diffusive_flux(const State<1>& /*u*/, const Vectors<1, 3>& slope) {
    return {{0.01 * slope.x[0]}, {0.02 * slope.y[0]}, {0.03 * slope.z[0]}};
  }
  static State<1> source(const State<1>& /*u*/, const Where& at) { return {at.z}; }
};

class BoxCalls : public Calls {
 protected:
  static Options with_laws(std::optional<std::filesystem::path> output = {}) {
    return {.equations = {{"sound", [](const Constants&) { return make_equation(SoundByAxes{}); }},
                          {"layered", [](const Constants&) { return make_equation(Layered{}); }}},
            .output = std::move(output)};
  }
};

TEST_F(BoxCalls, ALawByItsAxesRingsBetweenWallsAndLoadsFromItsCheckpoint) {
  const Solution solution = coppice::solve(Case::from_text(R"yaml(
    problem: {equation: sound, domain: [[0, 1], [0, 1], [0, 1]], boundary: wall,
              initial: {p: cos(pi * x) * cos(pi * y) * cos(pi * z), u: 0, v: 0, w: 0}}
    time: {end: 0.3}
    output: {frames: 0}
    tolerance: 1e-5)yaml"),
                                           with_laws(folder / "out"));
  const double pi = std::numbers::pi;
  EXPECT_NEAR(
      solution(0.1, 0.2, 0.7).at("p"),
      std::cos(0.1 * pi) * std::cos(0.2 * pi) * std::cos(0.7 * pi) * std::cos(std::sqrt(3) * pi * 0.3), 1e-4);
  EXPECT_EQ(solution.elements().back().front, 1);
  EXPECT_THROW(static_cast<void>(solution(0.1, 0.2)), std::invalid_argument);

  const Columns of_table = numbers("out/solution.csv");
  std::filesystem::remove(folder / "out/solution.csv");
  EXPECT_EQ(load(folder / "out").nodes(), of_table);
}

/// The law serves on a rectangle too, where z is 0.
TEST_F(BoxCalls, ALawAlongNormalsTakesItsGradientAndItsPoint) {
  for (const auto& [domain, exact] :
       {std::pair("[[0, 1], [0, 1], [0, 1]]",
                  "exp(-0.36 * t) * sin(x + 2 * y + 3 * (z - t)) + z * t - t^2 / 2"),
        {"[[0, 1], [0, 1]]", "exp(-0.09 * t) * sin(x + 2 * y)"}}) {
    const Solution solution = coppice::solve(
        Case::from_text(std::string("{problem: {equation: layered, boundary: dirichlet, domain: ") + domain +
                        ", exact: " + exact + "}, time: {end: 0.1}, tolerance: 1e-5}"),
        with_laws());
    EXPECT_LT(solution.summary().error_l2.value_or(1), 3e-5) << domain;
  }
}

}  // namespace
}  // namespace coppice::test
