#include "physics/formulas/formula_law.hpp"

#include <cmath>
#include <numbers>

#include "fields/lanes.hpp"
#include "formula/derivative.hpp"

namespace coppice {
namespace {

using formula::Term;

/// The properties of a flux are tried on this many states between 0 and 1, spread by the golden ratio.
constexpr int kTrials = 8;
/// Two ways to write the same flux agree to this relative tolerance.
constexpr double kRoundingOfTrials = 1e-10;

using Trials = std::array<Pack, kTrials * kMaxComponents>;

/// The trial states, after each variable has been multiplied by `factor(c)`.
template <class Factor>
Trials trial_states(Factor factor) {
  Trials u;
  for (int k = 0; k < std::ssize(u); ++k)
    u[k] = Pack(factor(k / kTrials) * std::fmod((k + 1) * std::numbers::phi, 1));
  return u;
}

/// A two-point flux also takes the `other` states.
Trials flux_of_trials(const StateProgram& flux, const Trials& u, const Trials& other) {
  std::array<Pack, kTrials> x;
  for (int i = 0; i < kTrials; ++i) x[i] = Pack((i + 0.5) / kTrials);
  Trials f;
  f.fill(Pack(0));
  flux(kTrials, u.data(), {x.data(), 1, x.data(), x.data(), x.data(), {x.data(), x.data(), x.data()}},
       f.data(), other.data());
  return f;
}

template <class Factor>
Trials try_flux(const StateProgram& flux, Factor factor) {
  const Trials u = trial_states(factor);
  return flux_of_trials(flux, u, u);
}

/// Whether the second fluxes equal the first, wherever those are finite.
bool agree(const Trials& first, const Trials& second) {
  return std::ranges::equal(first, second, [](const Pack& a, const Pack& b) {
    const double f = lane(a, 0);
    return !std::isfinite(f) || std::abs(f - lane(b, 0)) <= kRoundingOfTrials * std::abs(f);
  });
}

/// Finds the variables whose sign a wall reverses. Reversing them must leave their own fluxes unchanged, and
/// reverse the fluxes of all other variables. If several sets would do, the one that leaves the earliest
/// variables alone is taken, as for a pressure before a velocity.
std::vector<int> find_reflected(const LawFormulas& law, const StateProgram& flux) {
  const int size = law.size();
  const Trials plain = try_flux(flux, [](int) { return 1; });
  for (unsigned set = 1; set < 1U << size; ++set) {
    const auto sign = [&](int c) { return c < size && (set >> (size - 1 - c) & 1U) != 0 ? -1 : 1; };
    const Trials mirrored = try_flux(flux, sign);
    std::vector<int> reflected;
    bool fits = true;
    bool keeps_one = false;
    for (int c = 0; c < size; ++c) {
      if (sign(c) < 0) reflected.push_back(c);
      keeps_one = keeps_one || (sign(c) > 0 && law.has_flux(c));
      fits = fits && (sign(c) > 0 || law.has_flux(c));
      for (int k = c * kTrials; k < (c + 1) * kTrials; ++k) {
        const double f = lane(plain[k], 0);
        fits = fits && (!std::isfinite(f) ||
                        std::abs(f + sign(c) * lane(mirrored[k], 0)) <= kRoundingOfTrials * std::abs(f));
      }
    }
    if (fits && keeps_one) return reflected;
  }
  return {};
}

/// Whether the flux divides by a variable, such as a depth or a density, which must then stay clear of 0.
bool must_not_vanish(const StateProgram& flux, int variable) {
  const Trials plain = try_flux(flux, [](int) { return 1; });
  const Trials without = try_flux(flux, [&](int c) { return c == variable ? 0 : 1; });
  for (std::size_t k = 0; k < plain.size(); ++k) {
    if (std::isfinite(lane(plain[k], 0)) && !std::isfinite(lane(without[k], 0))) return true;
  }
  return false;
}

void describe_diffusion(const LawFormulas& law, EquationTraits& traits) {
  const int size = law.size();
  bool shared = law.graph.value(law.diffusion[0]).has_value();
  for (int k = 0; k < size * size; ++k)
    shared = shared &&
             (k % (size + 1) == 0 ? law.diffusion[k] == law.diffusion[0] : law.is_zero(law.diffusion[k]));
  traits.viscosity = shared ? law.graph.value(law.diffusion[0]).value_or(0) : 0;
  traits.has_diffusion_matrix = !shared;
  traits.linear_diffusion = (law.graph.variables(law.diffusion) & kOfState) == 0;
  traits.diffuses_apart = true;
}

/// The entries of the Jacobian of a flux, row by row.
std::vector<Term> slopes_of(const std::vector<Term>& fluxes, formula::Graph& graph) {
  std::vector<Term> slopes;
  for (const Term flux : fluxes) {
    for (int c = 0; c < std::ssize(fluxes); ++c)
      slopes.push_back(derivative(graph, flux, conserved_variable(c)));
  }
  return slopes;
}

void describe_waves(const LawFormulas& law, EquationTraits& traits) {
  formula::Graph graph = law.graph;
  traits.linear = std::ranges::all_of(law.fluxes, [&](const std::vector<Term>& flux) {
    const std::vector<Term> slopes = slopes_of(flux, graph);
    return (graph.variables(slopes) & kOfState) == 0;
  });
  const int size = law.size();
  traits.has_flux = false;
  traits.jumps = Jumps::smoothed;
  for (int c = size - 1; c >= 0; --c) {
    traits.has_flux = traits.has_flux || law.moves(c);
    if (!law.moves(c) || law.diffuses(c)) continue;
    traits.jumps = Jumps::carried;
    traits.shock_sensor = c;
  }
}

EquationTraits describe(const LawFormulas& law) {
  EquationTraits traits{.conserved = law.names,
                        .primitive = law.names,
                        .positive = {},
                        .reflected = find_reflected(law, {law.graph, law.flux()}),
                        .advective = law.advective,
                        .has_normal_flux = law.axis == 0 && law.fluxes.size() > 1,
                        .has_two_point_flux = !law.two_point_fluxes.empty(),
                        .has_jacobian = true};
  for (const int c : law.positive) {
    const bool divides = std::ranges::any_of(
        law.fluxes, [&](const std::vector<Term>& flux) { return must_not_vanish({law.graph, flux}, c); });
    (divides ? traits.positive : traits.non_negative).push_back(c);
  }
  describe_diffusion(law, traits);
  describe_waves(law, traits);
  // The momentum of a standing shock does not jump, but a depth does.
  if (!traits.positive.empty()) traits.shock_sensor = traits.positive[0];
  const formula::VariableSet used = law.graph.variables(law.all_fluxes()) |
                                    law.graph.variables(law.diffusion) | law.graph.variables(law.capacity);
  traits.uses_coordinates = (used & kOfCoordinates) != 0;
  traits.uses_time = (used & kOfTime) != 0;
  return traits;
}

std::shared_ptr<FormulaLaw> make_along(int axis, LawFormulas formulas) {
  formulas.axis = axis;
  const std::vector<Term> slopes = slopes_of(formulas.flux(), formulas.graph);
  return formulas.size() == 1 ? make_scalar_law(formulas, slopes[0]) : make_system_law(formulas, slopes);
}

/// The law of a single flux, which is the sum of the fluxes along the axes times the coordinates of a normal.
LawFormulas along_normal(LawFormulas law) {
  std::vector<Term> sums(law.size(), law.graph.constant(0));
  for (int axis = 0; axis < std::ssize(law.fluxes); ++axis) {
    for (int c = 0; c < law.size(); ++c) {
      if (law.is_zero(law.fluxes[axis][c])) continue;
      const Term part = law.graph.apply(formula::Operation::multiply,
                                        law.graph.variable(normal_variable(axis)), law.fluxes[axis][c]);
      sums[c] = law.graph.apply(formula::Operation::add, sums[c], part);
    }
  }
  law.fluxes = {sums};
  law.two_point_fluxes.clear();
  return law;
}

}  // namespace

FormulaLaw::FormulaLaw(const LawFormulas& law, const std::vector<Term>& slopes)
    : Equation(describe(law)),
      axis_(law.axis),
      flux_(law.graph, law.flux()),
      two_point_flux_(law.graph,
                      traits().has_two_point_flux ? law.two_point_fluxes[law.axis] : std::vector<Term>{}),
      slopes_(law.graph, slopes),
      diffusion_(law.graph, law.diffusion) {}

/// One run of the formulas takes all pairs of nodes on a line.
void FormulaLaw::add_flux_differences(const PointVectors& normals, const NodeLines& lines, const Pack* w,
                                      const Pack& factor, Pack* r) const {
  const int n = lines.n, pairs = n * (n - 1) / 2, size = components() * pairs, points = n * lines.count;
  thread_local std::vector<Pack> scratch;
  scratch.resize(std::size_t{3} * size);
  Pack *own = scratch.data(), *other = own + size, *f = other + size;
  for (int line = 0; line < lines.count; ++line) {
    const auto for_each_pair = [&](auto visit) {
      for (int c = 0, pair = 0; c < components(); ++c) {
        const int first = c * points + lines.first[line];
        for (int i = 0; i < n; ++i) {
          for (int j = i + 1; j < n; ++j)
            visit(pair++, first + i * lines.stride, first + j * lines.stride, lines.skew[i * n + j]);
        }
      }
    };
    for_each_pair([&](int pair, int i, int j, double /*skew*/) { own[pair] = w[i], other[pair] = w[j]; });
    two_point_flux_(pairs, own, {}, f, other);
    const Pack weight = factor * lines.weights[line];
    for_each_pair([&](int pair, int i, int j, double skew) {
      Pack term = skew * weight * f[pair];
      if (const Pack* along = normals[axis_]; along != nullptr)
        term *= 0.5 * (along[i % points] + along[j % points]);
      r[i] += term, r[j] -= term;
    });
  }
}

TwoPointFault try_two_point_flux(const formula::Graph& graph, const std::vector<Term>& flux,
                                 const std::vector<Term>& two_point_flux) {
  const StateProgram of_one(graph, flux), of_two(graph, two_point_flux);
  const Trials u = trial_states([](int) { return 1; });
  Trials other;
  std::ranges::reverse_copy(u, other.begin());
  if (!agree(flux_of_trials(of_one, u, u), flux_of_trials(of_two, u, u))) return TwoPointFault::inconsistent;
  return agree(flux_of_trials(of_two, u, other), flux_of_trials(of_two, other, u))
             ? TwoPointFault::none
             : TwoPointFault::asymmetric;
}

std::shared_ptr<const Equation> make_formula_law(const LawFormulas& formulas) {
  const std::shared_ptr<FormulaLaw> law = make_along(0, formulas);
  if (law->traits().has_normal_flux) law->set_oblique(make_along(0, along_normal(formulas)));
  for (int axis = 1; axis < std::ssize(formulas.fluxes); ++axis) law->add_axis(make_along(axis, formulas));
  return law;
}

}  // namespace coppice
