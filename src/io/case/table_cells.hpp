#pragma once

// These functions split one line of a user's table into cells, and read the numbers in the cells.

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
  int offset = 0;    ///< the position of the cell's first byte in the line
};

/// Splits a line into cells, and drops the empty cells.
std::vector<TableCell> split_cells(std::string_view line, char separator);

/// Parses a finite number, which may have thousands separators or a Fortran exponent such as 1D3. `decimal`
/// is the decimal mark, either a point or a comma.
std::optional<double> to_number(std::string text, char decimal);
/// Whether a text is a number with either a decimal point or a decimal comma.
bool is_number(const std::string& text);
/// Whether a text is a number followed by % or ‰.
bool is_percentage(const std::string& text);
/// Whether a text is an error that a spreadsheet shows in place of a number, such as #N/A, #DIV/0! or #WERT!.
bool is_spreadsheet_error(const std::string& text);
/// Whether a text could be a spreadsheet's error in some language: a # and capitals, or several #.
bool may_be_spreadsheet_error(const std::string& text);
/// Whether a text marks a missing number, as nan, NA or a spreadsheet's error do.
bool is_missing_number(const std::string& text);

}  // namespace coppice
