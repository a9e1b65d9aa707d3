#pragma once

// The formulas and numbers of a case, with complaints that say how to mend them.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "coppice/coppice.hpp"
#include "formula/graph.hpp"

namespace coppice {

inline constexpr std::size_t kMaxFormulaLength = 10000;

// All of these throw BadValue.

/// A formula in the variables of these names, which it numbers in this order.
formula::Expression read_formula(std::string_view text, const std::vector<std::string>& variables,
                                 const Constants& constants);

/// A finite number, or a formula of the constants.
double parse_real(std::string_view text, const Constants& constants);
/// The same, but whole.
std::int64_t parse_count(std::string_view text, const Constants& constants);

/// Refuses a name that a formula could not use for a constant.
void check_constant_name(const std::string& name);

}  // namespace coppice
