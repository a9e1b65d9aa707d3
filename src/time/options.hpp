#pragma once

namespace coppice {

inline constexpr int kMaxNodes = 16;
/// With more, linearised sweeps diverge on waves that a step just resolves.
inline constexpr int kMostLinearizedNodes = 9;

enum class IntegratorKind { sdc, ars443, tvd_rk3 };
enum class SweeperKind { si1, si2, imex_euler, linearized, imex_ab2 };

}  // namespace coppice
