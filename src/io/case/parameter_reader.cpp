#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "io/case/formula.hpp"
#include "io/case/keys.hpp"
#include "io/case/parameters.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"
#include "settings/settings.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxConstants = 100;
constexpr const char* kBlank = "has no value. Give it one, or remove the key.";

class ParameterReader {
 public:
  ParameterReader(const std::string& file, Constants& constants) : parameters_(file), constants_(constants) {}

  Parameters read(const Node& tree) {
    collect(tree, "");
    read_key(*find_key("problem.equation"));
    read_numbers_of_formulas();
    for (const Key& key : keys()) {
      if (!parameters_.has(key.name)) read_key(key);
    }
    return parameters_;
  }

 private:
  /// Sorts the entries of a section under their declared keys.
  void collect(const Node& section, const std::string& path) {
    for (const Node& entry : section.children) {
      const std::string name = path.empty() ? entry.key : path + "." + entry.key;
      if (find_key(name) != nullptr) {
        if (!entry.is(Node::Kind::null)) given_[name] = &entry;
      } else if (!is_section(name)) {
        refuse_unknown(entry, path, name);
      } else if (entry.is(Node::Kind::map) || entry.empty()) {
        parameters_.set_origin(name, entry.origin);
        collect(entry, name);
      } else {
        throw InputError(
            entry.origin, name,
            "is a section. Put its keys on the lines below it, indented, with a space after each colon.");
      }
    }
  }

  [[noreturn]] static void refuse_unknown(const Node& entry, const std::string& path,
                                          const std::string& name) {
    std::vector<std::string> here;
    std::vector<std::string> elsewhere;
    for (const Key& key : keys()) {
      const std::vector<std::string> parts = split(key.name, '.');
      if (path.empty() || parts[0] == path) here.emplace_back(path.empty() ? parts[0] : key.name);
      elsewhere.insert(elsewhere.end(), {key.name, parts[0]});
    }
    std::string hint = suggestion(entry.key, here);
    const auto misplaced = [&](const std::string& key) { return split(key, '.').back() == entry.key; };
    if (hint.empty() || std::any_of(elsewhere.begin(), elsewhere.end(), misplaced))
      hint = suggestion(entry.key, elsewhere);
    const std::string full =
        entry.children.size() == 1 && entry.is(Node::Kind::map) && entry.origin == entry.children[0].origin
            ? name + "." + entry.children[0].key
            : name;
    throw InputError(entry.origin, printable(full.substr(0, 80)),
                     "is not a key." + hint + " 'coppice keys' lists them all.");
  }

  /// The constants and the numbers of the equation may be formulas of each other, in any order.
  void read_numbers_of_formulas() {
    std::map<std::string, const Node*> pending;
    for (const Key& key : keys()) {
      const bool of_equation =
          std::string_view(key.name).starts_with("problem.") && key.type == Key::Type::real;
      if (of_equation && (given_.contains(key.name) || key.use.applies(parameters_)))
        pending[key.name] = nullptr;
    }
    for (const Node& constant : given_constants()) {
      if (constant.is(Node::Kind::null)) continue;
      const std::string name = "problem.constants." + constant.key;
      at(constant, name, [&] {
        check_constant_name(constant.key);
        if (pending.contains("problem." + constant.key))
          throw BadValue("is a key of the problem. Set problem." + constant.key + " instead.");
      });
      pending[name] = &constant;
      parameters_.set(name, 0.0);  // keeps the order of the file
    }
    while (!pending.empty()) {
      std::optional<InputError> first_error;
      const auto resolved = std::erase_if(pending, [&](const auto& entry) {
        try {
          read_number(entry.first, entry.second);
        } catch (const InputError& error) {
          if (!first_error) first_error = error;
          return false;
        }
        return true;
      });
      if (resolved == 0) throw InputError(*first_error);
    }
  }

  const std::vector<Node>& given_constants() {
    static const std::vector<Node> none;
    const auto found = given_.find("problem.constants");
    if (found == given_.end() || found->second->empty()) return none;
    const Node& node = *found->second;
    if (!node.is(Node::Kind::map) || node.children.size() > kMaxConstants) {
      throw InputError(
          node.origin, "problem.constants",
          fmt::format("must be up to {} {}.", kMaxConstants, describe_values(*find_key(found->first))));
    }
    return node.children;
  }

  void read_number(const std::string& name, const Node* constant) {
    if (constant == nullptr) {
      read_key(*find_key(name));
    } else {
      at(*constant, name, [&] {
        parameters_.set(name, parse_real(scalar(*constant, "a number"), constants_), constant->origin);
      });
    }
    constants_[split(name, '.').back()] = parameters_.real(name);
  }

  void read_key(const Key& key) {
    if (const auto found = given_.find(key.name); found != given_.end()) {
      at(*found->second, key.name, [&] { convert(key, *found->second); });
    } else if (key.required) {
      parameters_.refuse(key.name, fmt::format("is missing. Add it. {}", key.meaning));
    } else if (*key.fallback != '\0' && !(key.open_with_tolerance && given_.contains("tolerance"))) {
      convert(key, {.kind = Node::Kind::scalar, .text = key.fallback});
    }
  }

  void convert(const Key& key, const Node& node) {
    const std::string wanted = describe_values(key);
    const auto set = [&](const auto& value) { parameters_.set(key.name, value, node.origin); };
    switch (key.type) {
      case Key::Type::real:
        return set(in_range(key, node, parse_real(scalar(node, wanted), constants_)));
      case Key::Type::count:
        return set(in_range(key, node, parse_count(scalar(node, wanted), constants_)));
      case Key::Type::flag:
        return set(flag(scalar(node, wanted)));
      case Key::Type::choice:
        return set(choice(key, scalar(node, wanted)));
      case Key::Type::word:
        return set(canonical(scalar(node, wanted)));
      case Key::Type::formula:
        return set(scalar(node, wanted));
      case Key::Type::interval:
        return set(interval(node, wanted));
      case Key::Type::counts:
        return set(counts(key, node));
      case Key::Type::formulas:
        return copy_formulas(key.name, node);
      case Key::Type::constants:
        return;
    }
  }

  static std::string scalar(const Node& node, const std::string& wanted) {
    if (node.empty()) throw BadValue(kBlank);
    if (!node.is(Node::Kind::scalar))
      throw BadValue(fmt::format("is {}, but must be {}.", in_quotes(node.to_text()), wanted));
    return without_typography(node.text);
  }

  template <class T>
  static T in_range(const Key& key, const Node& node, T value) {
    if (!key.bounds.contain(static_cast<double>(value))) {
      throw BadValue(fmt::format("is {}, but must be {}.", in_quotes(node.text), describe_values(key)));
    }
    return value;
  }

  static bool flag(const std::string& text) {
    const std::string word = canonical(text);
    if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
    if (word == "false" || word == "no" || word == "off" || word == "0") return false;
    throw BadValue("is " + in_quotes(text) + ", but must be true or false.");
  }

  static std::string choice(const Key& key, const std::string& text) {
    std::string word = canonical(text);
    if (std::find(key.choices.begin(), key.choices.end(), word) != key.choices.end()) return word;
    throw BadValue(fmt::format("is {}, but must be {}.{}", in_quotes(text), describe_values(key),
                               suggestion(word, key.choices)));
  }

  [[nodiscard]] std::vector<double> interval(const Node& node, const std::string& wanted) const {
    if (!node.is(Node::Kind::list) || node.children.size() != 2) {
      throw BadValue(fmt::format("is {}, but must be {}. Write decimals with a point, not a comma.",
                                 in_quotes(node.to_text()), wanted));
    }
    return {parse_real(scalar(node.children[0], wanted), constants_),
            parse_real(scalar(node.children[1], wanted), constants_)};
  }

  [[nodiscard]] std::vector<int> counts(const Key& key, const Node& node) const {
    const std::vector<Node> entries = node.is(Node::Kind::list) ? node.children : std::vector{node};
    if (entries.empty() || entries.size() > kMaxLevels) {
      throw BadValue(
          fmt::format("has {} entries. Give from 1 to the limit of {} levels.", entries.size(), kMaxLevels));
    }
    std::vector<int> values;
    values.reserve(entries.size());
    for (const Node& entry : entries) {
      values.push_back(static_cast<int>(
          in_range(key, entry, parse_count(scalar(entry, describe_values(key)), constants_))));
    }
    return values;
  }

  void copy_formulas(const std::string& name, const Node& node) {
    if (!node.is(Node::Kind::map)) {
      const std::string last = split(name, '.').back();
      const bool is_kind = last == "boundary" || last == "left" || last == "right" || last == "type";
      return at(node, name, [&] {
        const std::string text = scalar(node, "a name, a formula or a map of them");
        parameters_.set(name, is_kind ? canonical(text) : text, node.origin);
      });
    }
    parameters_.set_origin(name, node.origin);
    for (const Node& child : node.children) {
      if (child.key.empty() || child.key.find('.') != std::string::npos) {
        throw InputError(child.origin, name,
                         in_quotes(child.key) + " is not a name. Write one name before each colon.");
      }
      if (!child.is(Node::Kind::null)) copy_formulas(name + "." + child.key, child);
    }
  }

  /// Gives the complaints of `work` their place.
  template <class Work>
  static void at(const Node& node, const std::string& name, Work work) {
    try {
      work();
    } catch (const BadValue& complaint) {
      throw InputError(node.origin, printable(name), complaint.what());
    }
  }

  Parameters parameters_;
  Constants& constants_;
  std::map<std::string, const Node*> given_;
};

}  // namespace

Parameters read_parameters(const Node& tree, const std::string& file, Constants& constants) {
  return ParameterReader(file, constants).read(tree);
}

}  // namespace coppice
