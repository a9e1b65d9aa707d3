#include "time/imex_lu_sweeper.hpp"

#include "time/node_kernel.hpp"

namespace coppice {
namespace {

/// Backward differences of the fourth order are not stable enough on these nodes to save a sweep.
constexpr int kOrderOfPredictor = 3;
using Weights = std::array<double, kOrderOfPredictor>;

/// The backward difference formula at node m. Weight j belongs to node m - 1 - j, and is 0 if there is no
/// such node.
struct BackwardDifferences {
  double gain = 0;  ///< γ in u_m = Σ history_j u_{m-1-j} + γ Δt u'_m
  Weights history{};
  Weights forecast{};  ///< extrapolates to node m
};

BackwardDifferences backward_differences(const Collocation& nodes, int m) {
  const int order = std::min(m, kOrderOfPredictor);
  const auto ago = [&](int j) { return nodes.bounds[m] - nodes.bounds[m - 1 - j]; };
  double rate = 0;
  for (int j = 0; j < order; ++j) rate += 1 / ago(j);
  BackwardDifferences result{1 / rate};
  for (int j = 0; j < order; ++j) {
    result.forecast[j] = 1;
    for (int k = 0; k < order; ++k) result.forecast[j] *= k == j ? 1 : ago(k) / (ago(k) - ago(j));
    result.history[j] = result.gain * result.forecast[j] / ago(j);
  }
  return result;
}

/// Returns k → Σ weights_j of_node(m - 1 - j)[k]. The weights add up to 1, and a constant stays exact.
template <class OfNode>
auto weighted_past(const Weights& weights, int m, OfNode of_node) {
  std::array<const Pack*, kOrderOfPredictor> past{};
  for (int j = 0; j < kOrderOfPredictor; ++j) past[j] = of_node(std::max(m - 1 - j, 0)).data();
  return [weights, past](int k) {
    Pack sum = past[0][k];
    for (int j = 1; j < kOrderOfPredictor; ++j) sum += weights[j] * (past[j][k] - past[0][k]);
    return sum;
  };
}

}  // namespace

void ImexLuSweeper::predict(Slab& slab) {
  Discretization& discretization = slab.discretization;
  const Layout& layout = slab.layout();
  const int last = slab.nodes();
  std::array<BackwardDifferences, kMaxNodes + 1> rules;
  std::array<double, kMaxNodes + 1> in_end{};  // the fraction of each node's change that reaches u_M
  in_end[last] = 1;
  for (int m = last; m > 0; --m) {
    rules[m] = backward_differences(slab.collocation(), m);
    for (int j = 0; j < std::min(m, kOrderOfPredictor); ++j)
      in_end[m - 1 - j] += in_end[m] * rules[m].history[j];
  }
  slab.clear_balance();
  layout.shape(stage_);
  for (int m = 1; m <= last; ++m) {
    const double substep = rules[m].gain * slab.step();
    discretization.convection(m - 1, slab.u[m - 1], slab.convection[m - 1]);
    const auto u = weighted_past(rules[m].history, m, [&](int j) -> Field& { return slab.u[j]; });
    const auto convection =
        weighted_past(rules[m].forecast, m, [&](int j) -> Field& { return slab.convection[j].values; });
    const auto flux =
        weighted_past(rules[m].forecast, m, [&](int j) -> FaceField& { return slab.convection[j].flux; });
    Pack *guess = slab.u[m].data(), *rate = stage_.values.data();
    for (int b = 0, k = 0; b < layout.active_batches; ++b) {
      const Mask active = layout.active[b];
      for (const int end = k + layout.entries(); k < end; ++k)
        guess[k] = select(active, u(k), guess[k]), rate[k] = convection(k);
    }
    for (int k = 0; k < stage_.flux.size(); ++k) stage_.flux.data()[k] = flux(k);
    discretization.limit(slab.u[m]);
    slab.factor(m, substep, 0);
    discretization.add_implicit(m, slab.u[m], stage_);
    discretization.add_source(m, stage_);
    // The solve adds its fluxes to those of the stage.
    stage_.assign_scaled(substep, stage_);
    discretization.solve(m - 1, stage_.values, stage_.flux);
    slab.applied_flux.add_scaled(in_end[m], stage_.flux);
    slab.source_weights[m] = in_end[m] * substep;
    slab.u[m].add_scaled(1, stage_.values);
    discretization.limit(slab.u[m]);
  }
  slab.changed(last - 1);
}

void ImexLuSweeper::correct(Slab& slab) {
  const int last = slab.nodes();
  const KernelMatrix& d = slab.collocation().triangular;
  slab.update_residual();
  slab.apply_quadrature();
  slab.layout().shape(old_convection_);
  slab.layout().shape(stage_.flux);
  stage_.values.assign(slab.residual[1]);
  for (int m = 1; m <= last; ++m) {
    Field& delta = slab.residual[m];
    stage_.flux.fill(0);
    slab.factor(m, slab.step() * d(m - 1, m - 1), 0);
    slab.discretization.solve(m - 1, delta, stage_.flux);
    slab.applied_flux.add_scaled(d(last - 1, m - 1) / d(m - 1, m - 1), stage_.flux);
    slab.u[m].add_scaled(1, delta);
    slab.discretization.limit(slab.u[m]);
    if (m == last) break;
    std::swap(old_convection_, slab.convection[m]);
    slab.discretization.convection(m, slab.u[m], slab.convection[m]);
    slab.applied_flux.add_scaled(slab.substep(m + 1), slab.convection[m].flux);
    slab.applied_flux.add_scaled(-slab.substep(m + 1), old_convection_.flux);
    carry_forward(slab, m);
  }
  slab.changed(last - 1);
}

/// y_m needs no product with L: it is 𝓜 δ_m less the right-hand side of the solve at node m.
void ImexLuSweeper::carry_forward(Slab& slab, int m) {
  const KernelMatrix& d = slab.collocation().triangular;
  std::array<double, kMaxNodes> weights{};
  for (int j = 0; j < m; ++j) weights[j] = (d(m, j) - d(m - 1, j)) / d(j, j);
  const double substep = slab.substep(m + 1);
  const NodeData<Pack> terms = node_data(Slab::at_nodes(slab.residual));
  Pack* solved_for = stage_.values.data();
  const Pack* fresh = slab.convection[m].values.data();
  const Pack* old = old_convection_.values.data();
  with_size<1, 7>(m, [&](auto done) {
    for_each_entry(slab.layout(), [=](int k, int entry, Mass::OfBatch mass) {
      const Pack change = mass.times(entry, terms[done - 1][k]);
      terms[done - 1][k] = change - solved_for[k];
      Pack sum = terms[done][k] + change + substep * (fresh[k] - old[k]);
      for (int j = 0; j < done; ++j) sum += weights[j] * terms[j][k];
      terms[done][k] = solved_for[k] = sum;
    });
  });
}

}  // namespace coppice
