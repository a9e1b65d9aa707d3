#pragma once

// Moving numbers between the lanes of a Pack.

#include <array>
#include <cstdint>
#include <utility>

#include "coppice/pack.hpp"

namespace coppice {

inline double* lanes(Pack* packs) { return reinterpret_cast<double*>(packs); }
inline const double* lanes(const Pack* packs) { return reinterpret_cast<const double*>(packs); }
inline double& lane(Pack& pack, int index) { return lanes(&pack)[index]; }
inline double lane(const Pack& pack, int index) { return lanes(&pack)[index]; }

/// Copies one lane of successive packs to one lane of others.
inline void copy_lane(const Pack* from, int from_lane, Pack* to, int to_lane, int count) {
  const double* source = lanes(from) + from_lane;
  double* target = lanes(to) + to_lane;
#pragma GCC unroll 5
  for (int k = 0; k < count * kLanes; k += kLanes) target[k] = source[k];
}

/// The mask whose lane l is `predicate(l)`.
template <class Predicate>
Mask mask_where(Predicate predicate) {
  Pack flags;
  for (int l = 0; l < kLanes; ++l) lane(flags, l) = predicate(l) ? 1 : 0;
  return flags > Pack(0);
}

/// 0, 1, 2, ...
inline Pack lane_numbers() {
  constexpr std::array<double, 16> kNumbers{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  static_assert(kLanes <= kNumbers.size());
  return Pack::load_unaligned(kNumbers.data());
}

inline bool holds_in(const Mask& mask, int index) { return lane(select(mask, Pack(1), Pack(0)), index) != 0; }

/// The first lane in which a mask holds. There must be one.
inline int first_lane(const Mask& mask) {
  int l = 0;
  while (!holds_in(mask, l)) ++l;
  return l;
}

/// `value` where `mask` holds and zero elsewhere, even if `value` is not a number there.
inline Pack keep(const Mask& mask, const Pack& value) { return select(mask, value, Pack(0)); }

inline double lane_sum(const Pack& pack) {
#if XSIMD_VERSION_MAJOR < 9
  return xsimd::hadd(pack);
#else
  return xsimd::reduce_add(pack);
#endif
}

inline double lane_max(const Pack& pack) {
  double result = lane(pack, 0);
  for (int l = 1; l < kLanes; ++l) result = std::max(result, lane(pack, l));
  return result;
}

/// The kLanes lanes that start at lane `Offset` of `low` and go on into `high`.
template <int Offset>
Pack window(const Pack& low, const Pack& high) {
  return [&]<int... L>(std::integer_sequence<int, L...>) {
    return Pack(__builtin_shufflevector(low.data, high.data, (Offset + L)...));
  }(std::make_integer_sequence<int, kLanes>{});
}

/// Lane `Index` of `pack` in every lane.
template <int Index>
Pack spread(const Pack& pack) {
  return Pack(pack.data[Index]);
}

/// For each lane, the lane to take it from.
using Permutation = std::int64_t __attribute__((vector_size(sizeof(Pack))));

inline Pack permute(const Pack& pack, const Permutation& from) {
#ifdef __clang__
  Pack result;
  for (int l = 0; l < kLanes; ++l) lane(result, l) = lane(pack, static_cast<int>(from[l]));
  return result;
#else
  return Pack(__builtin_shuffle(pack.data, from));
#endif
}

}  // namespace coppice
