#include "estimators/decay_fit.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "fields/lanes.hpp"

namespace coppice {
namespace {

/// A spectrum with a smaller fitted rate σ hardly decays, and its tail cannot be extrapolated.
constexpr double kMinDecay = 0.1;

/// ln x for a normal x > 0, to 2e-6: enough for a fit, and several times faster than to the last digit.
Pack rough_log(const Pack& x) {
  using Bits = xsimd::batch<std::uint64_t>;
  const auto bits = std::bit_cast<Bits>(x);
  // Copies the bits of the exponent, and those of the fraction, into doubles whose exponents are known.
  const Pack exponent = std::bit_cast<Pack>(bits >> 52 | std::bit_cast<Bits>(Pack(0x1p52))) - (0x1p52 + 1023);
  const auto fraction = std::bit_cast<Pack>(bits << 12 >> 12 | std::bit_cast<Bits>(Pack(1)));
  const Pack s = (fraction - std::numbers::sqrt2) / (fraction + std::numbers::sqrt2);
  return std::numbers::ln2 * (exponent + 0.5) + s * (2.0 + s * s * (2.0 / 3 + 0.4 * s * s));
}

/// e^z E₁(z), to 5e-5 for z ≥ 1 (Abramowitz and Stegun, 5.1.54).
Pack scaled_exponential_integral(const Pack& z) {
  return ((z + 2.334733) * z + 0.250621) / (((z + 3.330657) * z + 1.681534) * z);
}

/// ∫ 2 (s / a)^(-2σ) / (2s + 1) ds from a to infinity, by three terms of the series in 1 / (2a).
Pack algebraic_integral(const Pack& sigma, double a) {
  const double small = 1 / (2 * a);
  return 1.0 / (2.0 * sigma) - small / (2.0 * sigma + 1.0) + small * small / (2.0 * sigma + 2.0);
}

}  // namespace

Pack last_mode_indicator(const Spectrum& spectrum) {
  if (spectrum.count == 0) return Pack(0);
  const Pack* end = spectrum.last_modes + spectrum.count;
  const Pack larger = spectrum.count > 1 ? max(end[-1], end[-2]) : end[-1];
  return 2.0 / (2 * spectrum.degree + 1) * larger * larger;
}

[[gnu::flatten]] Pack squared_tail(const Spectrum& spectrum, double from, Decay decay) {
  const Pack fallback = last_mode_indicator(spectrum);
  const int count = spectrum.count;
  if (count < 2) return fallback;
  Pack largest(0);
  for (int k = 1; k < count; ++k) largest = max(largest, spectrum.last_modes[k]);
  if (!xsimd::any(largest > spectrum.round_off)) return fallback;  // no lane has two points

  // Least squares for ln û = ln û(from) - σ x, with x = s - from or ln(s / from).
  Pack n(0), sum_x(0), sum_y(0), sum_xx(0), sum_xy(0);
  for (int k = 0; k < count; ++k) {
    const Pack mode = spectrum.last_modes[k];
    const Mask used = (mode > spectrum.round_off) & (mode >= spectrum.last_modes[std::min(k + 1, count - 1)]);
    const double s = spectrum.degree - count + 1 + k;
    const double x = decay == Decay::exponential ? s - from : std::log(s / from);
    const Pack weight = keep(used, Pack(1));
    const Pack y = weight * rough_log(mode);
    n += weight;
    sum_x += x * weight;
    sum_xx += x * x * weight;
    sum_y += y;
    sum_xy += x * y;
  }
  const Pack scale = 1.0 / (n * sum_xx - sum_x * sum_x);
  const Pack sigma = (sum_x * sum_y - n * sum_xy) * scale;
  const Mask fits = (n >= Pack(2)) & (sigma >= Pack(kMinDecay));
  const Pack first_squared = exp(keep(fits, 2.0 * (sum_xx * sum_y - sum_x * sum_xy) * scale));
  const Pack integral = decay == Decay::exponential ? scaled_exponential_integral(sigma * (2 * from + 1))
                                                    : algebraic_integral(sigma, from);
  return select(fits, first_squared * integral, fallback);
}

}  // namespace coppice
