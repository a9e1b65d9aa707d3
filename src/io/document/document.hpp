#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace coppice {

inline constexpr int kMaxNesting = 16;
inline constexpr int kMaxValues = 20000;

/// The two columns of a table.
struct TableColumns {
  std::vector<double> knots;
  std::vector<double> values;
};

/// A value of an input file as it was written, before it is checked or interpreted.
struct Node {
  enum class Kind { blank, null, scalar, list, map, table };

  Kind kind = Kind::null;
  std::string key{};     ///< is set if the node is an entry of a map
  std::string text{};    ///< is set if the node is a scalar
  std::string origin{};  ///< "file:line"
  std::vector<Node> children{};
  bool merged = false;  ///< whether this entry came from YAML's merge key, <<
  /// The columns of a table. Only a caller of the library can give such a node.
  std::shared_ptr<const TableColumns> columns{};

  [[nodiscard]] bool is(Kind other) const { return kind == other; }
  [[nodiscard]] bool empty() const { return is(Kind::blank) || is(Kind::null); }
  [[nodiscard]] bool is_nested_list() const {
    return is(Kind::list) && !children.empty() && children[0].is(Kind::list);
  }
  /// Returns the entry of a map that has this key, or null.
  [[nodiscard]] const Node* find(std::string_view name) const;
  /// Formats the node in YAML's flow style, without quotes.
  [[nodiscard]] std::string to_text() const;
};

/// Removes the merged entries of a map that its own entries, or earlier merged ones, override. Keys are
/// compared in the form that `spell` gives them.
void drop_overridden(Node& map, const std::function<std::string(const std::string&)>& spell);

/// Parses a value as Teuchos writes it, which is a scalar or a list in braces or brackets. By default a
/// list may hold lists, as the domain of a rectangle does, but these inner lists hold only scalars.
Node teuchos_value(std::string_view text, const std::string& origin, int max_nesting = 2);

// All functions below throw InputError.

/// `file` names the text in messages. Origins have line numbers unless `single_line` is set.
Node parse_yaml(const std::string& text, const std::string& file, bool single_line = false);
/// Parses a Teuchos ParameterList in XML.
Node parse_xml(const std::string& text, const std::string& file);
/// Decodes the bytes, and parses them as YAML or XML according to their content.
Node parse_document(std::string_view bytes, const std::string& file);
Node read_document(const std::filesystem::path& path);

}  // namespace coppice
