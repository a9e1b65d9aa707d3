#pragma once

#include <stdexcept>
#include <string>

#include "coppice/errors.hpp"

namespace coppice {

/// A CaseError whose message is made of an origin, a key and a complaint.
class InputError : public CaseError {
 public:
  using CaseError::CaseError;
  /// `origin` is the name of a file, with the line number if that is known.
  InputError(const std::string& origin, const std::string& key, const std::string& complaint)
      : CaseError(origin + ": " + (key.empty() ? "" : key + ": ") + complaint) {}
};

/// Is thrown for a wrong value by code that does not know the value's file and key. A caller that knows them
/// turns this error into an InputError.
class BadValue : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The message for std::bad_alloc.
inline constexpr const char* kOutOfMemory =
    "the run ran out of memory. Use fewer levels or elements, or a larger tolerance or adaptivity.refine.";

}  // namespace coppice
