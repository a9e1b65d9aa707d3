#pragma once

#include "mesh/element.hpp"
#include "settings/settings.hpp"

namespace coppice {

/// A field is indexed by int, which a rank with more bytes could overflow.
inline constexpr double kMaxMemoryOfRank = 64e9;
/// The program itself takes more bytes than this, so a smaller run need not look up the memory limit.
inline constexpr double kNegligibleMemory = 10e6;

/// The bytes that all ranks of a run have, if their machines are like this one. The call is not collective.
[[nodiscard]] double memory_of_ranks(const Settings& settings);

/// An estimate of the bytes that one active element takes, with explicit steps or with the implicit ones that
/// the settings lead to.
[[nodiscard]] double bytes_of_element(const Settings& settings, const LevelShape& shape, bool is_explicit);

/// An estimate of the bytes that a run needs at its start. It is cheap to compute for any settings.
[[nodiscard]] double estimate_memory(const Settings& settings);
/// Whether a tolerance may choose linearised sweeps, whose factors take several times the memory of SI(1).
[[nodiscard]] bool affords_linearized(const Settings& settings);

}  // namespace coppice
