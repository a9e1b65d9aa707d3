#pragma once

#include <string_view>
#include <vector>

namespace coppice::formula {

struct Token {
  enum class Kind { number, name, sign };

  Kind kind;
  std::string_view text;  ///< `^` for `**`
  double number = 0;

  [[nodiscard]] bool is(std::string_view sign) const { return kind == Kind::sign && text == sign; }
};

/// Letters, digits and `_`, without a digit first.
[[nodiscard]] bool is_name(std::string_view text);

/// Numbers may have Fortran's exponent, as in 1.0d-3. Throws SyntaxError.
std::vector<Token> tokenize(std::string_view text);

}  // namespace coppice::formula
