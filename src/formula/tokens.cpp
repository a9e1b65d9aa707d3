#include "formula/tokens.hpp"

#include <algorithm>
#include <array>
#include <locale>
#include <sstream>
#include <string>

#include "formula/syntax_error.hpp"

namespace coppice::formula {
namespace {

using Fault = SyntaxError::Fault;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_name_part(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c);
}

std::size_t end_of(std::string_view characters, std::string_view text, std::size_t from) {
  return std::min(text.find_first_not_of(characters, from), text.size());
}

Token leading_number(std::string_view text) {
  const std::size_t mantissa = end_of("0123456789.", text, 0);
  std::size_t end = mantissa;
  const std::size_t digits = mantissa + (end_of("+-", text, mantissa + 1) > mantissa + 1 ? 2 : 1);
  if (end_of("eEdD", text, mantissa) > mantissa && digits < text.size() && is_digit(text[digits]))
    end = end_of("0123456789", text, digits);

  Token token{Token::Kind::number, text.substr(0, end)};
  std::string spelt(token.text);
  if (end > mantissa) spelt[mantissa] = 'e';
  // Unlike from_chars, a stream reads a number that underflows as 0, and refuses only one that overflows.
  std::istringstream stream(spelt);
  stream.imbue(std::locale::classic());
  if (!(stream >> token.number) || !stream.eof())
    throw SyntaxError(Fault::bad_number, std::string(token.text));
  return token;
}

Token leading_token(std::string_view text) {
  if (is_digit(text[0]) || text[0] == '.') return leading_number(text);
  if (is_name_part(text[0]))
    return {Token::Kind::name, {text.begin(), std::find_if_not(text.begin(), text.end(), is_name_part)}};
  constexpr std::array kSigns{"**", "<=", ">=", "==", "!=", "&&", "||", "+", "-", "*",
                              "/",  "^",  "<",  ">",  "?",  ":",  "(",  ")", ","};
  for (const std::string_view sign : kSigns) {
    if (text.starts_with(sign)) return {Token::Kind::sign, sign};
  }
  throw SyntaxError(text[0] == '=' ? Fault::single_equals_sign : Fault::foreign_character,
                    std::string(1, text[0]));
}

}  // namespace

bool is_name(std::string_view text) {
  return !text.empty() && !is_digit(text[0]) && std::all_of(text.begin(), text.end(), is_name_part);
}

std::vector<Token> tokenize(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\n";
  std::vector<Token> tokens;
  for (std::size_t at = end_of(kBlanks, text, 0); at < text.size(); at = end_of(kBlanks, text, at)) {
    Token& token = tokens.emplace_back(leading_token(text.substr(at)));
    at += token.text.size();
    if (token.is("**")) token.text = "^";
  }
  return tokens;
}

}  // namespace coppice::formula
