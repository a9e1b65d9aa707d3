#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "geometry/box.hpp"
#include "physics/equations.hpp"
#include "physics/function.hpp"

namespace coppice {

class BaseMesh;
struct Mesh;
class StateFormulas;

/// One function for each variable of an equation.
using StateFunction = std::vector<Function>;

enum class BoundaryKind { periodic, dirichlet, neumann, outflow, wall, mixed };

struct Boundary {
  BoundaryKind kind = BoundaryKind::periodic;
  /// The primitive variables (Dirichlet) or their derivatives across the boundary, as MeshBoundary
  /// says (Neumann). Where the list or one of its functions is empty, the data come from the exact solution,
  /// or else from the initial state at t = 0.
  StateFunction data{};
  std::vector<BoundaryKind> kinds{};  ///< the kind for each primitive variable, if `kind` is mixed
  /// The part of the Neumann data that depends on the state, as for a Robin or a radiation condition. May be
  /// null.
  std::shared_ptr<const StateFormulas> response{};
  /// Nonzero on the part of a side where this condition holds. If empty, the condition holds wherever no
  /// earlier one does.
  Function where{};

  [[nodiscard]] BoundaryKind kind_of(int variable) const {
    return kind == BoundaryKind::mixed ? kinds[variable] : kind;
  }
  /// Whether any variable has this kind of condition.
  [[nodiscard]] bool has(BoundaryKind wanted) const {
    return kind == wanted || std::ranges::count(kinds, wanted) > 0;
  }
  [[nodiscard]] bool takes_data() const { return has(BoundaryKind::dirichlet) || has(BoundaryKind::neumann); }
};

/// The conditions on each named boundary. A boundary has one condition, or several that hold on parts of it.
using BoundaryConditions = std::map<std::string, std::vector<Boundary>, std::less<>>;

/// One condition for each Side of a box, in their order.
[[nodiscard]] BoundaryConditions on_sides(const std::vector<Boundary>& conditions);

/// A variable whose error counts, conserved or primitive, and the factor on that error.
struct Watched {
  std::string name;
  double weight = 1;
};

/// An element of an earlier run whose solution is the initial state.
struct StoredPiece {
  double left;
  double right;
  int degree;
  /// The jump of each conserved variable, where the element does not resolve it.
  std::vector<double> jumps{};
};

/// A point of the boundary, with the outward unit normal there.
struct BoundaryPoint {
  Point point;
  Vector normal;
};

/// An initial-boundary value problem that starts at t = 0:
///
///     c u_t + (1/A) (A f)_x = (1/A) (A ν u_x)_x + reaction + source
///
/// on an interval, or  u_t + ∇·f = ∇·(ν ∇u) + reaction + source  on a rectangle, a box or a mesh.
struct Problem {
  std::shared_ptr<const Equation> equation{};
  Box domain{0, 1};                    ///< the domain itself, or the box around its mesh
  std::shared_ptr<const Mesh> mesh{};  ///< null if the domain is a box
  BoundaryConditions boundaries = on_sides({{}, {}});
  StateFunction initial{};  ///< primitive variables; required
  StateFunction exact{};    ///< primitive variables; empty if unknown
  StateFunction source{};   ///< conserved variables; the list or any function may be empty
  std::shared_ptr<const StateFormulas> reaction{};  ///< the sources that depend on the state; may be null
  /// The capacity c(x), which the equation's wave speeds must already include. Empty for 1. A single function
  /// holds for all variables.
  StateFunction capacity{};
  Function area{};  ///< A(x); empty for 1
  /// The parts of all coefficients and reactions that depend on space alone (`profiles`), and on time alone
  /// (`schedules`). The mesh and the steps follow their jumps and peaks.
  std::vector<Function> profiles{};
  std::vector<Function> schedules{};
  std::vector<double> interfaces{};          ///< where materials meet, as find_interfaces() gives them
  bool has_unanalysed_data = false;          ///< limit_analysis() has given up on a part of a formula
  std::vector<Watched> watched{};            ///< empty for the first variable alone
  std::vector<StoredPiece> stored_pieces{};  ///< from left to right; empty unless they make up `initial`
  bool starts_from_run = false;              ///< the initial data are the solution of an earlier run

  [[nodiscard]] int dimension() const { return domain.dimension(); }
  /// The trees of the coarsest level, for the divisions of its LevelShape.
  [[nodiscard]] std::shared_ptr<const BaseMesh> base_mesh(std::int64_t divisions) const;
  /// The number of those trees. It is a double, since it may overflow an integer.
  [[nodiscard]] double tree_count(std::int64_t divisions) const;
  [[nodiscard]] double volume() const;
  /// The centres of the equal cells of a grid with about this many cells along each axis.
  [[nodiscard]] std::vector<Point> points_within(int cells) const;

  /// The names of the boundaries of the box or the mesh.
  [[nodiscard]] std::vector<std::string> boundary_names() const;
  /// The conditions on the parts of a named boundary, or none if the problem does not have that name.
  [[nodiscard]] std::span<const Boundary> parts(std::string_view name) const;
  [[nodiscard]] std::span<const Boundary> parts(Side side) const { return parts(kSideNames[side]); }
  /// The one condition at an end of an interval.
  [[nodiscard]] const Boundary& at_end(Side side) const { return parts(side)[0]; }
  /// The centres of the cells of a grid on a boundary, with about this many cells along each of its axes. An
  /// end of an interval is a single point.
  [[nodiscard]] std::vector<BoundaryPoint> points_on(std::string_view name, int cells) const;
  /// The box around a boundary.
  [[nodiscard]] Box hull_of(std::string_view name) const;
  /// The part of a boundary that holds at a point: the first that claims it, or else the last.
  [[nodiscard]] const Boundary& part_at(std::string_view name, Point location, double time) const;
  /// Whether any part of the boundary meets a condition.
  [[nodiscard]] bool any_part(const std::function<bool(const Boundary&)>& holds) const;

  /// Whether the domain is a box that is periodic along an axis.
  [[nodiscard]] bool periodic(int axis = 0) const {
    return !mesh && parts(lower_side(axis))[0].kind == BoundaryKind::periodic;
  }
  [[nodiscard]] std::array<bool, kMaxDimension> periodic_axes() const;
  [[nodiscard]] bool has_boundary(BoundaryKind kind) const {
    return any_part([kind](const Boundary& part) { return part.has(kind); });
  }
  [[nodiscard]] bool has_boundary_data() const { return any_part(&Boundary::takes_data); }
  [[nodiscard]] bool has_robin_boundary() const {
    return any_part([](const Boundary& part) { return part.response != nullptr; });
  }
  /// Whether a source depends on the state, in the problem's formulas or in its equation.
  [[nodiscard]] bool reacts() const;
  /// Whether the equation or the reactions need the coordinates of the nodes.
  [[nodiscard]] bool uses_coordinates() const;
  /// Whether anything but fluxes and data changes the totals.
  [[nodiscard]] bool produces() const;
  /// Whether a component belongs to a vector that turns where the mesh is periodic by rotation.
  [[nodiscard]] bool is_rotated(int component) const;
  /// Whether a velocity meets an axis. Its Lax-Wendroff term is singular there, and slows the sweeps of
  /// SI(1).
  [[nodiscard]] bool flows_at_axis() const;
  /// Whether a term may be so stiff that SI(1) would converge slowly.
  [[nodiscard]] bool needs_jacobian() const;
  /// The capacity c of a component at x.
  [[nodiscard]] double capacity_at(double x, int component) const;
  /// The minimum number of elements of the base mesh, in which each material has elements of its own.
  [[nodiscard]] int min_elements() const { return static_cast<int>(interfaces.size()) + 1; }
  /// A distance that rounding errors in x cannot bridge.
  [[nodiscard]] double resolution() const { return domain.resolution(); }
  /// The power of the distance with which A vanishes at an end of the domain, or 0 if it does not.
  [[nodiscard]] double axis_power(double end) const;
};

}  // namespace coppice
