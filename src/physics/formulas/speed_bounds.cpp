#include "physics/formulas/speed_bounds.hpp"

#include <array>
#include <utility>

#include "coppice/detail/equation_interface.hpp"

namespace coppice {
namespace {

using Op = formula::Operation;
using formula::Term;
using Relation = std::array<std::array<bool, kMaxComponents>, kMaxComponents>;

/// Entry (r, c) tells whether the flux of variable r depends on variable c, directly or through others. The
/// diagonal is true.
Relation dependence(const LawFormulas& law, const std::vector<Term>& slopes) {
  const int size = law.size();
  Relation depends{};
  for (int k = 0; k < size * size; ++k)
    depends[k / size][k % size] = k % (size + 1) == 0 || !law.is_zero(slopes[k]);
  for (int via = 0; via < size; ++via) {
    for (int k = 0; k < size * size; ++k)
      depends[k / size][k % size] |= depends[k / size][via] && depends[via][k % size];
  }
  return depends;
}

/// The m real eigenvalues of a matrix lie within √(m - 1) standard deviations of their mean (Wolkowicz and
/// Styan, 1980). Both follow from traces, and so do not depend on the units of the variables.
std::pair<Term, Term> bounds_of_block(LawFormulas& law, const std::vector<Term>& slopes,
                                      const std::vector<int>& block) {
  formula::Graph& graph = law.graph;
  const auto entry = [&](int r, int c) {
    return graph.apply(Op::divide, slopes[r * law.size() + c], law.capacity[r]);
  };
  if (block.size() == 1) return {entry(block[0], block[0]), entry(block[0], block[0])};
  const auto count = static_cast<double>(block.size());
  Term trace = graph.constant(0);
  for (const int r : block) trace = graph.apply(Op::add, trace, entry(r, r));
  const Term mean = graph.apply(Op::multiply, trace, graph.constant(1 / count));
  const auto centred = [&](int r, int c) {
    return r == c ? graph.apply(Op::subtract, entry(r, c), mean) : entry(r, c);
  };
  Term squares = graph.constant(0);
  for (const int r : block) {
    for (const int c : block)
      squares = graph.apply(Op::add, squares, graph.apply(Op::chain, centred(r, c), centred(c, r)));
  }
  const Term radius = graph.apply(
      Op::sqrt, graph.apply(Op::multiply, graph.apply(Op::abs, squares), graph.constant(1 - 1 / count)));
  return {graph.apply(Op::subtract, mean, radius), graph.apply(Op::add, mean, radius)};
}

}  // namespace

SpeedBounds bound_speeds(LawFormulas& law, const std::vector<Term>& slopes) {
  const Relation depends = dependence(law, slopes);
  SpeedBounds own;
  for (int r = 0; r < law.size(); ++r) {
    std::vector<int> block;
    for (int c = 0; c < law.size(); ++c) {
      if (depends[r][c] && depends[c][r]) block.push_back(c);
    }
    const auto [slowest, fastest] = bounds_of_block(law, slopes, block);
    own.slowest.push_back(slowest);
    own.fastest.push_back(fastest);
  }
  // Variables that act on each other in either direction share their bounds, so that a tracer of constant
  // concentration keeps it.
  SpeedBounds all = own;
  for (int r = 0; r < law.size(); ++r) {
    for (int c = 0; c < law.size(); ++c) {
      if (!(depends[r][c] || depends[c][r]) || own.slowest[c] == own.slowest[r]) continue;
      all.slowest[r] = law.graph.apply(Op::min, all.slowest[r], own.slowest[c]);
      all.fastest[r] = law.graph.apply(Op::max, all.fastest[r], own.fastest[c]);
    }
  }
  return all;
}

}  // namespace coppice
