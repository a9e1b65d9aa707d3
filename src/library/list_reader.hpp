#pragma once

#include <string>

#include "coppice/solve.hpp"
#include "io/document/document.hpp"

namespace coppice {

/// Converts a parameter list to the document that its XML file would give, but without rounding its numbers.
/// `origin` names the list in messages. Throws InputError.
Node read_list(const Teuchos::ParameterList& list, const std::string& origin);

}  // namespace coppice
