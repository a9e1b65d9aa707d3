#pragma once

#include <string>

#include "coppice/solve.hpp"
#include "io/document/document.hpp"

namespace coppice {

/// Converts a parameter list to the document that its XML file would give, but without rounding its numbers.
/// `origin` names the list in messages. Throws InputError.
/// For a sublist, `prefix` is its dotted key with a final dot, which messages put before the names.
Node read_list(const Teuchos::ParameterList& list, const std::string& origin, const std::string& prefix = "");

}  // namespace coppice
