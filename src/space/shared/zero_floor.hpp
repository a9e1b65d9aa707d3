#pragma once

#include "physics/problem.hpp"
#include "space/grid.hpp"

namespace coppice {

/// Keeps variables that may be 0, such as concentrations, from going below it on the nodes of the leaves.
///
/// Zhang and Shu's scaling towards the mean does that within an element, one variable at a time. A negative
/// mean is raised to 0. Sources answer for what that adds to a variable that has any, and else all other
/// leaves give their share.
class ZeroFloor {
 public:
  ZeroFloor(const Problem& problem, const Grid& grid) : problem_(problem), grid_(grid) {}

  /// Adds what it makes to `applied`, unless that is null.
  void apply(Field& u, FaceField* applied) const;

 private:
  [[nodiscard]] bool has_source(int component) const;
  void apply_to(int component, Field& u, FaceField* applied) const;

  const Problem& problem_;
  const Grid& grid_;
};

}  // namespace coppice
