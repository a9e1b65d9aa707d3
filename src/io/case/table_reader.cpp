#include "io/case/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "io/case/table_cells.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxTableBytes = std::size_t{64} << 20U;

struct TableRow {
  int line;
  std::string_view text;
  std::vector<TableCell> cells;
};

/// A percentage is refused later, but counts as a number here so that the rows of data are still found.
bool is_numeric(const TableCell& cell) { return is_number(cell.text) || is_percentage(cell.text); }

bool is_data(const std::vector<TableCell>& cells) {
  return cells.size() > 1 && is_numeric(cells[0]) && is_numeric(cells[1]);
}

/// Chooses the separator that splits the largest number of lines into two numbers. Lines with further cells
/// break a tie.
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

/// Reverses a table whose first column falls. If that column is not strictly monotonic, leaves the table as
/// it is and returns the first row that breaks the order.
std::optional<TableFlaw> put_in_order(TableColumns& table) {
  const std::vector<double>& knots = table.knots;
  const bool falls = knots.back() < knots.front();
  for (std::size_t k = 1; k < knots.size(); ++k) {
    if (falls ? knots[k] < knots[k - 1] : knots[k] > knots[k - 1]) continue;
    constexpr const char* kRepeats =
        "repeats {0} in the first column. Keep one of the rows, or for a jump move one a little.";
    constexpr const char* kUnsorted = "has {0} after {1} in the first column. Sort the rows by that column.";
    if (knots[k] == knots[k - 1]) return TableFlaw{k, fmt::format(kRepeats, knots[k])};
    return TableFlaw{k, fmt::format(kUnsorted, knots[k], knots[k - 1])};
  }
  if (falls) std::ranges::reverse(table.knots), std::ranges::reverse(table.values);
  return std::nullopt;
}

class TableParser {
 public:
  TableParser(std::string_view bytes, const std::string& file)
      : file_(file),
        lines_(split(without_typography(decode(bytes)), '\n')),
        separator_(find_separator(lines_)) {
    for (int number = 0; const std::string& line : lines_) {
      ++number;
      if (line.find_first_not_of(" \t,;|\"") != std::string::npos)
        add({number, line, split_cells(line, separator_)});
    }
    check_enough_rows();
    check_last_heading();
    check_columns();
  }

  [[nodiscard]] TableColumns read(std::vector<std::string>& notes) const {
    const char decimal = find_decimal_mark();
    TableColumns table;
    for (const TableRow& row : rows_) {
      table.knots.push_back(to_number(row.cells[0].text, decimal).value_or(0));
      table.values.push_back(to_number(row.cells[1].text, decimal).value_or(0));
    }
    if (const std::optional<TableFlaw> flaw = put_in_order(table)) {
      const char* hint = " If the first row is the header that pandas writes, remove that row.";
      refuse(rows_[flaw->row], flaw->complaint + (starts_like_pandas() ? hint : ""));
    }
    add_notes(notes);
    return table;
  }

 private:
  [[noreturn]] void refuse(const TableRow& row, const std::string& complaint) const {
    throw InputError(fmt::format("{}:{}", file_, row.line), "", complaint);
  }

  void add(TableRow row) {
    if (starts_with_error(row)) {
      refuse(row, fmt::format("has {}, which is a spreadsheet's error and no number. Mend the cell, or "
                              "remove the row. In a comment, put a space after the #.",
                              in_quotes(row.cells[0].text)));
    }
    if (trim(row.text).starts_with('#')) return;
    if (rows_.empty() && !begins_data(row)) {
      headings_.push_back(std::move(row));
    } else {
      check(row);
      rows_.push_back(std::move(row));
    }
  }

  /// Whether a row begins with a spreadsheet's error rather than a comment. Above the data, a line such as
  /// "#STATION,17" is a comment. If blanks separate the cells, "#### 2024" is a comment too.
  [[nodiscard]] bool starts_with_error(const TableRow& row) const {
    if (row.cells.empty()) return false;
    const std::string& first = row.cells[0].text;
    const bool beside_number =
        row.cells.size() == 2 && (is_numeric(row.cells[1]) || is_missing_number(row.cells[1].text));
    if (is_spreadsheet_error(first)) return beside_number || has_separator(row);
    return !rows_.empty() && beside_number && may_be_spreadsheet_error(first) &&
           (separator_ != kBlanks || !first.starts_with("##"));
  }

  [[nodiscard]] bool has_separator(const TableRow& row) const {
    return separator_ != kBlanks && row.text.find(separator_) != std::string::npos;
  }

  /// Whether a row is the first row of data rather than a title. A title may be a single number, and if
  /// blanks separate the cells it may begin with a number. With any other separator, a row that begins with a
  /// number is data.
  [[nodiscard]] bool begins_data(const TableRow& row) const {
    if (row.cells.empty()) return false;
    const bool lacks_number =
        row.cells.size() == 2 && is_numeric(row.cells[0]) && is_missing_number(row.cells[1].text);
    return is_data(row.cells) || lacks_number || (has_separator(row) && is_numeric(row.cells[0]));
  }

  void check(const TableRow& row) const {
    for (const TableCell& cell : row.cells) {
      if (is_percentage(cell.text) || cell.text == "%")
        refuse(row,
               fmt::format("is {}, with a percentage, which may mean the number or its fraction. Save the "
                           "column as plain numbers, such as 0.1 or 10 for 10%.",
                           in_quotes(trim(row.text))));
    }
    if (row.cells.size() > 2 && is_data(row.cells)) {
      refuse(row, fmt::format("has {} columns, but a table has two. {}", row.cells.size(),
                              separator_ == ','
                                  ? "If some of its commas are decimal ones, nothing tells which: separate "
                                    "the columns by semicolons. Otherwise remove the further columns."
                                  : "Remove the others."));
    }
    if (!is_data(row.cells))
      refuse(row, fmt::format("is {}, but must be two numbers. Complete the row, or remove it.",
                              in_quotes(trim(row.text))));
  }

  /// Cells such as "10 kg" or a date make every line look like a heading.
  void check_enough_rows() const {
    if (rows_.size() >= 2) return;
    if (rows_.empty() && headings_.size() > 1) {
      refuse(headings_.back(),
             fmt::format("is {}, and no other line is two plain numbers either. Give the table two columns, "
                         "without units, and with dates and times as numbers.",
                         in_quotes(trim(headings_.back().text))));
    }
    throw InputError(file_, "",
                     "has fewer than two rows of numbers. Give it two columns, with a row for each point.");
  }

  /// Refuses a word beside a number just above the data, since that line may be a faulty first row. A lone
  /// title such as "Run 12" is accepted.
  void check_last_heading() const {
    if (named_columns() != 2) return;
    const TableRow& last = headings_.back();
    if (separator_ == kBlanks && headings_.size() == 1 && !is_missing_number(last.cells[0].text)) return;
    if (!is_number(last.cells[0].text) && !is_number(last.cells[1].text)) return;
    refuse(last, fmt::format("has {} and {}, so it may be a header or a row with a flaw. Start a header with "
                             "#, or make the row two numbers.",
                             in_quotes(last.cells[0].text), in_quotes(last.cells[1].text)));
  }

  /// Returns the first row whose numbers are in other columns than those of the first row, or null.
  [[nodiscard]] const TableRow* shifted_row() const {
    const auto columns = [](const TableRow& row) {
      return std::pair(row.cells[0].column, row.cells[1].column);
    };
    return find_or_null(rows_, [&](const TableRow& row) { return columns(row) != columns(rows_[0]); });
  }

  /// Returns a row that is blank where another row has its second number, or null. Such a row probably has an
  /// empty cell.
  [[nodiscard]] const TableRow* row_with_hole() const {
    const auto end_of = [](const TableCell& cell) { return cell.offset + std::ssize(cell.text); };
    const auto end_of_second = [&](const TableRow& row) { return end_of(row.cells[1]); };
    const TableCell& leftmost = std::ranges::min_element(rows_, {}, end_of_second)->cells[1];
    return find_or_null(rows_, [&](const TableRow& row) {
      return end_of(row.cells[0]) < leftmost.offset && end_of(leftmost) < row.cells[1].offset;
    });
  }

  [[nodiscard]] std::size_t named_columns() const {
    return headings_.empty() ? 0 : headings_.back().cells.size();
  }

  /// Refuses a table whose rows have their numbers in different columns. People type several tabs or spaces
  /// to line up two columns. So these stand for an empty cell only below a header of three names, or if every
  /// row has the same number of them, as when a program writes the file.
  void check_columns() const {
    const auto separators = [&](const TableRow& row) { return std::ranges::count(row.text, separator_); };
    const bool by_program = std::ranges::all_of(rows_, [&](const TableRow& row) {
      return separators(row) == separators(rows_[0]) && (separator_ != kBlanks || row.cells[0].column == 0);
    });
    const TableRow* row = nullptr;
    if (separator_ == kBlanks) {
      if (named_columns() == 3) row = by_program ? shifted_row() : row_with_hole();
    } else if (separator_ != '\t' || by_program || named_columns() > 2) {
      row = shifted_row();
    }
    if (row == nullptr) return;
    refuse(*row, fmt::format("is {}, whose numbers stand in other columns than those of other rows. Keep two "
                             "columns, and remove the rows that have an empty cell in them.",
                             in_quotes(row->text)));
  }

  /// If the columns have no names, pandas writes the header "0,1".
  [[nodiscard]] bool starts_like_pandas() const {
    return headings_.empty() && rows_[0].cells[0].text == "0" && rows_[0].cells[1].text == "1";
  }

  /// Adds a note wherever the table could also be read in another way.
  void add_notes(std::vector<std::string>& notes) const {
    const auto note = [&](const TableRow& row, const char* remark) {
      notes.push_back(fmt::format("{}:{}: {}", file_, row.line, remark));
    };
    if (starts_like_pandas()) {
      note(rows_[0],
           "is read as the point (0, 1), but it is also the header that pandas writes. If it is that header, "
           "remove it. If it is a point, write 0.0 for 0, or put a header above it.");
    }
    const auto begins_with_digit = [](const TableCell& cell) {
      const std::size_t digit = cell.text.find_first_of("0123456789");
      return digit != std::string::npos && digit == cell.text.find_first_not_of("+-.");
    };
    if (named_columns() > 0 && std::ranges::all_of(headings_.back().cells, begins_with_digit))
      note(headings_.back(),
           "is taken for a title. If it is a row, make it two plain numbers. If not, start it with #.");
    if (const TableRow* row = separator_ == '\t' && headings_.empty() ? shifted_row() : nullptr) {
      note(*row,
           "has other tabs than the first row, which are taken to line up two columns. If they stand for an "
           "empty cell, remove the row. If not, put a header of two names above the table.");
    }
  }

  /// Returns the first row that is not two numbers with this decimal mark, or null.
  [[nodiscard]] const TableRow* misfit(char decimal) const {
    return find_or_null(rows_, [&](const TableRow& row) {
      return !to_number(row.cells[0].text, decimal) || !to_number(row.cells[1].text, decimal);
    });
  }

  [[nodiscard]] char find_decimal_mark() const {
    const TableRow* not_point = misfit('.');
    const TableRow* not_comma = misfit(',');
    if (not_point != nullptr && not_comma != nullptr)
      refuse(*std::max(not_point, not_comma),
             fmt::format("has another decimal mark than line {}. Use the same one throughout.",
                         std::min(not_point, not_comma)->line));
    if (not_point != nullptr || not_comma != nullptr) return not_point != nullptr ? ',' : '.';
    // Files with semicolons usually have decimal commas, so only in those files may a point be a thousands
    // separator.
    const std::string doubtful = separator_ == ';' ? ".," : ",";
    for (const TableRow& row : rows_) {
      for (const auto& [cell, column, offset] : row.cells) {
        if (cell.find_first_of(doubtful) == std::string::npos) continue;
        refuse(row, fmt::format("has {}, which may be {} or {}: no number in the table tells a decimal mark "
                                "from one between thousands. Write one with other than three decimals, or "
                                "leave out the marks between thousands.",
                                in_quotes(cell), *to_number(cell, '.'), *to_number(cell, ',')));
      }
    }
    return '.';
  }

  const std::string& file_;
  std::vector<std::string> lines_;
  char separator_;
  std::vector<TableRow> headings_;  // the lines above the data, except for comments
  std::vector<TableRow> rows_;
};

}  // namespace

TableColumns parse_table(std::string_view bytes, const std::string& file, std::vector<std::string>& notes) {
  return TableParser(bytes, file).read(notes);
}

TableColumns read_table(const std::filesystem::path& path, std::vector<std::string>& notes) {
  return parse_table(read_file(path, kMaxTableBytes), path.string(), notes);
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
  std::string text = "argument,value\n";
  for (std::size_t k = 0; k < table.knots.size(); ++k)
    text += fmt::format("{},{}\n", table.knots[k], table.values[k]);
  return text;
}

}  // namespace coppice
