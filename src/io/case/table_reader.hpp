#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace coppice {

/// The two columns of a table, in the rising order of the first.
struct TableColumns {
  std::vector<double> knots;
  std::vector<double> values;
};

// These take a table as people save it: docs/equations.md has the rules. They throw InputError.

/// `file` names the bytes in messages.
TableColumns parse_table(std::string_view bytes, const std::string& file);
TableColumns read_table(const std::filesystem::path& path);

}  // namespace coppice
