#pragma once

namespace coppice {

inline constexpr int kMaxNodes = 16;
/// With more, linearised sweeps diverge on waves that a step just resolves.
inline constexpr int kMaxLinearizedNodes = 9;

enum class IntegratorKind { sdc, ars443, tvd_rk3 };
enum class SweeperKind { si1, si2, imex_euler, linearized, imex_ab2, imex_lu };

/// Whether a sweeper leaves the convection explicit, and has no Lax-Wendroff term to steady it.
constexpr bool is_imex(SweeperKind kind) {
  return kind == SweeperKind::imex_euler || kind == SweeperKind::imex_ab2 || kind == SweeperKind::imex_lu;
}

}  // namespace coppice
