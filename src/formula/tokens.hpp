#pragma once

#include <string_view>
#include <vector>

namespace coppice::formula {

struct Token {
  enum class Kind { number, name, sign };

  Kind kind;
  std::string_view text;  ///< the sign `**` is stored as `^`
  double number = 0;

  [[nodiscard]] bool is(std::string_view sign) const { return kind == Kind::sign && text == sign; }
};

/// Whether a text consists of letters, digits and `_`, and does not start with a digit.
[[nodiscard]] bool is_name(std::string_view text);

/// Numbers may have Fortran's exponent, as in 1.0d-3. Throws SyntaxError.
std::vector<Token> tokenize(std::string_view text);

}  // namespace coppice::formula
