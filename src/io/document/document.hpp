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

/// A value of an input file as it was written, before any meaning is given to it.
struct Node {
  enum class Kind { blank, null, scalar, list, map, table };

  Kind kind = Kind::null;
  std::string key{};     ///< of an entry of a map
  std::string text{};    ///< of a scalar
  std::string origin{};  ///< "file:line"
  std::vector<Node> children{};
  bool merged = false;                            ///< an entry that came by YAML's merge key
  std::shared_ptr<const TableColumns> columns{};  ///< of a table, which only a program can give

  [[nodiscard]] bool is(Kind other) const { return kind == other; }
  [[nodiscard]] bool empty() const { return is(Kind::blank) || is(Kind::null); }
  [[nodiscard]] bool is_nested_list() const {
    return is(Kind::list) && !children.empty() && children[0].is(Kind::list);
  }
  /// The entry of a map, or null.
  [[nodiscard]] const Node* find(std::string_view name) const;
  /// In YAML's flow style, without quotes.
  [[nodiscard]] std::string to_text() const;
};

/// Removes the merged entries of a map that its own entries, or earlier merged ones, override. Keys are
/// compared in the form that `spell` gives them.
void drop_overridden(Node& map, const std::function<std::string(const std::string&)>& spell);

/// A value as Teuchos writes it: a scalar, or a list in braces or brackets.
Node teuchos_value(std::string_view text, const std::string& origin);

// All of these throw InputError.

/// `file` names the text in messages. Lines are counted unless `single_line` is set.
Node parse_yaml(const std::string& text, const std::string& file, bool single_line = false);
/// A Teuchos ParameterList in XML.
Node parse_xml(const std::string& text, const std::string& file);
/// Decodes the bytes, and tells the two formats apart by their content.
Node parse_document(std::string_view bytes, const std::string& file);
Node read_document(const std::filesystem::path& path);

}  // namespace coppice
