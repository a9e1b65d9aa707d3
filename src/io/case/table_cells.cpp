#include "io/case/table_cells.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "io/text/text.hpp"

namespace coppice {
namespace {

/// Removes the thousands separators from a whole number. Returns false if the separators are not three digits
/// apart.
bool ungroup(std::string& digits, char mark) {
  std::ranges::replace_if(digits, [](char c) { return c == ' ' || c == '\''; }, mark);
  const std::vector<std::string> groups = split(digits, mark);
  if (groups.size() < 2) return true;
  digits = join(groups, "");
  return !groups[0].empty() && groups[0].size() <= 3 && groups[0][0] != '0' &&
         std::all_of(groups.begin() + 1, groups.end(),
                     [](const std::string& group) { return group.size() == 3; });
}

}  // namespace

std::vector<TableCell> split_cells(std::string_view line, char separator) {
  std::vector<TableCell> cells(1);
  bool quoted = false;
  for (int offset = 0; const char c : line) {
    ++offset;
    if (c == '"') {
      quoted = !quoted;
    } else if (!quoted && (c == separator || (separator == kBlanks && c == '\t'))) {
      cells.push_back({"", cells.back().column + 1, offset});
    } else {
      cells.back().text += c;
    }
  }
  for (TableCell& cell : cells) cell.text = std::string(trim(cell.text));
  std::erase_if(cells, [](const TableCell& cell) { return cell.text.empty(); });
  return cells;
}

std::optional<double> to_number(std::string text, char decimal) {
  const double sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('-') || text.starts_with('+')) text.erase(0, 1);
  std::ranges::replace_if(text, [](char c) { return c == 'd' || c == 'D' || c == 'E'; }, 'e');
  const std::size_t end = std::min(text.find_first_of(std::string{decimal, 'e'}), text.size());
  std::string whole = text.substr(0, end);
  if (text.starts_with('-') || !ungroup(whole, decimal == '.' ? ',' : '.')) return std::nullopt;
  if (end < text.size() && text[end] == decimal) text[end] = '.';
  const double value = to_double(whole + text.substr(end)).value_or(NAN);
  return std::isfinite(value) ? std::optional(sign * value) : std::nullopt;
}

bool is_number(const std::string& text) { return to_number(text, '.') || to_number(text, ','); }

bool is_percentage(const std::string& text) {
  for (const std::string_view sign : {"%", "\xE2\x80\xB0"}) {
    if (text.ends_with(sign)) return is_number(std::string(trim(text.substr(0, text.size() - sign.size()))));
  }
  return false;
}

bool may_be_spreadsheet_error(const std::string& text) {
  const std::size_t rest = std::min(text.find_first_not_of("# "), text.size());
  return text.size() > 1 && text[0] == '#' && text[1] != ' ' &&
         std::ranges::none_of(text, [](char c) { return 'a' <= c && c <= 'z'; }) &&
         !is_number(text.substr(rest));
}

/// In most languages, all errors of a spreadsheet except "not available" end in ! or ?.
bool is_spreadsheet_error(const std::string& text) {
  return may_be_spreadsheet_error(text) &&
         (text.ends_with('!') || text.ends_with('?') || text.starts_with("#N/") || text == "#NV");
}

bool is_missing_number(const std::string& text) {
  constexpr std::array kWords{"nan", "_nan", "inf",  "_inf", "na",
                              "n/a", "null", "none", "_"};  // canonical() turns a hyphen into _
  return is_spreadsheet_error(text) || std::ranges::count(kWords, canonical(text)) > 0;
}

}  // namespace coppice
