#pragma once

#include <filesystem>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

#include "results/snapshot.hpp"

namespace coppice {

/// Throws the InputError for an output file that does not hold what its run wrote.
[[noreturn]] void refuse_damaged(const std::filesystem::path& file);

/// The index of a name among those that a file has. Throws InputError if the file lacks it.
[[nodiscard]] std::ptrdiff_t column_of(std::string_view name, const std::vector<std::string>& names,
                                       const std::filesystem::path& file);
/// Whether each edge of a box that was read from a file has a finite and positive length.
[[nodiscard]] bool is_proper(const Box& box);

/// Reads a CSV file that a run has written, one row at a time. The name of an element's state reads as the
/// number of its ElementState. All members throw InputError.
class RunTable {
 public:
  /// Opens the file at its first row. The file stays readable even if a later run replaces it.
  explicit RunTable(std::filesystem::path path);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] bool has_row() const { return !row_.empty(); }
  void next_row();
  /// Goes to the row that begins at a byte offset in the file.
  void seek(std::int64_t offset);

  /// The entry of the current row in a column.
  [[nodiscard]] double entry(std::string_view name) const;
  /// Returns an entry that must be a whole number within these bounds.
  [[nodiscard]] int count(std::string_view name, int minimum,
                          int maximum = std::numeric_limits<int>::max()) const;
  /// Reads the rows of one leaf from a table of nodal values, such as solution.csv. A `degree` of 0 is found
  /// from the spacing of the nodes. The leaf's `position` is the byte offset of its first row, and its box
  /// goes from its first node to its last.
  [[nodiscard]] ElementSnapshot read_leaf(int dimension, const std::vector<std::string>& variables,
                                          int degree = 0);

  [[noreturn]] void refuse() const { refuse_damaged(path_); }

 private:
  /// Returns the next line that is not blank, or an empty one at the end of the file.
  std::string read_line();

  std::filesystem::path path_;
  std::ifstream file_;
  std::vector<std::string> names_;
  std::vector<double> row_;
  std::int64_t offset_ = 0;  // where the current row begins
  std::int64_t next_offset_ = 0;
};

}  // namespace coppice
