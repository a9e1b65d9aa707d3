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

/// Returns the origin that messages give for a value which replaces one of the case `file`.
std::string origin_of_assignment(const std::string& key, const std::string& file);
/// Parses the YAML of a value that replaces one of a case.
Node parse_assigned(std::string_view yaml, const std::string& origin);

/// Applies the argument of `--set`, which is KEY=VALUE with the value in YAML. `file` names the case in
/// messages.
void apply_assignment(Node& tree, const std::string& assignment, const std::string& file);

}  // namespace coppice
