#pragma once

#include <optional>
#include <vector>

#include "space/shared/volume_forms.hpp"
#include "space/tensor/curved/curved_faces.hpp"
#include "space/tensor/face_batches.hpp"
#include "space/tensor/lines.hpp"
#include "space/tensor/terms/boundaries.hpp"

namespace coppice::tensor {

/// r_c = ∫ f·∇φ - ∮ f̂·n φ. Each line of nodes has the operator of one dimension, for the flux along the
/// normal of its axis. So a flux is over-integrated along its own axis only.
template <int Dim>
class Convection {
 public:
  /// Each call takes the `forms` as they are then.
  Convection(const Equation& equation, const TensorGrid<Dim>& grid, const Boundaries<Dim>& boundaries,
             const VolumeForms& forms);

  void evaluate(int node, const Field& u, Rate& rate);

  // The parts of evaluate(), for a kernel that joins them with other terms. After begin(), it must call
  // solve_mortars() and write() within TensorGrid::exchange_for_batches() of the grid's `traces`.

  /// Begins an evaluation, which adds to `flux` unless that is null.
  void begin(int node, const Field& u, FaceField* flux);
  /// Solves the Riemann problems of a batch of mortars at the face points of the fine leaves, and projects
  /// their fluxes onto the coarse faces (Kopriva, 1996). Leaves the interpolated states of the coarse leaves
  /// in `seen`.
  void solve_mortars(int mortars, const Pack* faces, Pack* seen);
  /// Sets r of one batch. No later call reads that batch of u. The volume term of a diffusive flux may come
  /// along, whose values are used up.
  void write(int batch, Pack* r, const NodalFlux<Dim>& diffusive = {});

 private:
  /// What the current evaluation is of. Without a `node` of the step, the boundary lets u pass as it is.
  struct Input {
    std::optional<int> node;
    double time = 0;
    const Field* u = nullptr;
    FaceField* flux = nullptr;
  };

  using Ends = std::array<EndFluxes, Dim>;

  /// The transfer at the mortars for convection alone, which reads their fluxes and no stand-ins.
  [[nodiscard]] auto at_mortars() {
    return [this](int mortars, const Pack* faces, Pack* seen) {
      return solve_mortars(mortars, faces, seen), false;
    };
  }
  void follow_mesh();
  void collocate(int batch, Pack* r, const NodalFlux<Dim>& diffusive = {}, const Ends& ends = {});
  /// Adds the volume term of the split form. `primitive` is scratch for the primitive variables.
  void add_differences(int batch, Pack* primitive, Pack* r);
  void over_integrate(int batch, Pack* r);
  /// Solves the Riemann problems in a row of FaceBatches, whose faces lie on a side of their inner elements.
  void solve_row(int row, Side side, const Pack* inner, const Pack* outer);
  /// The direction of an axis and the points on its lines at which a flux is over-integrated.
  std::pair<FluxDirection, PointPacks> at_quadrature(int batch, int axis);
  /// Solves the Riemann problems of a batch of faces.
  void solve_faces(int faces);
  /// Where the interpolated state of a coarse leaf is not admissible, the state of the fine leaf takes its
  /// place.
  void keep_admissible(const Pack* fine, Pack* interpolated);
  /// Returns the fluxes through all sides of a batch of elements, after solving the faces that no earlier
  /// batch has needed.
  Ends fluxes_at_faces(int batch);
  void record(int batch, Side side, const Pack* flux);
  /// Sets `of_ones_`, unless it still holds.
  void evaluate_ones(double time);
  /// Turns -∇·(v u) into -v·∇u.
  void add_compression(int batch, Pack* r) const;

  const Equation& equation_;
  const TensorGrid<Dim>& grid_;
  const Boundaries<Dim>& boundaries_;
  const VolumeForms& forms_;
  Input in_;
  FaceBatches<Dim> faces_;
  NeighbourEntries of_faces_;  // where an element finds the fluxes of its faces

  // The faces in each row of FaceBatches. Boxes need theirs only if the flux uses the coordinates.
  CurvedFaces<Dim> curved_faces_;
  std::vector<std::pair<State<Dim>, Metric<Dim>>> faces_of_boxes_;  // the first corner, and the inner element
  int version_ = -1;  // the Grid::version that `faces_` belongs to
  std::array<ElementPoints<Dim>, Dim> quadrature_;
  std::array<ElementPoints<Dim>, Dim> on_face_;
  Field face_fluxes_;  // f̂·n, in the rows of FaceBatches

  // For add_compression(): r_c of the constant 1, and the version of the grid and the time that it holds for.
  Field of_ones_;
  std::pair<int, double> of_ones_for_{-1, 0};
  // Scratch.
  Field ones_;
  AxisArrays<Dim> values_;
  std::vector<Pack> other_;
  std::vector<Pack> ends_;
  std::vector<Pack> geometry_;  // at the points of over-integration
};

}  // namespace coppice::tensor
