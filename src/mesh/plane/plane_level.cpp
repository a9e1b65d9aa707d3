#include "mesh/plane/plane_level.hpp"

#include <algorithm>
#include <cmath>

namespace coppice::plane {
namespace {

/// Mask k keeps every other group of 2^k bits.
constexpr std::array<Position, 6> kMasks{0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f,
                                         0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff};

/// Moves bit k to bit 2 k.
Position spread_bits(Position bits) {
  for (int k = 4; k >= 0; --k) bits = (bits | bits << (1 << k)) & kMasks[k];
  return bits;
}

Position even_bits(Position bits) {
  bits &= kMasks[0];
  for (int k = 0; k <= 4; ++k) bits = (bits | bits >> (1 << k)) & kMasks[k + 1];
  return bits;
}

}  // namespace

Position PlaneLevel::position_of(Cell cell) const {
  const Position within = (Position{1} << halvings) - 1;
  const Position tree = (cell[1] >> halvings) * (columns >> halvings) + (cell[0] >> halvings);
  return tree << 2 * halvings | spread_bits(cell[0] & within) | spread_bits(cell[1] & within) << 1;
}

Cell PlaneLevel::cell_of(Position position) const {
  const Position tree = position >> 2 * halvings;
  const Position within = position - (tree << 2 * halvings);
  const Position trees = columns >> halvings;
  return {tree % trees << halvings | even_bits(within), tree / trees << halvings | even_bits(within >> 1)};
}

std::optional<Cell> PlaneLevel::beyond(Cell cell, Side side) const {
  const int axis = axis_of(side);
  Position& index = cell[axis] += is_upper(side) ? 1 : -1;
  if (0 <= index && index < across(axis)) return cell;
  index = is_upper(side) ? 0 : across(axis) - 1;
  return periodic[axis] ? std::optional(cell) : std::nullopt;
}

Partition::Point PlaneLevel::centre_of_family(Position position) const {
  const Cell first = cell_of(position - position % ratio);
  const double half = ratio > 1 ? 1 : 0.5;
  return {std::ldexp(static_cast<double>(first[0]) + half, -halvings),
          std::ldexp(static_cast<double>(first[1]) + half, -halvings)};
}

int PlaneLevel::slot_of(Position position) const {
  const auto frozen = elements.begin() + (patches.empty() ? 0 : patches.back().end);
  for (const auto& [begin, end] :
       {std::pair(elements.begin(), frozen), {frozen, elements.begin() + size()}}) {
    const auto found = std::ranges::lower_bound(begin, end, position, {}, &Element::position);
    if (found != end && found->position == position) return static_cast<int>(found - elements.begin());
  }
  return kNoElement;
}

}  // namespace coppice::plane
