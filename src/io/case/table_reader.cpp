#include "io/case/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>

#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxTableBytes = std::size_t{64} << 20U;
/// Stands for any run of spaces and tabs between two cells.
constexpr char kBlanks = ' ';

struct TableRow {
  int line;
  std::vector<std::string> cells;
};

/// Without quotes, and without empty cells.
std::vector<std::string> split_cells(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (!quoted && (c == separator || (separator == kBlanks && c == '\t'))) {
      if (separator != kBlanks || !cells.back().empty()) cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = trim(cell);
  std::erase(cells, "");
  return cells;
}

/// Removes the marks between the thousands of a whole number. Returns false if they do not stand three digits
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

std::optional<double> to_number(std::string text, char decimal) {
  const double sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('-') || text.starts_with('+')) text.erase(0, 1);
  std::ranges::replace_if(text, [](char c) { return c == 'd' || c == 'D' || c == 'E'; }, 'e');
  const std::size_t end = std::min(text.find_first_of(std::string{decimal, 'e'}), text.size());
  std::string whole = text.substr(0, end);
  if (text.starts_with('-') || !ungroup(whole, decimal == '.' ? ',' : '.')) return std::nullopt;
  if (end < text.size() && text[end] == decimal) text[end] = '.';
  text = whole + text.substr(end);
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return sign * value;
}

bool is_number(const std::string& cell) { return to_number(cell, '.') || to_number(cell, ','); }

bool is_data(const std::vector<std::string>& cells) {
  return cells.size() > 1 && is_number(cells[0]) && is_number(cells[1]);
}

/// The one that makes two numbers of the most lines, or else more than two.
char find_separator(const std::vector<std::string>& lines) {
  constexpr std::array kSeparators{';', '\t', '|', ',', kBlanks};
  constexpr std::size_t kLinesToTry = 200;
  const auto merit = [&](char separator) {
    std::array<int, 2> count{};
    for (std::size_t k = 0; k < lines.size(); k += 1 + lines.size() / kLinesToTry) {
      if (const auto cells = split_cells(lines[k], separator); is_data(cells))
        ++count[cells.size() == 2 ? 0 : 1];
    }
    return count;
  };
  return *std::ranges::max_element(kSeparators, {}, merit);
}

struct TableFlaw {
  std::size_t row;
  std::string complaint;
};

/// Turns a table that falls round. Leaves one that neither rises nor falls, and tells where.
std::optional<TableFlaw> put_in_order(TableColumns& table) {
  const std::vector<double>& knots = table.knots;
  const bool falls = knots.back() < knots.front();
  for (std::size_t k = 1; k < knots.size(); ++k) {
    if (falls ? knots[k] < knots[k - 1] : knots[k] > knots[k - 1]) continue;
    return TableFlaw{
        k, knots[k] == knots[k - 1]
               ? fmt::format(
                     "repeats {} in the first column. Keep one of the rows, or for a jump move one a little.",
                     knots[k])
               : fmt::format("has {} after {} in the first column. Sort the rows by that column.", knots[k],
                             knots[k - 1])};
  }
  if (falls) std::ranges::reverse(table.knots), std::ranges::reverse(table.values);
  return std::nullopt;
}

class TableParser {
 public:
  TableParser(std::string_view bytes, const std::string& file) : file_(file) {
    const std::vector<std::string> lines = split(without_typography(decode(bytes)), '\n');
    separator_ = find_separator(lines);
    std::vector<TableRow> headings;
    for (int number = 0; const std::string& line : lines) {
      ++number;
      if (trim(line).starts_with('#') || line.find_first_not_of(" \t,;|\"") == std::string::npos) continue;
      TableRow row{number, split_cells(line, separator_)};
      if (rows_.empty() && !begins_data(row.cells, line)) {
        headings.push_back(std::move(row));
        continue;
      }
      check(row, line);
      rows_.push_back(std::move(row));
    }
    if (rows_.size() < 2)
      throw InputError(file, "",
                       "has fewer than two rows of numbers. Give it two columns, with a row for each point.");
    check_last(headings);
  }

  [[nodiscard]] TableColumns read() const {
    TableColumns table = read_with(find_decimal_mark());
    if (const std::optional<TableFlaw> flaw = put_in_order(table)) refuse(rows_[flaw->row], flaw->complaint);
    return table;
  }

 private:
  [[noreturn]] void refuse(const TableRow& row, const std::string& complaint) const {
    throw InputError(fmt::format("{}:{}", file_, row.line), "", complaint);
  }

  /// A title may be a number, or begin with one where blanks separate the cells. Elsewhere that is a row with
  /// a flaw.
  [[nodiscard]] bool begins_data(const std::vector<std::string>& cells, const std::string& line) const {
    return is_data(cells) || (separator_ != kBlanks && line.find(separator_) != std::string::npos &&
                              !cells.empty() && is_number(cells[0]));
  }

  void check(const TableRow& row, const std::string& line) const {
    if (row.cells.size() > 2 && is_data(row.cells)) {
      refuse(row, fmt::format("has {} columns, but a table has two. {}", row.cells.size(),
                              separator_ == ','
                                  ? "If some of its commas are decimal ones, nothing tells which: separate "
                                    "the columns by semicolons. Otherwise remove the further columns."
                                  : "Remove the others."));
    }
    if (!is_data(row.cells))
      refuse(row, fmt::format("is {}, but must be two numbers. Complete the row, or remove it.",
                              in_quotes(trim(line))));
  }

  /// Just above the numbers, a word beside a number may be a first row with a flaw. A lone title such as "Run
  /// 12" is not.
  void check_last(const std::vector<TableRow>& headings) const {
    if (headings.size() < (separator_ == kBlanks ? 2U : 1U)) return;
    const TableRow& last = headings.back();
    if (last.cells.size() != 2 || std::ranges::none_of(last.cells, is_number)) return;
    refuse(last, fmt::format("has {} and {}, so it may be a header or a row with a flaw. Start a header with "
                             "#, or make the row two numbers.",
                             in_quotes(last.cells[0]), in_quotes(last.cells[1])));
  }

  /// The first row that is not two numbers with this mark, or null.
  [[nodiscard]] const TableRow* misfit(char decimal) const {
    const auto found = std::ranges::find_if(rows_, [&](const TableRow& row) {
      return !to_number(row.cells[0], decimal) || !to_number(row.cells[1], decimal);
    });
    return found == rows_.end() ? nullptr : &*found;
  }

  [[nodiscard]] char find_decimal_mark() const {
    const TableRow* not_point = misfit('.');
    const TableRow* not_comma = misfit(',');
    if (not_point != nullptr && not_comma != nullptr)
      refuse(*std::max(not_point, not_comma),
             fmt::format("has another decimal mark than line {}. Use the same one throughout.",
                         std::min(not_point, not_comma)->line));
    if (not_point != nullptr || not_comma != nullptr) return not_point != nullptr ? ',' : '.';
    // Semicolons come with decimal commas, and only there may a point stand between thousands.
    const std::string doubtful = separator_ == ';' ? ".," : ",";
    for (const TableRow& row : rows_) {
      for (const std::string& cell : row.cells) {
        if (cell.find_first_of(doubtful) == std::string::npos) continue;
        refuse(row, fmt::format("has {}, which may be {} or {}: no number in the table tells a decimal mark "
                                "from one between thousands. Write one with other than three decimals, or "
                                "leave out the marks between thousands.",
                                in_quotes(cell), *to_number(cell, '.'), *to_number(cell, ',')));
      }
    }
    return '.';
  }

  [[nodiscard]] TableColumns read_with(char decimal) const {
    TableColumns table;
    for (const TableRow& row : rows_) {
      table.knots.push_back(to_number(row.cells[0], decimal).value_or(0));
      table.values.push_back(to_number(row.cells[1], decimal).value_or(0));
    }
    return table;
  }

  const std::string& file_;
  char separator_;
  std::vector<TableRow> rows_;
};

}  // namespace

TableColumns parse_table(std::string_view bytes, const std::string& file) {
  return TableParser(bytes, file).read();
}

TableColumns read_table(const std::filesystem::path& path) {
  return parse_table(read_file(path, kMaxTableBytes), path.string());
}

TableColumns check_table(TableColumns table) {
  const std::size_t rows = table.knots.size();
  if (rows != table.values.size())
    throw BadValue(fmt::format("has columns of {} and {} numbers. Give both the same length.", rows,
                               table.values.size()));
  if (rows < 2) throw BadValue("has fewer than two rows of numbers. Give it a row for each point.");
  for (std::size_t k = 0; k < rows; ++k) {
    if (!std::isfinite(table.knots[k]) || !std::isfinite(table.values[k]))
      throw BadValue(fmt::format("has {} and {} at index {}, but must have finite numbers. Remove that row.",
                                 table.knots[k], table.values[k], k));
  }
  if (const std::optional<TableFlaw> flaw = put_in_order(table)) throw BadValue(flaw->complaint);
  return table;
}

std::string to_csv(const TableColumns& table) {
  std::string text;
  for (std::size_t k = 0; k < table.knots.size(); ++k)
    text += fmt::format("{},{}\n", table.knots[k], table.values[k]);
  return text;
}

}  // namespace coppice
