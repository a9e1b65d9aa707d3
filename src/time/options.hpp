#pragma once

namespace coppice {

inline constexpr int kMaxNodes = 16;
/// With more nodes than this, linearised sweeps diverge on waves that a step just resolves.
inline constexpr int kMaxLinearizedNodes = 9;

enum class IntegratorKind { sdc, ars443, tvd_rk3 };
enum class SweeperKind { si1, si2, imex_euler, linearized, imex_ab2, imex_lu, explicit_lobatto };

/// The properties of a sweeper that the rest of the solver needs. It asks for these, and not for the
/// sweeper's name.
struct SweeperTraits {
  /// All terms are explicit, and an ExplicitRule gives the sweeps. No V-cycle can use them.
  bool is_explicit = false;
  /// The convection is explicit, and no Lax-Wendroff term stabilises it.
  bool is_imex = false;
  /// Each sweep solves with the Jacobian of all terms, so that no wave bounds the step.
  bool takes_jacobian = false;
  /// The implicit weights remove the errors of stiff modes in a few sweeps, as those of Weiser's LU trick do.
  bool damps_stiff_errors = false;
  /// Viscosity lets the sweeper take longer steps than the waves alone would allow, the more so with more
  /// nodes.
  bool is_stabilized_by_viscosity = false;
  /// The predictor is so close to the collocation solution that one sweep suffices at a shock, and that the
  /// first sweep already shows whether the iteration converges.
  bool first_sweep_suffices = false;
  /// The predictor of a fine level gains little from a sweep on its parent.
  bool predictor_stands_alone = false;
};

constexpr SweeperTraits traits_of(SweeperKind kind) {
  switch (kind) {
    case SweeperKind::imex_euler:
      return {.is_imex = true};
    case SweeperKind::imex_ab2:
      return {.is_imex = true, .first_sweep_suffices = true};
    case SweeperKind::imex_lu:
      return {.is_imex = true,
              .damps_stiff_errors = true,
              .is_stabilized_by_viscosity = true,
              .predictor_stands_alone = true};
    case SweeperKind::linearized:
      return {.takes_jacobian = true, .damps_stiff_errors = true};
    case SweeperKind::explicit_lobatto:
      return {.is_explicit = true};
    case SweeperKind::si1:
    case SweeperKind::si2:
      break;
  }
  return {};
}

}  // namespace coppice
