#pragma once

#include <string>

#include "io/document/document.hpp"

namespace coppice {

/// Brings the document of a case into one spelling: without a single root such as `ANONYMOUS`, with canonical
/// keys, and with dotted keys as nested maps. Refuses repeated keys. Throws InputError.
Node normalise_case(Node document);

/// The number of intervals in problem.domain of a normalised case, or 0 if that key is missing. The domain is
/// not checked.
int dimension_in(const Node& tree);

/// Replaces the value of a dotted key in a normalised case. A null value removes it.
void set_value(Node& tree, const std::string& dotted_key, Node value);

/// What messages call the place of a value that replaces one of the case `file`.
std::string origin_of_assignment(const std::string& key, const std::string& file);
/// Such a value, from YAML.
Node parse_assigned(std::string_view yaml, const std::string& origin);

/// set_value() for the argument of `--set`: KEY=VALUE, with the value in YAML. `file` is the case, for
/// messages.
void apply_assignment(Node& tree, const std::string& assignment, const std::string& file);

}  // namespace coppice
