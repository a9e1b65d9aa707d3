#include "io/document/document.hpp"

#include <algorithm>
#include <set>

#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {

const Node* Node::find(std::string_view name) const {
  const auto found = std::ranges::find(children, name, &Node::key);
  return is(Kind::map) && found != children.end() ? &*found : nullptr;
}

std::string Node::to_text() const {
  if (empty()) return "null";
  if (is(Kind::scalar)) return text;
  if (is(Kind::table)) return "a table";
  std::vector<std::string> parts;
  parts.reserve(children.size());
  for (const Node& child : children)
    parts.push_back((is(Kind::map) ? child.key + ": " : "") + child.to_text());
  return is(Kind::map) ? "{" + join(parts) + "}" : "[" + join(parts) + "]";
}

void drop_overridden(Node& map, const std::function<std::string(const std::string&)>& spell) {
  std::set<std::string> keys;
  for (const Node& entry : map.children) {
    if (!entry.merged) keys.insert(spell(entry.key));
  }
  std::erase_if(map.children,
                [&](const Node& entry) { return entry.merged && !keys.insert(spell(entry.key)).second; });
}

namespace {

/// A list may hold lists, as the domain of a rectangle does, but these inner lists hold only scalars.
Node value_or_list(std::string_view text, const std::string& origin, bool is_inner) {
  Node node{.kind = Node::Kind::scalar, .text = std::string(trim(text)), .origin = origin};
  const std::string plain(trim(without_typography(text)));
  if (!(plain.starts_with('{') && plain.ends_with('}')) && !(plain.starts_with('[') && plain.ends_with(']')))
    return node;
  node.kind = Node::Kind::list;
  const std::string_view entries = std::string_view(plain).substr(1, plain.size() - 2);
  int depth = 0;
  for (std::size_t k = 0, first = 0; k <= entries.size(); ++k) {
    const char c = k < entries.size() ? entries[k] : ',';
    depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
    if (c != ',' || (depth > 0 && k < entries.size())) continue;
    const std::string_view entry = trim(entries.substr(first, k - first));
    node.children.push_back(
        is_inner ? Node{.kind = Node::Kind::scalar, .text = std::string(entry), .origin = origin}
                 : value_or_list(entry, origin, true));
    first = k + 1;
  }
  return node;
}

}  // namespace

Node teuchos_value(std::string_view text, const std::string& origin) {
  return value_or_list(text, origin, false);
}

Node parse_document(std::string_view bytes, const std::string& file) {
  const std::string text = decode(bytes);
  const auto control = std::find_if(text.begin(), text.end(), [](char c) {
    return static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t';
  });
  if (control != text.end()) {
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
