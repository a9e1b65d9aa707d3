#include "estimators/explicit_error.hpp"

#include <cmath>

namespace coppice {
namespace {

/// Beyond this angle the leading powers of z no longer describe a step.
constexpr double kMaxAngle = 2;
/// Higher derivatives come from shorter waves, which turn faster. For a Gaussian or a front, the ratio of two
/// successive derivatives rises by up to this factor over two orders.
constexpr double kRiseOfAngle = 1.5;
/// Keeps the quotients finite where the solution does not change.
constexpr double kTinyNorm = 1e-150;

}  // namespace

/// Each norm gives a derivative Δt^k |∂^k u|, which is z^k times the amplitude. The Legendre mode k on [0, 1]
/// is about k! / (2k)! times that derivative.
ExplicitError::ExplicitError(const ExplicitScheme& scheme, const Pack& correction, const Pack& lower_mode,
                             const Pack& mode) {
  const int order = scheme.rule.order();
  const int k = mode_of(scheme.rule);
  const auto derivative = [](int degree, const Pack& size) {
    return size * (std::tgamma(2 * degree + 1) / std::tgamma(degree + 1)) + kTinyNorm;
  };
  Pack extrapolated = derivative(k, mode);
  angle = min(kRiseOfAngle * extrapolated / derivative(k - 1, lower_mode), Pack(kMaxAngle));
  for (int degree = k; degree < order; ++degree) extrapolated *= angle;
  const Pack of_correction = max(correction / scheme.correction_constant, extrapolated);
  amplitude = of_correction;
  for (int power = 0; power < order; ++power) amplitude /= angle;
  error = scheme.error_constant * angle * of_correction;
}

}  // namespace coppice
