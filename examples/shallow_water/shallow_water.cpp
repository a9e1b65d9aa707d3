// The coppice program with one more equation.
#include <coppice/coppice.hpp>
#include <coppice/equation.hpp>

namespace {

using coppice::Pack;
using State = coppice::State<2>;

/// The shallow water equations on a flat bed, u = (h, h v).
struct ShallowWater {
  static constexpr std::array conserved{"depth", "discharge"};
  static constexpr std::array primitive{"depth", "velocity"};
  static constexpr std::array positive{"depth"};
  static constexpr std::array reflected{"discharge"};

  double gravity;

  static State to_primitive(const State& u) { return {u[0], u[1] / u[0]}; }
  static State to_conserved(const State& w) { return {w[0], w[0] * w[1]}; }

  [[nodiscard]] State flux(const State& u) const {
    return {u[1], u[1] * u[1] / u[0] + 0.5 * gravity * u[0] * u[0]};
  }

  [[nodiscard]] coppice::Speeds speeds(const State& u) const {
    const Pack velocity = u[1] / u[0];
    const Pack celerity = sqrt(gravity * u[0]);
    return {velocity - celerity, velocity + celerity};
  }
};

}  // namespace

int main(int argc, char** argv) {
  const auto make = [](const coppice::Constants& constants) {
    return coppice::make_equation(ShallowWater{constants.at("gravity")});
  };
  return coppice::run_command_line(argc, argv, {{"shallow_water", make}});
}
