#include <deque>
#include <vector>

#include "space/line/solvers/block_solver.hpp"
#include "space/line/solvers/element_factors.hpp"
#include "space/line/solvers/face_system.hpp"

namespace coppice::line {
namespace {

/// Static condensation for a diffusivity that all components share: factors the symmetric element blocks
/// independently, across the lanes, and couples them through one value and one slope on each side of a face.
class SymmetricSolver final : public ImplicitSolver {
 public:
  SymmetricSolver(const LineGrid& grid, Blocks blocks) : grid_(grid), blocks_(blocks) {}

  void factor(int index, const Diffusivity& a, double step) override {
    if (index >= std::ssize(systems_)) systems_.resize(index + 1);
    System& system = systems_[index];
    set_face_coefficients(a, step, system.faces);
    system.elements.resize(grid_.batches, ElementFactors<Variable<>>::size(grid_.points));

    system.chain.factor(grid_, grid_.cyclic(), [&](int b) {
      Response response;
      with_points(grid_.points, [&](auto n) { factor_batch(n, a, step, b, system, response); });
      return response;
    });
  }

  void solve(int index, Field& b, FaceField& applied) override {
    unknowns_.resize(static_cast<std::size_t>(grid_.components) * grid_.face_batches);
    const System& system = systems_[index];
    with_points(grid_.points, [&](auto n) { start_elements(n, system, b); });
    system.chain.solve(unknowns_);
    add_fluxes(system, applied);
    with_points(grid_.points, [&](auto n) { finish_elements(n, system, b); });
  }

 private:
  using Block = FaceSystem::Block;
  using Vector = FaceSystem::Vector;
  using Response = FaceSystem::Response;
  using Unknowns = FaceSystem::Unknowns;
  using Face = FaceCoefficients;
  enum Trace : int { kValue, kSlope };

  struct System {
    Field elements;
    std::vector<Face> faces;  // the left faces of each batch
    FaceSystem chain;
  };

  [[nodiscard]] Mask coupled(int batch) const {
    return blocks_ == Blocks::all ? grid_.active[batch] : Mask(false);
  }

  [[nodiscard]] Face right_faces(const std::vector<Face>& faces, int b) const {
    const Face& here = faces[b];
    const Face& next = faces[std::min(b + 1, grid_.face_batches - 1)];
    return {window<1>(here.penalty, next.penalty), window<1>(here.left, next.left),
            window<1>(here.right, next.right)};
  }

  /// At a boundary the outer traces are zero. The inner ones count twice under a Dirichlet condition, and
  /// else not at all.
  void set_face_coefficients(const Diffusivity& a, double step, std::vector<Face>& faces) {
    traces_.gather(grid_, a.ends, 2);
    faces.resize(grid_.face_batches);
    for (int b = 0; b < grid_.face_batches; ++b) {
      faces[b] = {step * a.penalty[0][b], step / grid_.widths_before(b) * traces_.minus[0][b],
                  step / grid_.widths(b) * traces_.plus[0][b]};
    }
    for (const Side side : grid_.boundary_sides) {
      Face& face = faces[grid_.end_face(side) / kLanes];
      const int l = grid_.end_face(side) % kLanes;
      lane(side == kLeft ? face.left : face.right, l) = 0;
      for (Pack* part : {&face.penalty, &face.left, &face.right})
        lane(*part, l) *= a.holds_value[side][0] ? 2 : 0;
    }
  }

  template <class Points>
  [[gnu::noinline]] void factor_batch(Points n, const Diffusivity& a, double step, int b, System& system,
                                      Response& response) const {
    const Face& left = system.faces[b];
    const Face right = right_faces(system.faces, b);
    const auto s =
        ElementFactors<Points>(n, system.elements[b]).factor(grid_, b, a.nodal[b], step, left, right);
    const auto part = [&](int i, int j) {
      return Block{{s[i][j], s[i][j + 1], s[i + 1][j], s[i + 1][j + 1]}};
    };
    const Block from_left{{left.penalty, -1.0 * left.left, left.right, Pack(0)}};
    const Block from_right{{right.penalty, right.right, -1.0 * right.left, Pack(0)}};
    const Mask where = coupled(b);
    response = {keep(where, part(0, 0) * from_left), keep(where, part(0, 2) * from_right),
                keep(where, part(2, 0) * from_left), keep(where, part(2, 2) * from_right)};
  }

  template <class Points>
  [[gnu::noinline]] void start_elements(Points n, const System& system, Field& rhs) {
    const int face_batches = grid_.face_batches;
    const int components = grid_.components;
    Unknowns* unknowns = unknowns_.data();
    for (int c = 0; c < components; ++c) {
      Unknowns& beyond = unknowns[(face_batches - 1) * components + c];
      beyond.y_left = beyond.y_right = Vector::zero();
    }
    for (int b = 0; b < grid_.batches; ++b) {
      const ElementFactors<Points, const Pack> factors(n, system.elements[b]);
      const Mask where = coupled(b);
      for (int c = 0; c < components; ++c) {
        const auto traces = factors.forward(rhs[b] + c * n);
        unknowns[b * components + c].y_left = keep(where, Vector{{traces[0], traces[1]}});
        unknowns[b * components + c].y_right = keep(where, Vector{{traces[2], traces[3]}});
      }
    }
  }

  template <class Points>
  [[gnu::noinline]] void finish_elements(Points n, const System& system, Field& rhs) const {
    const int components = grid_.components;
    for (int b = grid_.batches - 1; b >= 0; --b) {  // the last factors are still in the cache
      const ElementFactors<Points, const Pack> factors(n, system.elements[b]);
      const Face& left = system.faces[b];
      const Face right = right_faces(system.faces, b);
      for (int c = 0; c < components; ++c) {
        const Unknowns& x = unknowns_[b * components + c];
        factors.backward({left.penalty * x.from_left(kValue) - left.left * x.from_left(kSlope),
                          left.right * x.from_left(kValue),
                          right.penalty * x.from_right(kValue) + right.right * x.from_right(kSlope),
                          -1.0 * (right.left * x.from_right(kValue))},
                         grid_.active[b], rhs[b] + c * n);
      }
    }
  }

  void add_fluxes(const System& system, FaceField& applied) const {
    const int face_batches = grid_.face_batches;
    const int components = grid_.components;
    const Unknowns* x = unknowns_.data();
    Pack* total = applied.data();
    for (int b = 0; b < face_batches; ++b) {
      const Face face = system.faces[b];
      for (int c = 0; c < components; ++c, ++x) {
        total[c * face_batches + b] += face.penalty * (x->from_left(kValue) - x->left(kValue)) -
                                       face.left * x->from_left(kSlope) - face.right * x->left(kSlope);
      }
    }
  }

  const LineGrid& grid_;
  Blocks blocks_;
  std::deque<System> systems_;
  std::vector<Unknowns> unknowns_;
  Traces traces_;
};

}  // namespace

std::unique_ptr<ImplicitSolver> make_direct_solver(const LineGrid& grid, int block, Blocks blocks) {
  if (block > 1 || grid.material.section) return make_block_solver(grid, block, blocks);
  return std::make_unique<SymmetricSolver>(grid, blocks);
}

}  // namespace coppice::line
