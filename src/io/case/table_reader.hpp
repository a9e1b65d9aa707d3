#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/document/document.hpp"

namespace coppice {

// These functions read a table of two columns in the forms in which people save it, by the rules of
// docs/equations.md. They return the table with its first column ascending, and throw InputError. They add to
// `notes` wherever they had to choose between two readings.

/// `file` names the bytes in messages.
TableColumns parse_table(std::string_view bytes, const std::string& file, std::vector<std::string>& notes);
TableColumns read_table(const std::filesystem::path& path, std::vector<std::string>& notes);

/// Checks a table that was given in memory, and makes its first column ascending. Throws BadValue.
TableColumns check_table(TableColumns table);
/// Formats a table as a CSV file that reads back exactly.
std::string to_csv(const TableColumns& table);

}  // namespace coppice
