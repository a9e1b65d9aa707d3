#pragma once

// This header is not part of the API, but its effect is: pow() of two packs has the special values of
// std::pow.
//
// xsimd computes exp(y log|x|) and patches some special cases, differently in each release. Its pow(0, 0) is
// 0.

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

namespace xsimd {

/// Overload resolution prefers this function to xsimd's template, also in an unqualified call in a user's
/// law.
inline batch<double> pow(const batch<double>& base, const batch<double>& exponent) {
  constexpr double kLargeExponent = 1e9;  // xsimd treats far larger exponents as odd
  const batch<double> power = pow<double, default_arch>(base, exponent);
  const auto regular = (abs(base) >= batch<double>(std::numeric_limits<double>::min())) & isfinite(base) &
                       (abs(exponent) < batch<double>(kLargeExponent));
  if (all(regular)) return power;

  using Lanes = std::array<double, batch<double>::size>;
  Lanes bases{};
  Lanes exponents{};
  Lanes powers{};
  base.store_unaligned(bases.data());
  exponent.store_unaligned(exponents.data());
  for (std::size_t l = 0; l < powers.size(); ++l) powers[l] = std::pow(bases[l], exponents[l]);
  return select(regular, power, batch<double>::load_unaligned(powers.data()));
}

}  // namespace xsimd
