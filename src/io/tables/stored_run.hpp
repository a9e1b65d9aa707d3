#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "io/tables/leaf_values.hpp"
#include "io/tables/run_table.hpp"

namespace coppice {

/// The values in the case.yaml that a run has written to its folder, as plain text. The case is not parsed
/// and checked, because the files and the equation that it names may no longer exist.
class RecordedCase {
 public:
  explicit RecordedCase(const std::filesystem::path& folder);

  /// The text of a key such as "problem.gamma". The text is empty if the key or the file is missing.
  [[nodiscard]] std::string text(const std::string& key) const {
    return values_.contains(key) ? values_.at(key) : "";
  }
  /// Whether a list such as "output.probes" has entries. If it has none, a file with the name of the
  /// corresponding table belongs to the user.
  [[nodiscard]] bool has_entries(const std::string& key) const {
    return !text(key).empty() && text(key) != "[]";
  }

 private:
  std::map<std::string, std::string> values_;
};

/// Reads the output folder of a finished run. All members throw InputError.
struct StoredRun {
  using Names = std::vector<std::string>;

  /// Reads summary.json, elements.csv and the copy of any mesh, and opens the `values`.
  explicit StoredRun(const std::filesystem::path& folder);

  /// Reads the values of the leaves of `end`, and calls `visit` as soon as a leaf has its values.
  void read_values(const Names& variables, const std::function<void(ElementSnapshot&)>& visit = {});
  /// Reads the leaves at each output time from profiles.csv. The file has no levels, so these are -1.
  [[nodiscard]] std::vector<Snapshot> read_profiles(RunTable profiles, const Names& variables) const;

  std::string summary;  ///< the text of summary.json
  Snapshot end;         ///< all elements at the end of the run, at first without their values
  std::unique_ptr<LeafValues> values;
};

}  // namespace coppice
