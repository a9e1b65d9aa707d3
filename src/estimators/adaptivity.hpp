#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "estimators/estimates.hpp"
#include "multilevel/subcycling.hpp"

namespace coppice {

/// What an adaptation may do.
struct Marking {
  Thresholds thresholds;
  /// The distance that the fastest wave covers in a step of the coarsest level. Refined zones reach that far
  /// beyond their marks, and at least one element.
  double travel;
  int depth_limit;           ///< the largest number of levels that may be in use
  int depth_at_corners = 0;  ///< that number at the re-entrant corners of a mesh, if it is larger
  Subcycling subcycling{};
  /// If set, refined zones get no buffer of whole elements, but only those neighbours that the step will
  /// need.
  bool is_predictive = false;
};

/// Turns the indicators into meshes.
class Adaptivity {
 public:
  /// Takes the active elements that a mesh would have on each level, and returns how many of those levels fit
  /// into the memory.
  using AffordableDepth = std::function<int(std::span<const double>)>;

  /// `shapes` are those of all levels that may come to be added.
  Adaptivity(std::span<const LevelShape> shapes, Hierarchy& hierarchy, Estimates& estimates,
             AffordableDepth affordable_depth = {})
      : shapes_(shapes),
        hierarchy_(hierarchy),
        estimates_(estimates),
        affordable_depth_(std::move(affordable_depth)) {}

  /// Refines where the indicators ask for it, and coarsens where they allow it. The levels up to `bottom`
  /// keep their elements.
  void adapt(const Marking& marking, int bottom = 0);
  /// Only refines, where the levels from `bottom` to `top` ask for it. Returns whether the mesh changed.
  bool refine(const Marking& marking, int bottom, int top) {
    return hierarchy_.set_twigs(refined_twigs(marking, bottom, top));
  }
  [[nodiscard]] bool would_refine(const Marking& marking, int bottom, int top);
  /// Refines all levels, and leaves the state of the finer ones to the caller.
  void refine_mesh(const Marking& marking) {
    hierarchy_.set_mesh(refined_twigs(marking, 0, hierarchy_.depth() - 1));
  }
  /// Drops the levels beyond this many.
  void cut(int depth);

 private:
  /// Adds to `twigs_` what these levels want refined, and a level if that needs one.
  void mark(const Marking& marking, int bottom, int top);
  /// The current twigs together with those that mark() adds, properly nested.
  std::vector<RangeSet>& refined_twigs(const Marking& marking, int bottom, int top);

  /// Drops the twigs of the levels from `bottom` on whose children do not fit into the memory, and returns
  /// the number of levels that do fit.
  int fit_into_memory(int bottom);

  std::span<const LevelShape> shapes_;
  Hierarchy& hierarchy_;
  Estimates& estimates_;
  AffordableDepth affordable_depth_;
  std::vector<RangeSet> twigs_;
  Field at_corners_;  // the indicators of the elements at re-entrant corners
  RangeSet marked_;   // scratch
};

}  // namespace coppice
