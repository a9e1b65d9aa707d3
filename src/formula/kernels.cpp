#include "formula/kernels.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <type_traits>

#include "fields/lanes.hpp"

// xsimd's vector functions serve where they are within two units in the last place. Elsewhere, and for the
// functions that formulas rarely use, each lane goes to the standard library.

namespace coppice::formula {
namespace {

Pack truth(const Mask& mask) { return keep(mask, Pack(1)); }
Mask is_true(const Pack& a) { return ~(a == Pack(0)); }
/// With AVX-512, xsimd's -a is 0 - a, which loses the sign of a zero. A quotient or atan2 would show that.
Pack negative(const Pack& a) { return a ^ Pack(-0.0); }

/// Applies a scalar function lane by lane. A lane with the same operands as the one before it reuses its
/// result, which pays for functions of the time.
template <class Scalar, class... Packs>
Pack by_lane(Scalar scalar, const Packs&... operands) {
  const auto bits = [](double value) { return std::bit_cast<std::uint64_t>(value); };
  Pack result;
  for (int l = 0; l < kLanes; ++l) {
    const bool repeats = l > 0 && ((bits(lane(operands, l)) == bits(lane(operands, l - 1))) && ...);
    lane(result, l) = repeats ? lane(result, l - 1) : scalar(lane(operands, l)...);
  }
  return result;
}

/// Returns `fast`, except in the lanes `where`, which get `scalar(x)` from the standard library.
template <class Scalar>
Pack mended(const Pack& fast, const Mask& where, Scalar scalar, const Pack& x) {
  return xsimd::any(where) ? select(where, by_lane(scalar, keep(where, x)), fast) : fast;
}

Pack exponential(const Pack& x) {
  // xsimd overflows too early, has no subnormal results, and converts its argument to an integer.
  constexpr double kNormal = 708;
  constexpr double kVanishes = -746;
  if (xsimd::all(x <= Pack(kVanishes))) return Pack(0);  // as on most of the domain around a layer or a pulse
  const Mask normal = abs(x) <= Pack(kNormal);
  return mended(
      keep(normal, xsimd::exp(keep(normal, x))), ~(normal | (x <= Pack(kVanishes))),
      [](double a) { return std::exp(a); }, x);
}

Pack hyperbolic_tangent(const Pack& x) {
  // From here on the value rounds to ±1, as it does on most of the domain around a front.
  constexpr double kSaturated = 20;
  const Pack beyond = select(xsimd::isnan(x), x, xsimd::copysign(Pack(1), x));
  const Mask within = abs(x) <= Pack(kSaturated);
  return xsimd::any(within) ? select(within, xsimd::tanh(keep(within, x)), beyond) : beyond;
}

/// sin(x + Quarters π/2). xsimd's own reduction of x loses digits near the zeros, and picks its method for
/// all lanes together. This function uses the reduction of Cody and Waite, with π/2 in three parts.
template <int Quarters>
Pack sine(const Pack& x) {
  constexpr std::array kHalfPi{0x1.921fb544p0, 0x1.0b4611a6p-34, 0x1.3198a2e037073p-69};
  constexpr double kReach = 1e6;  // the first two parts have 33 bits, so their multiples are exact up to here
  constexpr double kMinRest = 1e-9;  // above it, the bits of π/2 that the parts leave out do not matter
  const Mask within = abs(x) < Pack(kReach);
  Pack rest = keep(within, x);
  const Pack turns = xsimd::nearbyint(rest * (2 / std::numbers::pi));
  for (const double part : kHalfPi) rest -= turns * part;
  const auto [sin_rest, cos_rest] = xsimd::sincos(rest);
  const Pack quadrant = turns + Quarters - 4.0 * xsimd::floor((turns + Quarters) / 4.0);
  const Pack value = select((quadrant == Pack(1)) | (quadrant == Pack(3)), cos_rest, sin_rest);
  return mended(
      select(quadrant >= Pack(2), -value, value), ~within | (abs(rest) < Pack(kMinRest)),
      [](double a) { return Quarters == 0 ? std::sin(a) : std::cos(a); }, x);
}

/// The kernel of a lambda on one, two or three packs.
template <class OnPacks>
Kernel on_packs(OnPacks /*function*/) {
  return [](int n, const Operands& operands, Pack* result) {
    const auto [a, b, c] = operands;
    for (int i = 0; i < n; ++i) {
      if constexpr (std::is_invocable_v<OnPacks, Pack>) {
        result[i] = OnPacks{}(a[i]);
      } else if constexpr (std::is_invocable_v<OnPacks, Pack, Pack>) {
        result[i] = OnPacks{}(a[i], b[i]);
      } else {
        result[i] = OnPacks{}(a[i], b[i], c[i]);
      }
    }
  };
}

template <double (*Scalar)(double)>
void on_lanes(int n, const Operands& operands, Pack* result) {
  for (int i = 0; i < n; ++i) result[i] = by_lane(Scalar, operands[0][i]);
}

template <double (*Scalar)(double, double)>
void on_pairs(int n, const Operands& operands, Pack* result) {
  for (int i = 0; i < n; ++i) result[i] = by_lane(Scalar, operands[0][i], operands[1][i]);
}

}  // namespace

Kernel kernel_of(Operation operation) {
  using In = const Pack&;
  using Op = Operation;
  // clang-format off
  switch (operation) {
    case Op::table: return nullptr;
    case Op::constant:
    case Op::variable: return on_packs([](In a) { return a; });
    case Op::negate: return on_packs([](In a) { return negative(a); });
    case Op::abs: return on_packs([](In a) { return abs(a); });
    case Op::sign: return on_packs([](In a) { return truth(a > Pack(0)) - truth(a < Pack(0)); });
    case Op::floor: return on_lanes<::floor>;
    case Op::ceil: return on_lanes<::ceil>;
    case Op::sqrt: return on_packs([](In a) { return sqrt(a); });
    case Op::exp: return on_packs([](In a) { return exponential(a); });
    case Op::log: return on_lanes<::log>;
    case Op::log2: return on_lanes<::log2>;
    case Op::log10: return on_lanes<::log10>;
    case Op::sin: return on_packs([](In a) { return sine<0>(a); });
    case Op::cos: return on_packs([](In a) { return sine<1>(a); });
    case Op::tan: return on_lanes<::tan>;
    case Op::asin: return on_lanes<::asin>;
    case Op::acos: return on_lanes<::acos>;
    case Op::atan: return on_lanes<::atan>;
    case Op::sinh: return on_lanes<::sinh>;
    case Op::cosh: return on_lanes<::cosh>;
    case Op::tanh: return on_packs([](In a) { return hyperbolic_tangent(a); });
    case Op::asinh: return on_lanes<::asinh>;
    case Op::acosh: return on_lanes<::acosh>;
    case Op::atanh: return on_lanes<::atanh>;
    case Op::erf: return on_lanes<::erf>;
    case Op::erfc: return on_lanes<::erfc>;
    case Op::add: return on_packs([](In a, In b) { return a + b; });
    case Op::subtract: return on_packs([](In a, In b) { return a - b; });
    case Op::multiply: return on_packs([](In a, In b) { return a * b; });
    case Op::chain: return on_packs([](In a, In b) { return keep(is_true(a) & is_true(b), a * b); });
    case Op::divide: return on_packs([](In a, In b) { return a / b; });
    case Op::power: return on_pairs<::pow>;
    case Op::atan2: return on_pairs<::atan2>;
    case Op::min: return on_packs([](In a, In b) { return select(b < a, b, a); });
    case Op::max: return on_packs([](In a, In b) { return select(a < b, b, a); });
    case Op::less: return on_packs([](In a, In b) { return truth(a < b); });
    case Op::less_or_equal: return on_packs([](In a, In b) { return truth(a <= b); });
    case Op::equal: return on_packs([](In a, In b) { return truth(a == b); });
    case Op::unequal: return on_packs([](In a, In b) { return truth(~(a == b)); });
    case Op::both: return on_packs([](In a, In b) { return truth(is_true(a) & is_true(b)); });
    case Op::either: return on_packs([](In a, In b) { return truth(is_true(a) | is_true(b)); });
    case Op::choose: return on_packs([](In a, In b, In c) { return select(is_true(a), b, c); });
  }
  // clang-format on
  return nullptr;
}

double apply_to_numbers(Operation operation, const std::array<double, 3>& operands) {
  const std::array packs{Pack(operands[0]), Pack(operands[1]), Pack(operands[2])};
  Pack result;
  kernel_of(operation)(1, {{{packs.data()}, {&packs[1]}, {&packs[2]}}}, &result);
  return lane(result, 0);
}

}  // namespace coppice::formula
