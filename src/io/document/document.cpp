#include "io/document/document.hpp"

#include <algorithm>
#include <set>

#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {

const Node* Node::find(std::string_view name) const {
  if (!is(Kind::map)) return nullptr;
  return find_or_null(children, [&](const Node& child) { return child.key == name; });
}

std::string Node::to_text() const {
  if (empty()) return "null";
  if (is(Kind::scalar)) return text;
  if (is(Kind::table)) return "a table";
  if (is(Kind::list)) return "[" + join(transformed(children, &Node::to_text)) + "]";
  const auto with_key = [](const Node& child) { return child.key + ": " + child.to_text(); };
  return "{" + join(transformed(children, with_key)) + "}";
}

void drop_overridden(Node& map, const std::function<std::string(const std::string&)>& spell) {
  std::set<std::string> keys;
  for (const Node& entry : map.children) {
    if (!entry.merged) keys.insert(spell(entry.key));
  }
  std::erase_if(map.children,
                [&](const Node& entry) { return entry.merged && !keys.insert(spell(entry.key)).second; });
}

Node teuchos_value(std::string_view text, const std::string& origin, int max_nesting) {
  Node node{.kind = Node::Kind::scalar, .text = std::string(trim(text)), .origin = origin};
  const std::string plain(trim(without_typography(text)));
  const bool in_braces = plain.starts_with('{') && plain.ends_with('}');
  const bool in_brackets = plain.starts_with('[') && plain.ends_with(']');
  if (max_nesting == 0 || !(in_braces || in_brackets)) return node;
  node.kind = Node::Kind::list;
  const std::string_view entries = std::string_view(plain).substr(1, plain.size() - 2);
  int depth = 0;
  for (std::size_t k = 0, first = 0; k <= entries.size(); ++k) {
    const char c = k < entries.size() ? entries[k] : ',';
    depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
    if (c != ',' || (depth > 0 && k < entries.size())) continue;
    node.children.push_back(teuchos_value(trim(entries.substr(first, k - first)), origin, max_nesting - 1));
    first = k + 1;
  }
  return node;
}

Node parse_document(std::string_view bytes, const std::string& file) {
  const std::string text = decode(bytes);
  const auto is_control = [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; };
  if (const auto control = std::ranges::find_if(text, is_control); control != text.end()) {
    throw InputError(file + ":" + std::to_string(1 + std::count(text.begin(), control, '\n')), "",
                     "holds a control character. Save it as plain text, in YAML or XML.");
  }
  const std::string plain = without_typography(text);
  if (!trim(plain).starts_with('<') || trim(plain).starts_with("<<")) return parse_yaml(text, file);
  try {
    return parse_xml(text, file);
  } catch (const InputError&) {
    return parse_xml(plain, file);  // a word processor may have replaced the quotes and spaces of the tags
  }
}

Node read_document(const std::filesystem::path& path) {
  return parse_document(read_file(path, kMaxInputBytes), path.string());
}

}  // namespace coppice
