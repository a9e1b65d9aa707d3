#pragma once

#include <string>
#include <string_view>

namespace coppice {

/// Text as editors save it, as UTF-8 with plain line ends. Takes UTF-8, UTF-16 and UTF-32, with or without a
/// byte-order mark, and any other byte as Windows-1252, which includes Latin-1.
std::string decode(std::string_view bytes);

/// The plain space, quote or minus sign that a word processor has replaced; any other character as it is.
char32_t without_typography(char32_t character);
/// For names, numbers and formulas. Titles and paths keep their typography.
std::string without_typography(std::string_view text);

/// Valid UTF-8 without control characters, from any bytes.
std::string printable(std::string_view text);

/// The characters of a text, with the bytes that are not UTF-8 read as decode() does.
std::u32string to_characters(std::string_view text);
std::string to_utf8(std::u32string_view characters);

}  // namespace coppice
