#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

#include "geometry/point.hpp"
#include "io/case/case_tree.hpp"
#include "io/case/formula.hpp"
#include "io/case/keys.hpp"
#include "io/case/parameters.hpp"
#include "io/case/table_reader.hpp"
#include "io/case/value_reader.hpp"
#include "io/errors.hpp"
#include "io/mesh/gmsh_mesh.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxNames = 100;

class ParameterReader {
 public:
  ParameterReader(const std::string& file, Vocabulary& vocabulary, std::vector<std::string>& notes)
      : parameters_(file), vocabulary_(vocabulary), notes_(notes) {}

  Parameters read(const Node& tree) {
    collect(tree, "");
    vocabulary_.dimension = std::clamp(dimension_in(tree), 1, kMaxDimension);
    read_key(*find_key("problem.equation"));
    read_mesh();
    read_names();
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
    if (hint.empty() || std::ranges::any_of(elsewhere, misplaced)) hint = suggestion(entry.key, elsewhere);
    const std::string full =
        entry.children.size() == 1 && entry.is(Node::Kind::map) && entry.origin == entry.children[0].origin
            ? name + "." + entry.children[0].key
            : name;
    throw InputError(entry.origin, printable(full.substr(0, 80)),
                     "is not a key." + hint + " 'coppice keys' lists them all.");
  }

  /// A mesh gives the dimension, and names for formulas.
  void read_mesh() {
    const std::string key = "problem.mesh";
    if (given_.contains(key) == given_.contains("problem.domain"))
      parameters_.refuse("problem.domain",
                         given_.contains(key)
                             ? "conflicts with problem.mesh. Remove one of them. On the command line, --set "
                               "problem.domain=null does that."
                             : fmt::format("is missing. Add it. {}", find_key("problem.domain")->meaning));
    if (!given_.contains(key)) return;
    const Node& node = *given_.at(key);
    with_origin(node, key, [&] {
      static_cast<void>(scalar_text(node, "the name of a file of Gmsh"));
      const std::filesystem::path path = parameters_.beside_case(node.text);
      parameters_.set(key, path.string(), node.origin);
      try {
        vocabulary_.mesh = std::make_shared<GmshMesh>(path);
      } catch (const InputError& error) {
        throw BadValue(error.what());
      }
    });
    const GmshMesh& file = *vocabulary_.mesh;
    parameters_.add_content(key, std::as_bytes(std::span(file.bytes())));
    notes_.insert(notes_.end(), file.notes().begin(), file.notes().end());
    vocabulary_.dimension = file.mesh()->dimension();
    for (const Mesh::Group& group : file.mesh()->groups_of_blocks) {
      for (const std::string& name :
           std::set{name_in_formulas(group), fmt::format("region_{}", group.number)})
        vocabulary_.regions[name].insert(group.parts.begin(), group.parts.end());
    }
  }

  /// Reads the variables, the definitions and the tables, and makes sure that their names and those of the
  /// constants all differ.
  void read_names() {
    const std::string equation = parameters_.text("problem.equation");
    const bool gas = equation == "euler" || equation == "navier_stokes";
    vocabulary_.variables = {"u"};
    if (equation == "system") {
      read_key(*find_key("problem.variables"));
      if (parameters_.has("problem.variables")) {
        vocabulary_.variables = parameters_.texts("problem.variables");
        for (const std::string& name : vocabulary_.variables)
          with_origin(*given_["problem.variables"], "problem.variables", [&] { claim_variable(name); });
      }
    } else if (!gas) {
      owners_["u"] = "the variable, and so already has a meaning in formulas. Choose another name";
    }
    for (int axis = 1; axis < vocabulary_.dimension; ++axis) claim_coordinate(axis);
    for (const Key& key : keys()) {
      if (is_number_of_equation(key))
        owners_.try_emplace(
            split(key.name, '.').back(),
            fmt::format("a key of the problem. Set {} instead, or choose another name", key.name));
    }
    for_each_named("problem.constants", [](const Node&, const std::string&) {});
    for_each_named("problem.definitions", [&](const Node& entry, const std::string& key) {
      parameters_.set(key, vocabulary_.definitions[entry.key] = scalar_text(entry, "a formula"),
                      entry.origin);
    });
    for_each_named("problem.tables",
                   [&](const Node& entry, const std::string& key) { read_table_of(entry, key); });
  }

  void claim_coordinate(int axis) {
    constexpr std::array kOrdinals{"first", "second", "third"};
    const std::string owner = fmt::format("the {} coordinate. Choose another name", kOrdinals[axis]);
    if (!owners_.try_emplace(kAxisNames[axis], owner).second)
      throw InputError(given_["problem.variables"]->origin, "problem.variables",
                       fmt::format("has '{}', which is {}.", kAxisNames[axis], owner));
    vocabulary_.variables.emplace_back(kAxisNames[axis]);
  }

  void claim_variable(const std::string& name) {
    try {
      check_name(name);
    } catch (const BadValue& complaint) {
      throw BadValue(fmt::format("has {}, which {}", in_quotes(name), complaint.what()));
    }
    const auto alike = [&](const std::string& other) { return canonical(other) == canonical(name); };
    if (std::ranges::count_if(vocabulary_.variables, alike) > 1)
      throw BadValue(fmt::format("has {} twice, as keys do not tell upper from lower case. Rename one.",
                                 in_quotes(name)));
    if (alike("type") || alike("from") || alike("null") || name == "viscosity")
      throw BadValue(fmt::format("has {}, which already has a meaning in a case. Choose another name.",
                                 in_quotes(name)));
    owners_[name] = "a variable in problem.variables. Choose another name";
  }

  [[nodiscard]] bool is_number_of_equation(const Key& key) const {
    return std::string_view(key.name).starts_with("problem.") &&
           (key.type == Key::Type::real || key.type == Key::Type::coefficient) &&
           (given_.contains(key.name) || key.use.applies(parameters_));
  }

  /// Claims the name of each entry of a map, and calls `read(entry, key)`.
  template <class Read>
  void for_each_named(const std::string& section, Read read) {
    for (const Node& entry : entries_of(section)) {
      if (entry.is(Node::Kind::null)) continue;
      const std::string key = section + "." + entry.key;
      with_origin(entry, key, [&] {
        check_name(entry.key);
        const auto [owner, fresh] =
            owners_.try_emplace(entry.key, fmt::format("already in {}. Choose another name", section));
        if (!fresh) throw BadValue(fmt::format("is {}.", owner->second));
        read(entry, key);
      });
    }
  }

  void read_table_of(const Node& entry, const std::string& key) {
    TableColumns table;
    if (entry.is(Node::Kind::table)) {
      table = check_table(*entry.columns);
      const std::string file = "case_table_" + entry.key + ".csv";
      parameters_.set(key, file, entry.origin);
      parameters_.enclose(file, entry.columns);
    } else {
      static_cast<void>(scalar_text(entry, "the name of a CSV file"));
      const std::filesystem::path path = parameters_.beside_case(entry.text);
      try {
        table = read_table(path, notes_);
      } catch (const InputError& error) {
        throw BadValue(error.what());
      }
      parameters_.set(key, path.string(), entry.origin);
    }
    vocabulary_.tables[entry.key] = std::make_shared<formula::Table>(table.knots, table.values);
    table.values.insert(table.values.end(), table.knots.begin(), table.knots.end());
    parameters_.add_content(key, std::as_bytes(std::span(table.values)));
  }

  /// The constants and the numbers of the equation may be formulas of each other, in any order. A coefficient
  /// that turns out to vary stays a definition.
  void read_numbers_of_formulas() {
    std::map<std::string, const Node*> pending;
    for (const Key& key : keys()) {
      if (!is_number_of_equation(key)) continue;
      pending[key.name] = nullptr;
      if (const auto found = given_.find(key.name);
          found != given_.end() && found->second->is(Node::Kind::scalar))
        vocabulary_.definitions[split(key.name, '.').back()] = without_typography(found->second->text);
    }
    for (const Node& constant : entries_of("problem.constants")) {
      if (constant.is(Node::Kind::null)) continue;
      const std::string name = "problem.constants." + constant.key;
      pending[name] = &constant;
      parameters_.set(name, 0.0);  // reserves the entry, to keep the order of the file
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

  [[nodiscard]] const std::vector<Node>& entries_of(const std::string& key) const {
    static const std::vector<Node> none;
    const auto found = given_.find(key);
    if (found == given_.end() || found->second->empty()) return none;
    const Node& node = *found->second;
    if (!node.is(Node::Kind::map) || node.children.size() > kMaxNames)
      throw InputError(node.origin, key,
                       fmt::format("must be up to {} {}.", kMaxNames, describe_values(*find_key(key))));
    return node.children;
  }

  void read_number(const std::string& name, const Node* constant) {
    if (constant == nullptr) {
      read_key(*find_key(name));
    } else {
      with_origin(*constant, name, [&] {
        parameters_.set(name, parse_real(scalar_text(*constant, "a number"), vocabulary_), constant->origin);
      });
    }
    const std::string word = split(name, '.').back();
    if (parameters_.is_real(name)) vocabulary_.constants[word] = parameters_.real(name);
  }

  void read_key(const Key& key) {
    if (const auto found = given_.find(key.name); found != given_.end()) {
      with_origin(*found->second, key.name,
                  [&] { read_value(key, *found->second, vocabulary_, parameters_); });
    } else if (key.required) {
      parameters_.refuse(key.name, fmt::format("is missing. Add it. {}", key.meaning));
    } else if (*key.fallback != '\0' && !(key.open_with_tolerance && given_.contains("tolerance"))) {
      read_value(key, {.kind = Node::Kind::scalar, .text = key.fallback}, vocabulary_, parameters_);
    }
  }

  Parameters parameters_;
  Vocabulary& vocabulary_;
  std::vector<std::string>& notes_;
  // For each name that is taken, the message for a second use of that name, after "is".
  std::map<std::string, std::string> owners_;
  std::map<std::string, const Node*> given_;
};

}  // namespace

Parameters read_parameters(const Node& tree, const std::string& file, Vocabulary& vocabulary,
                           std::vector<std::string>& notes) {
  return ParameterReader(file, vocabulary, notes).read(tree);
}

}  // namespace coppice
