#pragma once

#include <string>

#include "coppice/solve.hpp"
#include "io/document/document.hpp"

namespace coppice {

/// The document that the XML of a parameter list would give, without the rounding of its numbers. `origin`
/// names the list in messages. Throws InputError.
Node read_list(const Teuchos::ParameterList& list, const std::string& origin);

}  // namespace coppice
