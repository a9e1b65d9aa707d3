#include "io/case/case_tree.hpp"

#include <algorithm>
#include <map>

#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

std::string child_path(const std::string& path, const std::string& key) {
  return path.empty() ? key : path + "." + key;
}

/// Returns the form in which a key is stored. The names of constants, definitions and tables keep their
/// letter case, because formulas distinguish `L` from `l`.
std::string spell(const std::string& path, const std::string& key) {
  const bool own_name =
      path == "problem.constants" || path == "problem.definitions" || path == "problem.tables";
  return own_name ? std::string(trim(without_typography(key))) : canonical(key);
}

/// Refuses an entry that is really the rest of an unquoted value. Within YAML's braces a comma ends a value,
/// and the text after the comma looks like a key without a value.
void refuse_broken_value(const Node& map, std::size_t index, const std::string& path) {
  const Node& entry = map.children[index];
  if (entry.key.find('?') != std::string::npos) {
    throw InputError(entry.origin, path,
                     "a formula with 'a ? b : c' must be in quotes, as in \"x < 0 ? 1 : 0\".");
  }
  const bool fragment = !entry.key.empty() && (entry.key.find(')') != std::string::npos ||
                                               (entry.key[0] >= '0' && entry.key[0] <= '9'));
  if (index > 0 && entry.empty() && fragment) {
    throw InputError(
        entry.origin, child_path(path, printable(map.children[index - 1].key)),
        "has a comma in its value. Write decimals with a point, and put a formula with commas in quotes.");
  }
}

void normalise(Node& node, const std::string& path) {
  for (std::size_t k = 0; node.is(Node::Kind::list) && k < node.children.size(); ++k)
    normalise(node.children[k], child_path(path, std::to_string(k + 1)));
  if (!node.is(Node::Kind::map)) return;
  drop_overridden(node, [&](const std::string& key) { return spell(path, key); });
  std::map<std::string, std::string> seen;
  for (std::size_t k = 0; k < node.children.size(); ++k) {
    refuse_broken_value(node, k, path);
    Node& child = node.children[k];
    child.key = spell(path, child.key);
    const std::string name = child_path(path, child.key);
    if (const auto [first, fresh] = seen.emplace(child.key, child.origin); !fresh) {
      throw InputError(child.origin, printable(name),
                       "is repeated; it is first given at " + first->second + ". Remove one of them.");
    }
    normalise(child, name);
  }
}

const Node* find_dotted(const Node& tree, const std::string& dotted_key) {
  const Node* node = &tree;
  for (const std::string& part : split(dotted_key, '.')) node = node == nullptr ? nullptr : node->find(part);
  return node;
}

/// Returns the entry of a list that has this number, counted from 1, or null.
Node* entry_of_list(Node& list, const std::string& number) {
  for (std::size_t k = 0; list.is(Node::Kind::list) && k < list.children.size(); ++k) {
    if (number == std::to_string(k + 1)) return &list.children[k];
  }
  return nullptr;
}

bool is_mere_root(const Node& entry) {
  const bool holds_problem =
      contains(entry.children, "problem", [](const Node& child) { return canonical(child.key); });
  return entry.is(Node::Kind::map) && (holds_problem || canonical(entry.key) == "anonymous");
}

}  // namespace

Node normalise_case(Node document) {
  if (document.children.size() == 1 && is_mere_root(document.children[0]))
    document = Node(document.children[0]);
  if (!document.is(Node::Kind::map)) {
    throw InputError(document.origin, "", "is not a case. Start with 'problem:', as the files in cases/ do.");
  }
  std::vector<Node> entries = std::move(document.children);
  const auto dotted = std::stable_partition(entries.begin(), entries.end(), [](const Node& entry) {
    return entry.key.find('.') == std::string::npos;
  });
  document.children.assign(entries.begin(), dotted);
  normalise(document, "");
  for (auto entry = dotted; entry != entries.end(); ++entry) {
    if (const Node* first = find_dotted(document, canonical(entry->key))) {
      throw InputError(entry->origin, printable(entry->key),
                       "is repeated; it is also given at " + first->origin + ". Remove one of them.");
    }
    set_value(document, entry->key, *entry);
  }
  return document;
}

int dimension_in(const Node& tree) {
  const Node* domain = find_dotted(tree, "problem.domain");
  if (domain == nullptr || domain->is(Node::Kind::null)) return 0;
  return domain->is_nested_list() ? static_cast<int>(domain->children.size()) : 1;
}

void set_value(Node& tree, const std::string& dotted_key, Node value) {
  const std::vector<std::string> parts = split(dotted_key, '.');
  if (std::ssize(parts) > kMaxNesting)
    throw InputError(value.origin, in_quotes(dotted_key), "is not a key. Run 'coppice keys' for a list.");
  Node* node = &tree;
  std::string path;
  for (const std::string& part : parts) {
    if (Node* entry = entry_of_list(*node, part)) {
      node = entry;
      path = child_path(path, part);
      continue;
    }
    if (!node->is(Node::Kind::map))
      *node = {.kind = Node::Kind::map, .key = node->key, .origin = value.origin};
    const std::string key = spell(path, part);
    const auto found = std::ranges::find(node->children, key, &Node::key);
    node = found != node->children.end() ? &*found : &node->children.emplace_back(Node{.key = key});
    path = child_path(path, key);
  }
  value.key = node->key;
  normalise(value, path);
  *node = std::move(value);
}

std::string origin_of_assignment(const std::string& key, const std::string& file) {
  return file + " (--set " + printable(key) + ")";
}

Node parse_assigned(std::string_view yaml, const std::string& origin) {
  Node value = parse_yaml(decode(yaml), origin, true);
  if (trim(yaml).empty()) value.kind = Node::Kind::blank;
  return value;
}

void apply_assignment(Node& tree, const std::string& assignment, const std::string& file) {
  const std::size_t sign = assignment.find('=');
  if (sign == std::string::npos || sign == 0) {
    throw InputError("--set " + in_quotes(assignment) +
                     " has no key or no value. Write --set KEY=VALUE, as in --set time.end=2.");
  }
  const std::string key = assignment.substr(0, sign);
  set_value(tree, key, parse_assigned(assignment.substr(sign + 1), origin_of_assignment(key, file)));
}

}  // namespace coppice
