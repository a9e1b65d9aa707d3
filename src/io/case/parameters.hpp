#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "coppice/coppice.hpp"
#include "io/case/formula.hpp"
#include "io/document/document.hpp"

namespace Teuchos {
class ParameterList;
}

namespace coppice {

/// The typed values of a case in a Teuchos parameter list, by dotted key. Each given value has an origin,
/// which is the file and the line that it came from.
class Parameters {
 public:
  explicit Parameters(std::string file);

  [[nodiscard]] bool has(const std::string& key) const;
  /// Whether the user gave the value.
  [[nodiscard]] bool given(const std::string& key) const { return origins_.contains(key); }
  /// The names within a section or another map. A plain value has none.
  [[nodiscard]] std::vector<std::string> names(const std::string& key) const;

  [[nodiscard]] bool is_real(const std::string& key) const;
  [[nodiscard]] bool is_text(const std::string& key) const;
  /// Whether the key holds a list of equally long lists of numbers, such as the ends of a box or some points.
  [[nodiscard]] bool is_rows(const std::string& key) const;
  /// Whether the key holds a list of formulas or maps, whose entries have the names 1, 2 and so on.
  [[nodiscard]] bool is_list(const std::string& key) const { return has(key + ".1"); }

  [[nodiscard]] double real(const std::string& key) const;
  [[nodiscard]] std::int64_t count(const std::string& key) const;
  [[nodiscard]] bool flag(const std::string& key) const;
  [[nodiscard]] std::string text(const std::string& key) const;
  [[nodiscard]] std::vector<int> counts(const std::string& key) const;
  [[nodiscard]] std::vector<double> reals(const std::string& key) const;
  [[nodiscard]] std::vector<std::vector<double>> rows(const std::string& key) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& key) const;

  /// T must be the result type of one of the getters. Without an origin the value counts as a default.
  template <class T>
  void set(const std::string& key, const T& value, const std::string& origin = "");
  void remove(const std::string& key);
  void set_origin(const std::string& key, const std::string& origin) { origins_[key] = origin; }

  /// Adds data that were read from the file which a key names to that key's checksum.
  void add_content(const std::string& key, std::span<const std::byte> data);
  /// Registers a table that was given in memory. The table must be saved under the name `file` beside the
  /// text of to_yaml(), which refers to that name.
  void enclose(const std::string& file, std::shared_ptr<const TableColumns> table) {
    enclosures_[file] = std::move(table);
  }
  [[nodiscard]] const auto& enclosures() const { return enclosures_; }

  /// The absolute path of a file that the case names.
  [[nodiscard]] std::filesystem::path beside_case(const std::string& name) const;
  /// Where the key, or else the nearest section above it, was given.
  [[nodiscard]] std::string origin(const std::string& key) const;
  /// Throws InputError.
  [[noreturn]] void refuse(const std::string& key, const std::string& complaint) const;

  /// Returns every value by its dotted key, as YAML that reads back exactly. The name of a file is replaced
  /// by the checksum of the file's content.
  [[nodiscard]] std::map<std::string, std::string> flatten() const;
  /// Returns all values as the text of a case file. The keys in `replaced` get those texts instead.
  [[nodiscard]] std::string to_yaml(const std::map<std::string, std::string>& replaced = {}) const;

 private:
  std::string file_;
  std::shared_ptr<Teuchos::ParameterList> list_;
  std::map<std::string, std::string> origins_;
  std::map<std::string, std::uint32_t> checksums_;
  std::map<std::string, std::shared_ptr<const TableColumns>> enclosures_;
};

/// Checks the values of a normalised case one by one against the declared keys, and adds the defaults.
/// `vocabulary` receives the names that formulas may use, and `notes` the remarks on tables. Throws
/// InputError.
Parameters read_parameters(const Node& tree, const std::string& file, Vocabulary& vocabulary,
                           std::vector<std::string>& notes);

}  // namespace coppice
