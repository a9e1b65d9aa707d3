#pragma once

#include <filesystem>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "results/snapshot.hpp"

namespace coppice {

/// Of the sum of the leaves' volumes, also on a domain that is far from 0.
inline constexpr double kRoundingOfVolumes = 1e-6;

/// For a file of a run that does not hold what the run wrote. Throws InputError.
[[noreturn]] void refuse_damaged(const std::filesystem::path& file);

/// A CSV file as a run writes it. The words for the states of elements read as their ElementState.
class RunTable {
 public:
  explicit RunTable(const std::filesystem::path& path);
  /// From the header and some rows of that file.
  RunTable(std::filesystem::path path, const std::string& text);

  [[nodiscard]] std::size_t size() const { return columns_[0].size(); }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] const std::vector<double>& column(const std::string& name) const;
  /// An entry that must be a whole number within these bounds.
  [[nodiscard]] int count(std::size_t row, const std::string& name, int minimum,
                          int maximum = std::numeric_limits<int>::max()) const;

  [[noreturn]] void refuse() const { refuse_damaged(path_); }

 private:
  void add_row(std::string_view line);

  std::filesystem::path path_;
  std::vector<std::string> names_;
  std::vector<std::vector<double>> columns_;
};

/// Gives a leaf the values at its nodes, which begin in the row `first`.
void fill_leaf(ElementSnapshot& leaf, const RunTable& table, std::size_t first,
               const std::vector<std::string>& variables);

/// The text of a key in the case.yaml that a run wrote to a folder, or nothing. It reads no more of that
/// case, since the files and the equation that it names may be gone.
[[nodiscard]] std::string recorded_value(const std::filesystem::path& folder, const std::string& section,
                                         const std::string& key);

/// Whether that case had entries in this list of the section `output`. If not, a file with the name of that
/// key's table is the user's own.
[[nodiscard]] bool asked_for(const std::filesystem::path& folder, const std::string& key);

/// The output folder of a finished run. All of this throws InputError.
class StoredRun {
 public:
  explicit StoredRun(std::filesystem::path folder);

  /// The text of summary.json.
  [[nodiscard]] const std::string& summary() const { return summary_; }

  [[nodiscard]] RunTable table(const std::string& file) const { return RunTable(folder_ / file); }

  [[nodiscard]] int dimension() const;
  /// All elements at the end. Only the leaves have values: those of `variables` in `solution`.
  [[nodiscard]] Snapshot end(const RunTable& solution, const std::vector<std::string>& variables) const;
  /// The leaves at each of the output times. Their level is not kept, and reads -1.
  [[nodiscard]] std::vector<Snapshot> profiles(const Snapshot& end,
                                               const std::vector<std::string>& variables) const;

 private:
  std::filesystem::path folder_;
  std::string summary_;
  double time_ = 0;
};

}  // namespace coppice
