#pragma once

#include <string>

#include "io/case/keys.hpp"
#include "io/case/parameters.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {

/// Checks what was written for one key against its type and its bounds, and sets it in `parameters`. Throws
/// BadValue, and InputError for an entry within a map.
void read_value(const Key& key, const Node& node, const Vocabulary& vocabulary, Parameters& parameters);

/// `wanted` completes "It must be". Throws BadValue.
std::string scalar_text(const Node& node, const std::string& wanted);

/// Gives the complaints of `work` their place.
template <class Work>
void placing_complaints(const Node& node, const std::string& name, Work work) {
  try {
    work();
  } catch (const BadValue& complaint) {
    throw InputError(node.origin, printable(name), complaint.what());
  }
}

}  // namespace coppice
