#pragma once

#include <string>
#include <string_view>

namespace coppice {

/// Converts the bytes of a text file to UTF-8 with Unix line ends. Accepts UTF-8, UTF-16 and UTF-32, with or
/// without a byte-order mark. Any other byte is read as Windows-1252, which includes Latin-1.
std::string decode(std::string_view bytes);

/// Turns a typographic space, quote or minus sign back into the plain character that a word processor has
/// replaced. Returns any other character as it is.
char32_t without_typography(char32_t character);
/// Removes the typography from a name, a number or a formula. Titles and paths should keep their typography.
std::string without_typography(std::string_view text);

/// Turns any bytes into valid UTF-8 without control characters.
std::string printable(std::string_view text);

/// Splits a text into code points. Bytes that are not valid UTF-8 are read as Windows-1252.
std::u32string to_characters(std::string_view text);
std::string to_utf8(std::u32string_view characters);

}  // namespace coppice
