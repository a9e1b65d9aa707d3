#pragma once

#include <stdexcept>

namespace coppice {

/// The base of all errors of Coppice. Their messages are the same as on the command line.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What the user gave is wrong or ambiguous. The message says where, what, and how to mend it.
class CaseError : public Error {
 public:
  using Error::Error;
};

/// The solution failed, or memory ran out. The message says when, where and what to try.
class SolutionError : public Error {
 public:
  using Error::Error;
};

/// A file cannot be written, or another run is using its folder.
class OutputError : public Error {
 public:
  using Error::Error;
};

}  // namespace coppice
