#pragma once

// This header is not part of the API, but its effect is: a number may stand for a Pack, as in max(u, 0.0).
//
// xsimd's functions want packs throughout. These overloads stand in its namespace, because that is where an
// unqualified call in a user's law looks for them.

#include <concepts>
#include <type_traits>

#include "coppice/detail/power.hpp"

namespace coppice::detail {

template <class T>
concept PackOrNumber = std::same_as<T, xsimd::batch<double>> || std::is_arithmetic_v<T>;

template <class... T>
concept SomeNumber = (PackOrNumber<T> && ...) && (std::is_arithmetic_v<T> || ...);

template <class... T>
concept PacksAndNumbers = SomeNumber<T...> && !(std::is_arithmetic_v<T> && ...);

template <PackOrNumber T>
xsimd::batch<double> as_pack(const T& value) {
  if constexpr (std::is_arithmetic_v<T>) {
    return xsimd::batch<double>::broadcast(static_cast<double>(value));
  } else {
    return value;
  }
}

}  // namespace coppice::detail

namespace xsimd {

#define COPPICE_ALLOW_NUMBERS(function)                      \
  template <class... T>                                      \
    requires coppice::detail::PacksAndNumbers<T...>          \
  batch<double> function(const T&... arguments) {            \
    return function(coppice::detail::as_pack(arguments)...); \
  }

COPPICE_ALLOW_NUMBERS(min)
COPPICE_ALLOW_NUMBERS(max)
COPPICE_ALLOW_NUMBERS(fmin)
COPPICE_ALLOW_NUMBERS(fmax)
COPPICE_ALLOW_NUMBERS(clip)
COPPICE_ALLOW_NUMBERS(pow)
COPPICE_ALLOW_NUMBERS(atan2)
COPPICE_ALLOW_NUMBERS(hypot)
COPPICE_ALLOW_NUMBERS(fmod)
COPPICE_ALLOW_NUMBERS(copysign)
COPPICE_ALLOW_NUMBERS(fma)

#undef COPPICE_ALLOW_NUMBERS

template <class A, class B>
  requires coppice::detail::SomeNumber<A, B>
batch<double> select(const batch_bool<double>& where, const A& a, const B& b) {
  return select(where, coppice::detail::as_pack(a), coppice::detail::as_pack(b));
}

// With the number on the right, xsimd's own operators serve.
inline batch_bool<double> operator<(double a, const batch<double>& b) { return b > batch<double>(a); }
inline batch_bool<double> operator<=(double a, const batch<double>& b) { return b >= batch<double>(a); }
inline batch_bool<double> operator>(double a, const batch<double>& b) { return b < batch<double>(a); }
inline batch_bool<double> operator>=(double a, const batch<double>& b) { return b <= batch<double>(a); }

}  // namespace xsimd
