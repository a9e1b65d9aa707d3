#include "library/list_reader.hpp"

#include <Teuchos_Array.hpp>
#include <Teuchos_ParameterList.hpp>
#include <fmt/format.h>

#include <optional>

#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

template <class T>
Node scalar_of(const T& value, const std::string& origin) {
  return {.kind = Node::Kind::scalar, .text = fmt::to_string(value), .origin = origin};
}

/// Converts a value that has one of the given types, or is an Array of such a type.
template <class T, class... Others>
std::optional<Node> value_of(const Teuchos::any& value, const std::string& origin) {
  if (value.type() == typeid(T)) return scalar_of(Teuchos::any_cast<T>(value), origin);
  if (value.type() == typeid(Teuchos::Array<T>)) {
    Node list{.kind = Node::Kind::list, .origin = origin};
    for (const T& entry : Teuchos::any_cast<Teuchos::Array<T>>(value))
      list.children.push_back(scalar_of(entry, origin));
    return list;
  }
  if constexpr (sizeof...(Others) > 0) return value_of<Others...>(value, origin);
  return std::nullopt;
}

Node read_value(const Teuchos::any& value, const std::string& key, const std::string& origin) {
  if (value.type() == typeid(bool)) return scalar_of(Teuchos::any_cast<bool>(value), origin);
  if (value.type() == typeid(std::string))
    return teuchos_value(Teuchos::any_cast<std::string>(value), origin);
  if (auto node =
          value_of<double, float, int, long, long long, unsigned, unsigned long, std::string>(value, origin))
    return *node;
  throw InputError(origin, printable(key),
                   fmt::format("has the type {}. Give a number, a string, a bool, an Array or a sublist.",
                               value.typeName()));
}

}  // namespace

Node read_list(const Teuchos::ParameterList& list, const std::string& origin, const std::string& prefix) {
  Node map{.kind = Node::Kind::map, .origin = origin};
  for (const auto& entry : list) {
    const std::string key = prefix + entry.first;
    // By default getAny() marks the entry as used. That writes to a list which another thread may be reading.
    const Teuchos::any& value = entry.second.getAny(false);
    map.children.push_back(
        entry.second.isList() ? read_list(Teuchos::any_cast<Teuchos::ParameterList>(value), origin, key + ".")
                              : read_value(value, key, origin));
    map.children.back().key = entry.first;
  }
  return map;
}

}  // namespace coppice
