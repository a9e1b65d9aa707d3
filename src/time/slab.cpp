#include "time/slab.hpp"

#include "time/node_kernel.hpp"

namespace coppice {
namespace {

template <bool Forced, class Nodes>
[[gnu::noinline, gnu::flatten]] void assemble_residual(Nodes nodes, Slab& slab) {
  const Layout& layout = slab.layout();
  const double* weights = slab.collocation().node_to_node.row(0);
  const double step = slab.step();
  const NodeData<Pack> u = node_data(slab.u);
  const NodeData<Pack> forcing = Forced ? node_data(Slab::at_nodes(slab.forcing)) : NodeData<Pack>{};
  const NodeData<Pack> residual = node_data(Slab::at_nodes(slab.residual));
  const NodeData<Pack> rate = rate_data(slab.rate, nodes);

  for_each_entry(layout, [&](int k, int entry, Mass::OfBatch mass) {
    PointValues<Nodes> r;
    for (int j = 0; j < nodes; ++j) r[j] = step * rate[j][k];
    Pack previous = u[0][k];
    for (int m = 1; m <= nodes; ++m) {
      const Pack current = u[m][k];
      Pack value = dot(weights + (m - 1) * nodes, r.data(), nodes) - mass.times(entry, current - previous);
      if constexpr (Forced) value += forcing[m - 1][k];
      residual[m - 1][k] = value;
      previous = current;
    }
  });
}

}  // namespace

void Slab::set_nodes(int nodes) {
  collocation_ = &radau_collocation(nodes);
  linearized.clear();
  for (auto* fields : {&u, &residual, &forcing}) fields->resize(nodes + 1);
  for (auto* rates : {&convection, &rate}) rates->resize(nodes + 1);
  source_weights.resize(nodes + 1);
}

void Slab::begin(const Field& initial, double step) {
  linearized.clear();
  begin_with_old_factors(initial, step);
}

void Slab::begin_with_old_factors(const Field& initial, double step) {
  explicit_scheme_ = nullptr;
  step_ = step;
  u[0].assign(initial);
  layout_.shape(convection[0]);
  for (int m = 1; m <= nodes(); ++m) {
    layout_.shape(u[m]);
    layout_.shape_active(residual[m]);
    layout_.shape(convection[m]);
  }
  layout_.shape(applied_flux);
  forced_ = false;
  factored_.assign(nodes() + 1, {-1, 0});
  changed();
}

void Slab::begin_explicit(const ExplicitScheme& scheme, double step) {
  linearized.clear();
  explicit_scheme_ = &scheme;
  step_ = step;
  for (Field& field : at_nodes(u)) layout_.shape(field);
  layout_.shape(applied_flux);
  clear_balance();
  forced_ = false;
}

void Slab::changed(int nodes_with_convection, int nodes_with_rate) {
  nodes_with_rate_ = nodes_with_rate;
  nodes_with_convection_ = nodes_with_convection;
  residual_holds_ = false;
}

void Slab::evaluate(int m) {
  layout_.shape(rate[m]);
  discretization.convection(m, u[m], rate[m]);
  discretization.add_diffusion(m, u[m], rate[m]);
  discretization.add_source(m, rate[m]);
}

void Slab::complete_rate(int m) {
  rate[m].assign(convection[m]);
  discretization.add_diffusion(m, u[m], rate[m]);
  discretization.add_source(m, rate[m]);
}

void Slab::update_rates() {
  for (int m = nodes_with_rate_ + 1; m <= nodes(); ++m) evaluate(m);
  nodes_with_rate_ = nodes();
}

void Slab::update_residual() {
  if (residual_holds_) return;
  for (int m = 1; m <= nodes(); ++m) {
    if (m > nodes_with_convection_) discretization.convection(m, u[m], convection[m]);
    if (m > nodes_with_rate_) complete_rate(m);
  }
  nodes_with_convection_ = nodes_with_rate_ = nodes();
  with_size<2, 9>(nodes(), [&](auto count) {
    if (forced_) {
      assemble_residual<true>(count, *this);
    } else {
      assemble_residual<false>(count, *this);
    }
  });
  residual_holds_ = true;
}

void Slab::clear_balance() {
  applied_flux.fill(0);
  std::fill(source_weights.begin(), source_weights.end(), 0);
}

void Slab::apply_quadrature() {
  clear_balance();
  for (int m = 1; m <= nodes(); ++m) {
    source_weights[m] = step_ * collocation_->weights[m - 1];
    applied_flux.add_scaled(source_weights[m], rate[m].flux);
  }
}

void Slab::clear_forcing() {
  residual_holds_ = residual_holds_ && !forced_;
  forced_ = false;
}

void Slab::force(const std::vector<Mask>& where) {
  const int entries = layout_.entries();
  for (int m = 1; m <= nodes(); ++m) {
    Pack* g = forcing[m].data();
    Pack* r = residual[m].data();
    for (const Mask mask : std::span(where).first(layout_.active_batches)) {
      for (int k = 0; k < entries; ++k, ++g, ++r) {
        const Pack wanted = select(mask, *g, *r);
        *g = keep(mask, wanted - *r);
        *r = wanted;
      }
    }
  }
  forced_ = true;
}

void Slab::add_forcing(int m, int slot, int entry, double value) {
  forcing[m].at(slot, entry) += value;
  residual[m].at(slot, entry) += value;
}

void Slab::factor(int m, double step, double lax_wendroff) {
  if (factored_[m] == std::pair(step, lax_wendroff)) return;
  discretization.precondition(m - 1, step, lax_wendroff);
  factored_[m] = {step, lax_wendroff};
}

void Slab::interpolate(double tau, Field& result) const {
  const auto weights = collocation_->weights_at(tau);
  result.assign_scaled(weights[0], u[0]);
  for (int m = 1; m <= nodes(); ++m) result.add_scaled(weights[m], u[m]);
}

}  // namespace coppice
