#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/document/document.hpp"

namespace coppice {

// These take a table as people save it: docs/equations.md has the rules. They return it in the rising order
// of its first column, and throw InputError. They add to `notes` where they had to choose between two
// readings.

/// `file` names the bytes in messages.
TableColumns parse_table(std::string_view bytes, const std::string& file, std::vector<std::string>& notes);
TableColumns read_table(const std::filesystem::path& path, std::vector<std::string>& notes);

/// The same for columns that a program gives. Throws BadValue.
TableColumns check_table(TableColumns table);
/// A file that reads back exactly.
std::string to_csv(const TableColumns& table);

}  // namespace coppice
