#pragma once

// The cells of one line of a table, and the numbers in them.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coppice {

/// The separator that stands for any run of spaces and tabs between two cells.
inline constexpr char kBlanks = ' ';

struct TableCell {
  std::string text;  ///< without quotes
  int column = 0;    ///< the number of separators before the cell
  int offset = 0;    ///< of its first byte in the line
};

/// The cells of a line that are not empty.
std::vector<TableCell> split_cells(std::string_view line, char separator);

/// Takes marks between thousands, and Fortran's exponents. `decimal` is a point or a comma.
std::optional<double> to_number(std::string text, char decimal);
/// With either decimal mark.
bool is_number(const std::string& text);
/// A number followed by % or ‰.
bool is_percentage(const std::string& text);
/// What a spreadsheet shows in place of a number, such as #N/A, #DIV/0! or #WERT!.
bool is_spreadsheet_error(const std::string& text);
/// Whether a text could be a spreadsheet's error in some language: a # and capitals, or several #.
bool may_be_spreadsheet_error(const std::string& text);
/// What programs write for a number that they do not have, such as nan or NA, or a spreadsheet's error.
bool is_missing_number(const std::string& text);

}  // namespace coppice
