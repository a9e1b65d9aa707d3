#include <array>

#include "fields/lanes.hpp"
#include "physics/formulas/formula_law.hpp"
#include "physics/formulas/speed_bounds.hpp"

namespace coppice {
namespace {

using formula::Term;

Term extreme_of(formula::Graph& graph, formula::Operation operation, const std::vector<Term>& terms) {
  Term result = terms[0];
  for (const Term term : terms) result = term == result ? result : graph.apply(operation, result, term);
  return result;
}

/// The terms that a face needs from each of its sides, in the order of SystemLaw::Part.
std::vector<Term> terms_of_side(const LawFormulas& law, const SpeedBounds& bounds) {
  std::vector<Term> terms;
  for (const auto* part : {&law.flux(), &bounds.slowest, &bounds.fastest, &law.capacity})
    terms.insert(terms.end(), part->begin(), part->end());
  return terms;
}

class SystemLaw final : public FormulaLaw {
 public:
  SystemLaw(const LawFormulas& law, const std::vector<Term>& slopes, const SpeedBounds& bounds, Term slowest,
            Term fastest)
      : FormulaLaw(law, slopes),
        side_(law.graph, terms_of_side(law, bounds)),
        speeds_(law.graph, {slowest, fastest}),
        flux_varies_((law.graph.variables(law.flux()) & kOfCoordinates) != 0) {
    for (int c = 0; c < law.size(); ++c) {
      moves_[c] = law.has_flux(c);
      diffuses_[c] = law.diffuses(c);
    }
  }

  /// The flux of Harten, Lax and van Leer, with each variable's own bounds on the speeds.
  void face_flux(int n, const Pack* left, const Pack* right, const FacePoints& at, Pack* f) const override {
    thread_local std::vector<Pack> scratch;
    const int size = components();
    scratch.resize(static_cast<std::size_t>(2 * kParts) * size * n);
    const Side l{scratch.data(), size * n};
    const Side r{scratch.data() + kParts * size * n, size * n};
    side_(n, left, at.left, l.values);
    side_(n, right, at.right, r.values);
    for (int k = 0; k < size * n; ++k) {
      const Pack slow = min(min(l(kSlowest, k), r(kSlowest, k)), Pack(0));
      const Pack fast = max(max(l(kFastest, k), r(kFastest, k)), Pack(0));
      const Pack fraction = select(fast > slow, fast / (fast - slow), Pack(0.5));
      // With more than the smaller capacity, the dissipation would be stiffer on that side than its waves.
      const Pack jump = min(l(kCapacity, k), r(kCapacity, k)) * (right[k] - left[k]);
      f[k] = moves_[k / n] ? r(kFlux, k) + fraction * (l(kFlux, k) - r(kFlux, k) + slow * jump) : Pack(0);
    }
    for (int i = 0; flux_varies_ && i < n; ++i) {
      if (xsimd::any(at.is_interface(i))) correct_at_interfaces(n, i, left, right, at, {l, r}, f);
    }
  }

  void speeds(int n, const Pack* u, PointPacks at, Pack* slowest, Pack* fastest) const override {
    thread_local std::vector<Pack> both;
    both.resize(static_cast<std::size_t>(2) * n);
    speeds_(n, u, at, both.data());
    // A speed that is not finite, as that of a square root at 0, counts as 0: no wave starts there.
    for (int i = 0; i < n; ++i) {
      slowest[i] = keep(xsimd::isfinite(both[i]), both[i]);
      fastest[i] = keep(xsimd::isfinite(both[n + i]), both[n + i]);
    }
  }

 private:
  enum Part : int { kFlux, kSlowest, kFastest, kCapacity, kParts };
  struct Side {
    Pack* values;
    int stride;

    [[nodiscard]] const Pack& operator()(Part part, int k) const { return values[part * stride + k]; }
  };

  /// Where the flux changes with the material, the state jumps so that the flux does not. So the dissipation
  /// there acts on the jump of the flux: it is that of Lax and Wendroff, scaled to upwind the fastest wave.
  /// A variable that diffuses is continuous, and takes the mean of its fluxes as it does for the diffusion.
  void correct_at_interfaces(int n, int i, const Pack* left, const Pack* right, const FacePoints& at,
                             const std::array<Side, 2>& sides, Pack* f) const {
    const int size = components();
    State<kMaxComponents> dissipation;
    dissipation.fill(Pack(0));
    for (int s = 0; s < 2; ++s) {
      const Side& side = sides[s];
      State<kMaxComponents> u;
      std::array<Pack, kMaxComponents * kMaxComponents> a;
      for (int c = 0; c < size; ++c) u[c] = (s == 0 ? left : right)[c * n + i];
      jacobian(1, u.data(), (s == 0 ? at.left : at.right).from(i), a.data());
      for (int k = 0; k < size * size; ++k) {
        const int column = k % size * n + i;
        const int row = k / size * n + i;
        const Pack speed = max(-side(kSlowest, row), side(kFastest, row));
        dissipation[k / size] += keep(speed > Pack(0), a[k] / (speed * side(kCapacity, column))) *
                                 (sides[1](kFlux, column) - sides[0](kFlux, column));
      }
    }

    const Mask interface = at.is_interface(i);
    for (int c = 0, k = i; c < size; ++c, k += n)
      f[k] = select(
          interface,
          0.5 * (sides[0](kFlux, k) + sides[1](kFlux, k)) - (diffuses_[c] ? 0 : 0.25) * dissipation[c], f[k]);
  }

  StateProgram side_;
  StateProgram speeds_;
  std::array<bool, kMaxComponents> moves_{};
  std::array<bool, kMaxComponents> diffuses_{};
  bool flux_varies_;  // the flux depends on the coordinates
};

}  // namespace

std::shared_ptr<FormulaLaw> make_system_law(LawFormulas& law, const std::vector<Term>& slopes) {
  const SpeedBounds bounds = bound_speeds(law, slopes);
  const Term slowest = extreme_of(law.graph, formula::Operation::min, bounds.slowest);
  const Term fastest = extreme_of(law.graph, formula::Operation::max, bounds.fastest);
  return std::make_shared<SystemLaw>(law, slopes, bounds, slowest, fastest);
}

}  // namespace coppice
