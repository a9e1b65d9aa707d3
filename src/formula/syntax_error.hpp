#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace coppice::formula {

/// Thrown for a text that is not a valid formula. The caller, which knows where the text came from, tells the
/// user how to correct it.
class SyntaxError : public std::runtime_error {
 public:
  enum class Fault {
    unknown_name,
    foreign_character,
    single_equals_sign,
    stray_comma,  ///< outside the arguments of a function
    bad_number,
    parentheses,
    too_many_arguments,
    too_few_arguments,
    incomplete_choice,
    early_end,
    misplaced_word,  ///< a value or an operator where the other belongs
  };

  SyntaxError(Fault fault, std::string word)
      : std::runtime_error("the formula is not valid at '" + word + "'"),
        fault(fault),
        word(std::move(word)) {}

  Fault fault;
  std::string word;  ///< the token at which the parser stopped
};

}  // namespace coppice::formula
