#pragma once

#include <deque>
#include <memory>

#include "mesh/tensor/tensor_level.hpp"

namespace coppice::tensor {

/// A forest of quadtrees or octrees on a base mesh. A twig has one child, or one in each corner. Neighbours share a
/// face: elements that share only an edge or a corner need be neither frozen nor nested.
class TensorForest final : public Forest {
 public:
  explicit TensorForest(std::shared_ptr<const BaseMesh> base, const Ranks& ranks = {});

  [[nodiscard]] const TensorLevel& level(int number) const { return tensor_levels_[number]; }
  [[nodiscard]] int owner(int number, Position position) const override {
    return tensor_levels_[number].owner(position);
  }
  /// The neighbours fill a ball whose radius is `layers` elements.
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

  std::shared_ptr<const BaseMesh> base_;
  std::deque<TensorLevel> tensor_levels_;
};

}  // namespace coppice::tensor
