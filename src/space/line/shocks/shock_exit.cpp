#include "space/line/shocks/shock_exit.hpp"

#include <vector>

#include "physics/equations.hpp"
#include "physics/point_state.hpp"

namespace coppice::line {
namespace {

/// A captured shock reaches this many node spacings ahead of its middle.
constexpr double kFootSpacings = 3;
/// This many node spacings behind its middle, the tail of a shock has fallen well below 1 % of its jump.
constexpr double kTailSpacings = 7.5;
/// An inflow below this Mach number hardly slows a shock, which moves through the gas at least at the speed
/// of sound.
constexpr double kMinInflowMach = 0.25;

/// The speed at which the first component of a jump moves outwards, after Rankine and Hugoniot.
double jump_speed(const Equation& equation, Side side, PointInTime at, const PointState& behind,
                  const PointState& ahead) {
  PointState flux_behind{};
  PointState flux_ahead{};
  flux(equation, behind.data(), at, flux_behind.data());
  flux(equation, ahead.data(), at, flux_ahead.data());
  return outward(side) * (flux_ahead[0] - flux_behind[0]) / (ahead[0] - behind[0]);
}

}  // namespace

void release_shock(const Equation& equation, const LineGrid& grid, Side side, double time, double step,
                   Field& u, FaceField& applied_flux) {
  const PointInTime at = grid.material.at_end(side, time);
  const int last = grid.end_slot(side);
  const double spacing = grid.width_of(last) / grid.points;
  PointState ahead{};
  for (int c = 0; c < grid.components; ++c) ahead[c] = u.at(last, c * grid.points + grid.end_node(side));
  // The wave speeds count outwards.
  const auto [slowest, fastest] = wave_speeds(equation, ahead.data(), at, outward_normal(side));
  const double mach = (fastest + slowest) / (fastest - slowest);
  // A shock has arrived when its foot touches the boundary. Against an inflow it may be slow, and must not
  // even touch the last element, whose mean is the gas that enters.
  const bool against_inflow = mach < -kMinInflowMach;
  const double arrival = kFootSpacings * spacing + (against_inflow ? grid.width_of(last) : 0);

  const Side inwards = opposite(side);
  std::vector<int> zone;
  int slot = last;
  for (double depth = 0; depth < arrival + kTailSpacings * spacing; slot = grid.neighbour(slot, inwards)) {
    if (grid.mesh.elements[slot].state != ElementState::leaf || grid.neighbour(slot, inwards) == kNoElement)
      break;
    zone.push_back(slot);
    depth += grid.width_of(slot);
  }
  PointState behind{};
  PointState missing{};  // the amounts that filling the zone with the state behind adds
  for (int c = 0; c < grid.components; ++c) {
    behind[c] = grid.mean(u, slot, c);
    for (const int k : zone)
      missing[c] += lane(grid.mass[k / kLanes].total(c), k % kLanes) * (behind[c] - grid.mean(u, k, c));
  }
  if (behind[0] == ahead[0]) return;
  const auto [slowest_behind, fastest_behind] =
      wave_speeds(equation, behind.data(), at, outward_normal(side));
  const double capacity = lane(grid.material.capacity(last / kLanes, 0, grid.end_node(side)), last % kLanes);
  const double speed = jump_speed(equation, side, at, behind, ahead) / capacity;
  const double density = lane(grid.mass[last / kLanes].total(0), last % kLanes) / grid.width_of(last);  // c A
  // The distance from the boundary of a sharp jump with the same total.
  const double distance = missing[0] / (density * (behind[0] - ahead[0]));
  const bool leaving_shock = speed > 0 && fastest_behind > fastest;
  const bool subsonic = slowest_behind < 0;
  if (!(leaving_shock && subsonic && distance > 0 && distance < arrival + speed * step)) return;

  for (int c = 0; c < grid.components; ++c) {
    applied_flux.at(grid.end_face(side), c) += -outward(side) * missing[c];
    for (const int k : zone) {
      for (int i = 0; i < grid.points; ++i) u.at(k, c * grid.points + i) = behind[c];
    }
  }
}

}  // namespace coppice::line
