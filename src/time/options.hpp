#pragma once

namespace coppice {

inline constexpr int kMaxNodes = 16;
/// With more, linearised sweeps diverge on waves that a step just resolves.
inline constexpr int kMaxLinearizedNodes = 9;

enum class IntegratorKind { sdc, ars443, tvd_rk3 };
enum class SweeperKind { si1, si2, imex_euler, linearized, imex_ab2, imex_lu };

/// What the rest of the solver needs to know of a sweeper. It asks for these, and not for the sweeper's name.
struct SweeperTraits {
  /// The convection is explicit, and no Lax-Wendroff term steadies it.
  bool is_imex = false;
  /// Each sweep solves with the Jacobian of all terms, so that no wave bounds the step.
  bool takes_jacobian = false;
  /// Its implicit weights remove the errors of stiff modes in a few sweeps, as those of Weiser's LU trick do.
  bool damps_stiff_errors = false;
  /// Viscosity lets it take longer steps than the waves alone would, and more nodes let it go further.
  bool is_steadied_by_viscosity = false;
  /// The predictor is so close to the collocation that one sweep suffices at a shock, and shows if sweeps
  /// converge.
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
              .is_steadied_by_viscosity = true,
              .predictor_stands_alone = true};
    case SweeperKind::linearized:
      return {.takes_jacobian = true, .damps_stiff_errors = true};
    case SweeperKind::si1:
    case SweeperKind::si2:
      break;
  }
  return {};
}

}  // namespace coppice
