#pragma once

#include <deque>
#include <vector>

#include "space/line/solvers/element_factors.hpp"
#include "space/line/solvers/face_system.hpp"
#include "space/line/solvers/implicit_solver.hpp"

namespace coppice::line {

/// Static condensation: factors the element blocks independently, across the lanes, and couples them through
/// a system for one value and one derivative on each side of a face. B is the block size of the diffusivity.
template <int B>
class DirectSolver final : public ImplicitSolver {
 public:
  DirectSolver(const LineGrid& grid, Blocks blocks) : grid_(grid), blocks_(blocks) {}

  void factor(int index, const Diffusivity& a, double step) override {
    if (index >= std::ssize(systems_)) systems_.resize(index + 1);
    System& system = systems_[index];
    set_face_coefficients(a, step, system.faces);
    system.elements.resize(grid_.batches, ElementFactors<B, Variable<>>::size(grid_.points));
    const bool cyclic = grid_.periodic() && grid_.touches(kLeft) && grid_.touches(kRight);
    system.chain.factor(grid_.face_batches, cyclic, [&](int b) {
      Response response;
      if (b < grid_.batches) dispatch([&](auto n) { factor_batch(n, a, step, b, system, response); });
      return response;
    });
  }

  void solve(int index, Field& b, FaceField& applied) override {
    const int right_hand_sides = grid_.components / B;
    unknowns_.resize(static_cast<std::size_t>(right_hand_sides) * grid_.face_batches);
    const System& system = systems_[index];
    dispatch([&](auto n) { start_elements(n, system, b); });
    system.chain.solve(unknowns_);
    add_fluxes(system, applied);
    dispatch([&](auto n) { finish_elements(n, system, b); });
  }

 private:
  using Block = Small<Pack, B>;
  using Vector = Small<Pack, B, 1>;
  using Chain = FaceSystem<2 * B>;
  using Response = typename Chain::Response;
  using Unknowns = typename Chain::Unknowns;
  using Face = FaceCoefficients<B>;

  struct System {
    Field elements;
    std::vector<Face> faces;  // the left faces of each batch
    Chain chain;
  };

  /// Coupled systems are rare enough for the generic path.
  template <class Kernel>
  void dispatch(Kernel&& kernel) const {
    if constexpr (B == 1) {
      with_points(grid_.points, kernel);
    } else {
      kernel(Variable<>{grid_.points});
    }
  }

  static typename Chain::Vector join(const Vector& value, const Vector& derivative) {
    return Chain::Vector::from([&](int i, int) { return i < B ? value(i) : derivative(i - B); });
  }
  static typename Chain::Block join(const Block& a, const Block& b, const Block& c, const Block& d) {
    return Chain::Block::from(
        [&](int i, int j) { return (i < B ? (j < B ? a : b) : (j < B ? c : d))(i % B, j % B); });
  }
  static Vector value(const typename Chain::Vector& trace) {
    return Vector::from([&](int i, int) { return trace(i); });
  }
  static Vector derivative(const typename Chain::Vector& trace) {
    return Vector::from([&](int i, int) { return trace(B + i); });
  }

  Face right_faces(const std::vector<Face>& faces, int b) const {
    const Face& here = faces[b];
    const Face& next = faces[std::min(b + 1, grid_.face_batches - 1)];
    return {window<1>(here.penalty, next.penalty), window<1>(here.left, next.left),
            window<1>(here.right, next.right)};
  }

  /// At a boundary the outer traces are zero, and the inner ones count twice where a value is held.
  void set_face_coefficients(const Diffusivity& a, double step, std::vector<Face>& faces) {
    traces_.gather(grid_, a.ends, 2);
    faces.resize(grid_.face_batches);
    const double scale = step / grid_.width;
    for (int b = 0; b < grid_.face_batches; ++b) {
      faces[b] = {Block::from([&](int r, int c) { return step * a.penalty[r * B + c][b]; }),
                  Block::from([&](int r, int c) { return scale * traces_.minus[r * B + c][b]; }),
                  Block::from([&](int r, int c) { return scale * traces_.plus[r * B + c][b]; })};
    }
    for (const Side side : kSides) {
      if (!grid_.has_boundary(side)) continue;
      Face& face = faces[grid_.end_face(side) / kLanes];
      const int l = grid_.end_face(side) % kLanes;
      set_lane(side == kLeft ? face.left : face.right, l, Small<double, B>::zero());
      for (int k = 0; k < B * B; ++k) {
        const double weight = a.holds_value[side][k / B] && a.holds_value[side][k % B] ? 2 : 0;
        for (Block* block : {&face.penalty, &face.left, &face.right}) lane(block->entries[k], l) *= weight;
      }
    }
  }

  template <class Points>
  [[gnu::noinline]] void factor_batch(Points n, const Diffusivity& a, double step, int b, System& system,
                                      Response& response) const {
    const Face& left = system.faces[b];
    const Face right = right_faces(system.faces, b);
    const auto s =
        ElementFactors<B, Points>(n, system.elements[b]).factor(grid_, b, a.nodal[b], step, left, right);
    const auto part = [&](int i, int j) { return join(s[i][j], s[i][j + 1], s[i + 1][j], s[i + 1][j + 1]); };
    const auto from_left = join(left.penalty, -1.0 * left.left, left.right, Block::zero());
    const auto from_right = join(right.penalty, right.right, -1.0 * right.left, Block::zero());

    const Mask coupled = blocks_ == Blocks::all ? grid_.active[b] : Mask(false);
    const auto passing = keep(~grid_.exists[b], Chain::Block::identity());
    response.a = keep(coupled, part(0, 0) * from_left);
    response.b = select(coupled, part(0, 2) * from_right, passing);
    response.c = select(coupled, part(2, 0) * from_left, passing);
    response.d = keep(coupled, part(2, 2) * from_right);
  }

  template <class Points>
  [[gnu::noinline]] void start_elements(Points n, const System& system, Field& rhs) {
    const int face_batches = grid_.face_batches;
    const int right_hand_sides = grid_.components / B;
    Unknowns* unknowns = unknowns_.data();
    for (int k = 0; k < right_hand_sides; ++k) {
      Unknowns& beyond = unknowns[(face_batches - 1) * right_hand_sides + k];
      beyond.y_left = beyond.y_right = Chain::Vector::zero();
    }
    for (int b = 0; b < grid_.batches; ++b) {
      const ElementFactors<B, Points, const Pack> factors(n, system.elements[b]);
      const Mask coupled = blocks_ == Blocks::all ? grid_.active[b] : Mask(false);
      for (int k = 0; k < right_hand_sides; ++k) {
        const auto traces = factors.forward(rhs[b] + k * n);
        unknowns[b * right_hand_sides + k].y_left = keep(coupled, join(traces[0], traces[1]));
        unknowns[b * right_hand_sides + k].y_right = keep(coupled, join(traces[2], traces[3]));
      }
    }
  }

  template <class Points>
  [[gnu::noinline]] void finish_elements(Points n, const System& system, Field& rhs) const {
    const int right_hand_sides = grid_.components / B;
    for (int b = grid_.batches - 1; b >= 0; --b) {  // the last factors are still in the cache
      const ElementFactors<B, Points, const Pack> factors(n, system.elements[b]);
      const Face& left = system.faces[b];
      const Face right = right_faces(system.faces, b);
      for (int k = 0; k < right_hand_sides; ++k) {
        const Unknowns& x = unknowns_[b * right_hand_sides + k];
        factors.backward({left.penalty * value(x.from_left) - left.left * derivative(x.from_left),
                          left.right * value(x.from_left),
                          right.penalty * value(x.from_right) + right.right * derivative(x.from_right),
                          -1.0 * (right.left * value(x.from_right))},
                         grid_.active[b], rhs[b] + k * n);
      }
    }
  }

  void add_fluxes(const System& system, FaceField& applied) const {
    const int face_batches = grid_.face_batches;
    const int right_hand_sides = grid_.components / B;
    const Unknowns* x = unknowns_.data();
    Pack* total = applied.data();
    for (int b = 0; b < face_batches; ++b) {
      const Face face = system.faces[b];
      for (int k = 0; k < right_hand_sides; ++k, ++x) {
        const Vector flux = face.penalty * (value(x->from_left) - value(x->left)) -
                            face.left * derivative(x->from_left) - face.right * derivative(x->left);
        for (int c = 0; c < B; ++c) total[(k + c) * face_batches + b] += flux(c);
      }
    }
  }

  const LineGrid& grid_;
  Blocks blocks_;
  std::deque<System> systems_;
  std::vector<Unknowns> unknowns_;
  Traces traces_;
};

/// The solver for a block size from 2 to kMaxCoupledComponents.
std::unique_ptr<ImplicitSolver> make_coupled_direct_solver(const LineGrid& grid, int block, Blocks blocks);

}  // namespace coppice::line
