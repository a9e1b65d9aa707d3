#pragma once

#include <vector>

#include "space/shared/boundary_data.hpp"
#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// How the boundary of the domain enters the fluxes of one level.
///
/// `faces` has the number of a recorded face for each lane, and only the lanes with a boundary face are
/// changed. In the arrays, component c at face point k is at `c * stride + k`, and by default the stride is
/// the number of face points.
template <int Dim>
class Boundaries {
 public:
  /// The linearised boundary condition of one component on one boundary face, for the implicit diffusion.
  struct Hold {
    bool held = false;       ///< the component is held at a given value
    double leak = 0;         ///< otherwise, how much the outward slope falls as the value rises
    double diffusivity = 0;  ///< at the boundary values, if it depends on the state
  };

  Boundaries(const BoundaryData& data, const Equation& equation, const TensorGrid<Dim>& grid)
      : data(data), equation_(equation), grid_(grid) {}

  /// Fixes the Hold of each face and component for a step that starts from u.
  void begin_step(const Field& u);
  [[nodiscard]] const Hold& hold(int face, int component) const {
    return holds_[face * grid_.components + component];
  }

  void set_outer_states(int node, const Field& u, const Slots& faces, Pack* outer) const;
  /// Lets only the reflected part of a flux through a wall.
  void close_walls(int node, const Slots& faces, Pack* flux) const;

  /// Sets the `jump` from the inner to the outer value of each component that is held. Any other component
  /// has no jump, and gets its given `slope` along the normal of the side's axis. Where the diffusivity may
  /// vanish with u, `state` moves halfway to the data. If `is_held` is given, it is set to 1 or 0.
  void set_diffusive_values(int node, const Field& u, const Slots& faces, int stride, Pack* jump, Pack* slope,
                            Pack* state, Pack* is_held = nullptr) const;
  /// Sets the diffusive flux through a wall to 0, except for the components that the wall holds at 0.
  void insulate_walls(int node, const Slots& faces, int stride, Pack* flux) const;

  /// Calls `visit(lane, face)` for the lanes with a boundary face.
  template <class Visit>
  void for_each_face(const Slots& faces, Visit visit) const {
    for (int l = 0; l < kLanes; ++l) {
      if (faces[l] != kNoElement && faces[l] < std::ssize(grid_.boundary_faces)) visit(l, faces[l]);
    }
  }

  const BoundaryData& data;

 private:
  /// Calls `visit(lane, face point, point of the data)` for each face point of the lanes with a boundary
  /// face.
  template <class Visit>
  void for_each_point(const Slots& faces, Visit visit) const {
    for_each_face(faces, [&](int l, int face) {
      for (int k = 0; k < grid_.face_points; ++k) visit(l, k, face * grid_.face_points + k);
    });
  }
  [[nodiscard]] BoundaryRule::Inside inside(const BoundaryRule& rule, const Field& u, int point) const;
  [[nodiscard]] bool holds_value(const BoundaryRule& rule, int point, int component) const;
  /// Whether a wall holds a component at 0.
  [[nodiscard]] bool sticks(const BoundaryRule& rule, int point, int component) const;
  void add_holds(const Field& u, int point);

  const Equation& equation_;
  const TensorGrid<Dim>& grid_;
  std::vector<char> open_;  // for each face, whether all waves leave through it
  std::vector<Hold> holds_;
};

}  // namespace coppice::tensor
