#pragma once

#include <deque>

#include "mesh/plane/plane_level.hpp"

namespace coppice::plane {

/// A forest of rectangles, in which a twig has one child or four. Neighbours share a face: those that share
/// only a corner need be neither frozen nor nested.
class PlaneForest final : public Forest {
 public:
  PlaneForest(Position columns, Position rows, std::array<bool, 2> periodic, const Ranks& ranks = {});

  [[nodiscard]] const PlaneLevel& level(int number) const { return planes_[number]; }
  [[nodiscard]] int owner(int number, Position position) const override {
    return planes_[number].owner(position);
  }
  /// Those are the elements whose centres lie within that many widths.
  void insert_with_neighbours(int number, const RangeSet& marked, Position layers,
                              RangeSet& set) const override;
  void nest_within(int kept, std::vector<RangeSet>& twigs) const override;

  /// Adds a level, without elements, on top. `splits` is 1 or 2, along each axis. References to levels stay
  /// valid.
  void add_level(int splits);
  /// As Space::set_twigs().
  std::optional<int> set_twigs(std::vector<RangeSet>& twigs);

 private:
  /// Hands the twigs of the levels from `first` up to, but without, `last` to their owners.
  void send_to_owners(int first, int last, std::vector<RangeSet>& twigs) const;
  /// The twigs of the parent level of `number`, as far as they matter to this rank's twigs on it.
  [[nodiscard]] RangeSet parents_around(int number, const std::vector<RangeSet>& twigs) const;

  std::deque<PlaneLevel> planes_;
};

}  // namespace coppice::plane
