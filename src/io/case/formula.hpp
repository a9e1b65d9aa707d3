#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "coppice/coppice.hpp"
#include "physics/problem.hpp"

namespace coppice {

inline constexpr std::size_t kMaxFormulaLength = 10000;

// All of these throw BadValue.

/// A function of up to two variables, with the names given. Copies of it share their state.
Function compile_formula(std::string_view text, const std::vector<std::string>& variables,
                         const Constants& constants);

/// A finite number, or a formula of the constants.
double parse_real(std::string_view text, const Constants& constants);
/// The same, but whole.
std::int64_t parse_count(std::string_view text, const Constants& constants);

/// Refuses a name that a formula could not use for a constant.
void check_constant_name(const std::string& name);

}  // namespace coppice
