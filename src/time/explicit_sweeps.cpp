#include "time/explicit_sweeps.hpp"

#include "fields/kernel.hpp"

namespace coppice {
namespace {

/// The most nodes of any rule.
constexpr int kMaxRuleNodes = 5;

/// What a stage does with its fresh rate 𝓜⁻¹ r: result_i = base + Δt Σ_j weight_ij rate_j, where the last
/// rate is the fresh one. Any of the fields may be the same.
class Update {
 public:
  /// `fresh` keeps that rate, unless it is null.
  Update(const Layout& layout, double step, const Field& base, Field* fresh)
      : layout_(layout),
        step_(step),
        base_(base.data()),
        fresh_(fresh != nullptr ? fresh->data() : nullptr) {}

  /// All rates must be added before the first result.
  void add_rate(const Field& field) { rate_[rates_++ - 1] = field.data(); }
  void add_result(Field& field, const double* weights) {
    for (int j = 0; j < rates_; ++j) weights_[results_][j] = step_ * weights[j];
    result_[results_++] = field.data();
  }

  /// The kernel for these numbers of rates and results. It refers to this object.
  [[nodiscard]] RateSink sink() const {
    RateSink kernel;
    const auto choose = [&]<bool Keeps>(auto rates, auto results) {
      kernel = [this, rates, results](int batch, const Pack* r) { apply<Keeps>(rates, results, batch, r); };
    };
    // A stage that keeps its rate has either one rate or one result. The last stage of a sweep has a rate for
    // each node, and most often a result for each but the first.
    if (fresh_ == nullptr) {
      with_size<3, kMaxRuleNodes>(rates_, [&](auto rates) {
        constexpr int kUsual = std::min(decltype(rates)::kCapacity, kMaxRuleNodes) - 1;
        if (results_ == 1) return choose.operator()<false>(rates, Fixed<1>{});
        with_size<kUsual, kUsual>(results_, [&](auto results) { choose.operator()<false>(rates, results); });
      });
    } else if (results_ == 1) {
      with_size<1, kMaxRuleNodes - 2>(rates_,
                                      [&](auto rates) { choose.operator()<true>(rates, Fixed<1>{}); });
    } else {
      with_size<2, kMaxRuleNodes - 1>(results_,
                                      [&](auto results) { choose.operator()<true>(Fixed<1>{}, results); });
    }
    return kernel;
  }

 private:
  template <bool Keeps, class Rates, class Results>
  void apply(Rates rates, Results results, int batch, const Pack* r) const {
    // Unlike members, local copies can stay in registers across the stores.
    std::array<const Pack*, kMaxRuleNodes> in{};
    std::array<Pack*, kMaxRuleNodes> out{};
    std::array<std::array<Pack, kMaxRuleNodes>, kMaxRuleNodes> weights;
    for (int j = 0; j + 1 < rates; ++j) in[j] = rate_[j];
    for (int i = 0; i < results; ++i) {
      out[i] = result_[i];
      for (int j = 0; j < rates; ++j) weights[i][j] = Pack(weights_[i][j]);
    }
    const Pack* base = base_;
    Pack* fresh = fresh_;

    const Mass::OfBatch mass = layout_.mass[batch];
    const int points = layout_.points, components = layout_.components;
    std::ptrdiff_t k = std::ptrdiff_t{batch} * points * components;
    for (int c = 0; c < components; ++c) {
      const Pack* inverse = mass.inverse(c);
#pragma GCC unroll 2
      for (int i = 0; i < points; ++i, ++k) {
        std::array<Pack, kMaxRuleNodes> g;
        for (int j = 0; j + 1 < rates; ++j) g[j] = in[j][k];
        const Pack newest = inverse[i] * *r++;
        const Pack start = base[k];
        if constexpr (Keeps) fresh[k] = newest;
        for (int result = 0; result < results; ++result) {
          Pack sum = xsimd::fma(weights[result][rates - 1], newest, start);
          for (int j = 0; j + 1 < rates; ++j) sum = xsimd::fma(weights[result][j], g[j], sum);
          out[result][k] = sum;
        }
      }
    }
  }

  const Layout& layout_;
  double step_;
  const Pack* base_;
  Pack* fresh_;
  int rates_ = 1;
  int results_ = 0;
  std::array<const Pack*, kMaxRuleNodes> rate_{};
  std::array<Pack*, kMaxRuleNodes> result_{};
  std::array<std::array<double, kMaxRuleNodes>, kMaxRuleNodes> weights_{};
};

Update update_of(const ExplicitScheme& scheme, int s, ExplicitSweeps::Extras extras, Slab& slab) {
  std::vector<Field>& u = slab.u;
  const ExplicitScheme::Stage& stage = scheme.stages[s];
  const int last = scheme.rule.nodes - 1;

  if (0 < stage.node && stage.node < last) {
    Update update(slab.layout(), slab.step(), u[stage.node + 1], &u[stage.node]);
    for (int j = 1; j < stage.node; ++j) update.add_rate(u[j]);
    update.add_result(u[stage.node + 1], stage.update.row(0));
    return update;
  }
  Update update(slab.layout(), slab.step(), u[0], stage.node == 0 ? &u.back() : nullptr);
  for (int j = 0; j < stage.node; ++j) update.add_rate(j == 0 ? u.back() : u[j]);
  const int remaining = scheme.rule.stages() - 1 - s;
  for (int m = 1; m <= last && (remaining > 0 || extras.polynomial); ++m)
    update.add_result(u[m], remaining > 0 ? stage.update.row(m - 1) : scheme.to_radau_nodes.row(m - 1));
  const double* to_end = scheme.stages.back().update.row(0);
  if (remaining == 0) update.add_result(u.back(), to_end);
  if (remaining == last && extras.previous_end != nullptr) update.add_result(*extras.previous_end, to_end);
  return update;
}

}  // namespace

void ExplicitSweeps::advance(Slab& slab, double step, Extras extras, const FrozenValues& frozen) {
  const Layout& layout = slab.layout();
  slab.begin_explicit(scheme_, step);
  layout.shape(flux_);
  if (extras.previous_end != nullptr) layout.shape(*extras.previous_end);
  for (int s = 0; const ExplicitScheme::Stage& stage : scheme_.stages) {
    Field& u = slab.u[stage.node];
    if (s > 0 && frozen) frozen(stage.data_weights, u);
    if (s > 0) slab.discretization.limit_stage(u);
    const Update update = update_of(scheme_, s++, extras, slab);
    const bool counts = stage.weight != 0;
    slab.discretization.evaluate_stage({stage.fraction, stage.data_weights}, u, counts ? &flux_ : nullptr,
                                       update.sink());
    if (!counts) continue;
    slab.applied_flux.add_scaled(step * stage.weight, flux_);
    for (int m = 0; m <= slab.nodes(); ++m)
      slab.source_weights[m] += step * stage.weight * stage.data_weights[m];
  }
  if (frozen) {
    std::vector<double> at_end(slab.nodes() + 1);
    at_end.back() = 1;
    frozen(at_end, slab.u.back());
  }
  slab.discretization.limit(slab.u.back());
}

}  // namespace coppice
