#include "io/case/value_reader.hpp"

#include <fmt/format.h>

#include <cctype>

#include "io/case/mesh_boundaries.hpp"
#include "settings/settings.hpp"

namespace coppice {
namespace {

constexpr const char* kBlank = "has no value. Give it one, or remove the key.";

class ValueReader {
 public:
  ValueReader(const Vocabulary& vocabulary, Parameters& parameters)
      : vocabulary_(vocabulary), parameters_(parameters) {}

  void convert(const Key& key, const Node& node) {
    const std::string wanted = describe_values(key);
    const auto set = [&](const auto& value) { parameters_.set(key.name, value, node.origin); };
    switch (key.type) {
      case Key::Type::real:
        return set(real(key, node));
      case Key::Type::count:
        return set(count(key, node));
      case Key::Type::flag:
        return set(flag(scalar_text(node, wanted)));
      case Key::Type::choice:
        return set(choice(key, scalar_text(node, wanted)));
      case Key::Type::word:
        return set(canonical(scalar_text(node, wanted)));
      case Key::Type::coefficient:
        return convert_coefficient(key, node);
      case Key::Type::tolerance:
        return convert_tolerance(key, node);
      case Key::Type::points:
      case Key::Type::reals:
        if (key.type == Key::Type::points && node.is_nested_list()) return set(points(node, wanted));
        return set(list_of(node, [&](const Node& entry) { return real(key, entry); }));
      case Key::Type::names:
        return set(
            list_of(node, [&](const Node& name) { return std::string(trim(scalar_text(name, wanted))); }));
      case Key::Type::interval:
        if (node.is_nested_list() && node.children.size() > 1 && node.children.size() <= kMaxDimension)
          return set(rows(node, 2, wanted));
        return set(row(node, 2, wanted));
      case Key::Type::counts:
        return set(counts(key, node));
      case Key::Type::formulas:
        return key.name == std::string_view("problem.definitions") ? void() : copy_formulas(key.name, node);
      case Key::Type::constants:
      case Key::Type::file:
      case Key::Type::files:
        return;
    }
  }

 private:
  void convert_coefficient(const Key& key, const Node& node) {
    if (node.is(Node::Kind::map) || (node.is(Node::Kind::list) && takes_list(key.name)))
      return copy_formulas(key.name, node);
    try {
      parameters_.set(key.name, real(key, node), node.origin);
    } catch (const UsesVariable&) {
      parameters_.set(key.name, without_typography(node.text), node.origin);
    }
  }

  void convert_tolerance(const Key& key, const Node& node) {
    const auto set = [&](const std::string& name, const Node& entry) {
      with_origin(entry, name, [&] { parameters_.set(name, real(key, entry), entry.origin); });
    };
    if (!node.is(Node::Kind::map)) return set(key.name, node);
    parameters_.set_origin(key.name, node.origin);
    for (const Node& child : node.children) {
      check_key_name(key.name, child);
      if (!child.is(Node::Kind::null)) set(fmt::format("{}.{}", key.name, child.key), child);
    }
    if (!parameters_.has(key.name)) throw BadValue(kBlank);
  }

  /// Reads each entry of a list. A single entry may stand without brackets.
  template <class Read>
  static auto list_of(const Node& node, Read read) -> std::vector<decltype(read(node))> {
    if (!node.is(Node::Kind::list)) return {read(node)};
    return transformed(node.children, read);
  }

  static void check_key_name(const std::string& section, const Node& entry) {
    if (entry.key.empty() || entry.key.find('.') != std::string::npos)
      throw InputError(entry.origin, section,
                       in_quotes(entry.key) + " is not a name. Write one name before each colon.");
  }

  template <class T>
  static T in_range(const Key& key, const Node& node, T value) {
    if (!key.bounds.contain(static_cast<double>(value)))
      throw BadValue(fmt::format("is {}, but must be {}.", in_quotes(node.text), describe_values(key)));
    return value;
  }

  [[nodiscard]] double real(const Key& key, const Node& node) const {
    return in_range(key, node, parse_real(scalar_text(node, describe_values(key)), vocabulary_));
  }

  [[nodiscard]] std::int64_t count(const Key& key, const Node& node) const {
    return in_range(key, node, parse_count(scalar_text(node, describe_values(key)), vocabulary_));
  }

  static bool flag(const std::string& text) {
    const std::string word = canonical(text);
    if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
    if (word == "false" || word == "no" || word == "off" || word == "0") return false;
    throw BadValue("is " + in_quotes(text) + ", but must be true or false.");
  }

  static std::string choice(const Key& key, const std::string& text) {
    std::string word = canonical(text);
    if (contains(key.choices, word)) return word;
    throw BadValue(fmt::format("is {}, but must be {}.{}", in_quotes(text), describe_values(key),
                               suggestion(word, key.choices)));
  }

  /// Reads a list that must have `size` numbers.
  [[nodiscard]] std::vector<double> row(const Node& node, std::size_t size, const std::string& wanted) const {
    if (!node.is(Node::Kind::list) || node.children.size() != size) {
      throw BadValue(fmt::format("is {}, but must be {}. Write decimals with a point, not a comma.",
                                 in_quotes(node.to_text()), wanted));
    }
    return list_of(node,
                   [&](const Node& entry) { return parse_real(scalar_text(entry, wanted), vocabulary_); });
  }

  [[nodiscard]] std::vector<std::vector<double>> rows(const Node& node, std::size_t size,
                                                      const std::string& wanted) const {
    return list_of(node, [&](const Node& entry) { return row(entry, size, wanted); });
  }

  /// Points on a line are plain numbers, and read_domain() refuses pairs there.
  [[nodiscard]] std::vector<std::vector<double>> points(const Node& node, const std::string& wanted) const {
    return rows(node, std::max(vocabulary_.dimension, 2), wanted);
  }

  /// Whether a single value under a key is the kind of a boundary condition, such as "wall", and no formula.
  [[nodiscard]] bool names_boundary_kind(const std::string& name) const {
    const std::vector<std::string> parts = split(name, '.');
    if (parts[1] != "boundary") return false;
    if (parts.size() == 2 || contains(parts, "type")) return true;
    const bool is_part = parts.size() == 4 && std::isdigit(static_cast<unsigned char>(parts[3][0])) != 0;
    return by_boundary_ && (parts.size() == 3 || is_part);
  }

  /// Whether a key takes a list of formulas, with one entry for each axis or for each part of a boundary.
  [[nodiscard]] bool takes_list(const std::string& name) const {
    const std::vector<std::string> parts = split(name, '.');
    return parts[1] == "flux" || parts[1] == "two_point_flux" || name == "problem.velocity" ||
           (parts.size() == 3 && parts[1] == "boundary" && by_boundary_);
  }

  [[nodiscard]] std::vector<int> counts(const Key& key, const Node& node) const {
    const std::size_t size = node.is(Node::Kind::list) ? node.children.size() : 1;
    if (size == 0 || size > kMaxLevels)
      throw BadValue(fmt::format("has {} entries. Give from 1 to the limit of {} levels.", size, kMaxLevels));
    return list_of(node, [&](const Node& entry) { return static_cast<int>(count(key, entry)); });
  }

  void copy_formulas(const std::string& name, const Node& node) {
    if (node.is(Node::Kind::list) && !node.children.empty() && takes_list(name)) {
      parameters_.set_origin(name, node.origin);
      for (std::size_t k = 0; k < node.children.size(); ++k)
        copy_formulas(fmt::format("{}.{}", name, k + 1), node.children[k]);
      return;
    }
    if (!node.is(Node::Kind::map)) {
      return with_origin(node, name, [&] {
        const std::string text = scalar_text(node, "a name, a formula or a map of them");
        if (name == "problem.initial.from")
          return parameters_.set(name, parameters_.beside_case(node.text).string(), node.origin);
        parameters_.set(name, names_boundary_kind(name) ? canonical(text) : text, node.origin);
      });
    }
    parameters_.set_origin(name, node.origin);
    const bool has_boundaries = name == "problem.boundary" && node.find("type") == nullptr;
    by_boundary_ = by_boundary_ || has_boundaries;
    for (Node child : node.children) {
      if (has_boundaries && vocabulary_.mesh) child.key = boundary_key_of(identifier_of(child.key));
      check_key_name(name, child);
      if (!child.is(Node::Kind::null)) copy_formulas(name + "." + child.key, child);
    }
  }

  const Vocabulary& vocabulary_;
  Parameters& parameters_;
  bool by_boundary_ = false;  // problem.boundary is a map from the names of boundaries
};

}  // namespace

void read_value(const Key& key, const Node& node, const Vocabulary& vocabulary, Parameters& parameters) {
  ValueReader(vocabulary, parameters).convert(key, node);
}

std::string scalar_text(const Node& node, const std::string& wanted) {
  if (node.empty()) throw BadValue(kBlank);
  if (!node.is(Node::Kind::scalar))
    throw BadValue(fmt::format("is {}, but must be {}.", in_quotes(node.to_text()), wanted));
  return without_typography(node.text);
}

}  // namespace coppice
