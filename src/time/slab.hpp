#pragma once

#include <span>
#include <utility>
#include <vector>

#include "space/discretization.hpp"
#include "time/collocation.hpp"
#include "time/linearized_systems.hpp"

namespace coppice {

struct ExplicitScheme;

/// The collocation problem F(U) = G of one level over one step, with
///   F_m(U) = 𝓜 (u_m - u_{m-1}) - Δt Σ_j S_mj r(u_j),   m = 1, ..., M.
/// Every list of fields is indexed by the node m, and only `u` and a predictor's right-hand sides use node 0.
///
/// The slab keeps the right-hand sides and the residual until it is told that U has changed.
class Slab {
 public:
  Slab(Discretization& discretization, int nodes)
      : discretization(discretization), linearized(discretization), layout_(discretization.layout()) {
    set_nodes(nodes);
  }

  void set_nodes(int nodes);
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] int nodes() const { return collocation_->count; }
  [[nodiscard]] const Collocation& collocation() const { return *collocation_; }
  [[nodiscard]] double step() const { return step_; }
  /// The substep Δ_m = Δt (τ_m - τ_{m-1}).
  [[nodiscard]] double substep(int m) const { return step_ * collocation_->gap(m); }

  /// Starts a step with G = 0. The values at the nodes are left to a predictor.
  void begin(const Field& initial, double step);
  /// Starts a step as begin() does, but keeps the `linearized` systems. The mesh and the nodes must not have
  /// changed.
  void begin_with_old_factors(const Field& initial, double step);
  /// Starts a step of explicit sweeps from u_0, which is already in place. They use only `u` and the balance.
  void begin_explicit(const ExplicitScheme& scheme, double step);
  /// The explicit sweeps that have taken the current step, or null.
  [[nodiscard]] const ExplicitScheme* explicit_scheme() const { return explicit_scheme_; }
  /// Must be called after writing to `u`. The arguments tell up to which node `convection` and `rate` are
  /// still current.
  void changed(int nodes_with_convection = 0, int nodes_with_rate = 0);
  /// Sets `rate` at one node.
  void evaluate(int m);
  /// Sets `rate` at one node, where `convection` is already current.
  void complete_rate(int m);
  /// Brings `rate` up to date at all nodes.
  void update_rates();
  /// Brings `rate`, `convection` and `residual` = G - F(U) up to date at all nodes.
  void update_residual();
  /// Sets `applied_flux` and `source_weights` to zero.
  void clear_balance();
  /// Starts the balance of a sweep with the quadrature of the current right-hand sides.
  void apply_quadrature();
  /// Whether G may differ from 0.
  [[nodiscard]] bool forced() const { return forced_; }
  /// Sets G = 0.
  void clear_forcing();
  /// Given G = 0 and a current residual, sets G so that the residual becomes what `forcing` holds. G stays 0
  /// outside `where`.
  void force(const std::vector<Mask>& where);
  /// Adds to one entry of G and of the residual. force() must have been called.
  void add_forcing(int m, int slot, int entry, double value);
  /// Sets up the implicit system of node m, as system m - 1, unless that is done. A sweeper calls this right
  /// before the first solve, so that the factors are still in the cache.
  void factor(int m, double step, double lax_wendroff);
  void factor(int m, double lax_wendroff) { factor(m, substep(m), lax_wendroff); }

  /// The collocation polynomial, of degree M, at the fraction τ of the step.
  void interpolate(double tau, Field& result) const;

  /// The fields of the nodes 1 to M.
  static std::span<Field> at_nodes(std::vector<Field>& fields) { return std::span(fields).subspan(1); }

  Discretization& discretization;
  LinearizedSystems linearized;
  std::vector<Field> u;
  std::vector<Rate> convection;  ///< r_c(u_m)
  std::vector<Rate> rate;        ///< r(u_m)
  std::vector<Field> residual;
  std::vector<Field> forcing;  ///< G, the term by which a finer level acts; shaped by whoever fills it

  // The balance of the last update: u_M - u_0 results exactly from these fluxes and sources, whether or not
  // the sweeps have converged.
  FaceField applied_flux;              ///< integrated over the step, with what the reactions made
  std::vector<double> source_weights;  ///< the weights of the sources at the nodes 0 to M

 private:
  const Layout& layout_;
  const Collocation* collocation_ = nullptr;
  const ExplicitScheme* explicit_scheme_ = nullptr;
  double step_ = 0;
  int nodes_with_convection_ = 0;
  int nodes_with_rate_ = 0;
  bool residual_holds_ = false;
  bool forced_ = false;
  /// For each node, the step and the Lax-Wendroff factor with which its system was set up.
  std::vector<std::pair<double, double>> factored_;
};

}  // namespace coppice
