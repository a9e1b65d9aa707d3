#pragma once

#include <functional>
#include <span>

#include "fields/field.hpp"
#include "mesh/forest.hpp"

namespace coppice {

/// Where the patches of a level end, as points on the faces of its parent level. At each point a twig meets a
/// leaf or the boundary of the domain. An outflow is the flux out of the patch, integrated over the point's
/// part of the face.
class CoarseFineFaces {
 public:
  /// The points from `begin` up to, but without, `end`.
  struct Points {
    int begin;
    int end;
  };

  /// A node of an element of the parent level.
  struct Neighbour {
    int slot;  ///< kNoElement at the boundary of the domain, and kElsewhere if deliver() must find it
    int node;
  };

  virtual ~CoarseFineFaces() = default;

  /// The number of points of all patches.
  [[nodiscard]] virtual int size() const = 0;
  [[nodiscard]] virtual Points points(const Patch& patch) const = 0;
  /// The node of the leaf that receives the outflow at a point.
  [[nodiscard]] virtual Neighbour neighbour(int point) const = 0;
  /// Turns the vectors among some amounts to the side of that leaf, where the mesh is periodic by rotation.
  /// Each component has `count` successive amounts.
  virtual void turn_to_leaf(int /*point*/, int /*count*/, double* /*amounts*/) const {}

  [[nodiscard]] virtual double coarse_outflow(const FaceField& flux, int point, int component) const = 0;
  [[nodiscard]] virtual double fine_outflow(const FaceField& flux, int point, int component) const = 0;
  virtual void set_fine_outflow(double outflow, FaceField& flux, int point, int component) const = 0;

  // A point is on the rank of its patch, and its twig and its leaf may be on others. All ranks call fetch()
  // and deliver() together.
  /// Fetches these fluxes of the parent level from other ranks. Call it before coarse_outflow() or
  /// remote_production().
  virtual void fetch(std::span<const FaceField* const> /*fluxes*/) const {}
  /// The amount of a component that a `parent` on another rank has produced (see Layout::produces).
  [[nodiscard]] virtual double remote_production(const FaceField& /*flux*/, int /*parent*/,
                                                 int /*component*/) const {
    return 0;
  }
  using Receive = std::function<void(Neighbour leaf, const double* numbers)>;
  /// `numbers` has `width` values for each point whose neighbour is kElsewhere, in the order of the points.
  /// Sends them to the rank of that leaf, where `receive` is called for each point.
  virtual void deliver(std::span<const double> /*numbers*/, int /*width*/, const Receive& /*to*/) const {}
};

}  // namespace coppice
