#pragma once

#include <deque>
#include <memory>

#include "mesh/tensor/tensor_level.hpp"

namespace coppice::tensor {

/// A forest of quadtrees or octrees on a base mesh. A twig has one child, or one in each corner. Neighbours
/// share a face: elements that share only an edge or a corner need be neither frozen nor nested.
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

  /// Adds an empty finest level, which divides each parent into `splits` (1 or 2) along each axis. References
  /// to levels stay valid.
  void add_level(int splits);
  /// Refines and coarsens as Space::set_twigs() describes, and returns the first level whose twigs have
  /// changed.
  std::optional<int> set_twigs(std::vector<RangeSet>& twigs);

 private:
  /// Hands the twigs of the levels from `first` up to, but without, `last` to their owners.
  void send_to_owners(int first, int last, std::vector<RangeSet>& twigs) const;
  /// This rank's twigs on level `number - 1`, together with those twigs of other ranks that are parents of
  /// this rank's twigs on level `number` or of their neighbours.
  [[nodiscard]] RangeSet parents_around(int number, const std::vector<RangeSet>& twigs) const;

  std::shared_ptr<const BaseMesh> base_;
  std::deque<TensorLevel> tensor_levels_;
};

}  // namespace coppice::tensor
