#pragma once

#include <string>

#include "io/case/keys.hpp"
#include "io/case/parameters.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {

/// Checks the value of one key against the key's type and bounds, and stores the value in `parameters`.
/// Throws BadValue, or InputError for an entry within a map.
void read_value(const Key& key, const Node& node, const Vocabulary& vocabulary, Parameters& parameters);

/// Returns the text of a scalar. For any other node, throws a BadValue which says that the value must be
/// `wanted`.
std::string scalar_text(const Node& node, const std::string& wanted);

/// Calls `work`, and turns a BadValue into an InputError that has the origin of the node and the name of the
/// key.
template <class Work>
void with_origin(const Node& node, const std::string& name, Work work) {
  try {
    work();
  } catch (const BadValue& complaint) {
    throw InputError(node.origin, printable(name), complaint.what());
  }
}

}  // namespace coppice
