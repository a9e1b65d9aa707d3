#include "io/text/unicode.hpp"

#include <utf8cpp/utf8.h>

#include <algorithm>
#include <iterator>

namespace coppice {
namespace {

constexpr char32_t kReplacement = U'\uFFFD';
constexpr char32_t kDosEndOfFile = 0x1A;

/// Windows-1252 has these characters where Latin-1 has the control characters from 0x80 on.
constexpr std::u32string_view kWindowsCharacters = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

char32_t from_legacy_byte(char byte) {
  const char32_t code = static_cast<unsigned char>(byte);
  return code >= 0x80 && code < 0xA0 ? kWindowsCharacters[code - 0x80] : code;
}

struct Encoding {
  std::size_t width = 1;
  bool big_endian = false;
};

/// A file starts with a byte-order mark or a Latin character, and either of these shows the encoding.
Encoding detect(std::string_view bytes) {
  if (bytes.size() >= 4 && bytes[0] == 0 && bytes[1] == 0) return {4, true};
  if (bytes.size() >= 4 && bytes[2] == 0 && bytes[3] == 0) return {4, false};
  if (bytes.size() < 2) return {};
  if (bytes[0] == 0 || bytes.starts_with("\xFE\xFF")) return {2, true};
  if (bytes[1] == 0 || bytes.starts_with("\xFF\xFE")) return {2, false};
  return {};
}

std::u32string code_units(std::string_view bytes, Encoding encoding) {
  std::u32string units(bytes.size() / encoding.width, 0);
  for (std::size_t k = 0; k < units.size() * encoding.width; ++k) {
    const std::size_t byte = k % encoding.width;
    units[k / encoding.width] |= char32_t{static_cast<unsigned char>(bytes[k])}
                                 << 8 * (encoding.big_endian ? encoding.width - 1 - byte : byte);
  }
  return units;
}

std::u32string decode_characters(std::string_view bytes) {
  const Encoding encoding = detect(bytes);
  if (encoding.width == 1) return to_characters(bytes);
  std::u32string units = code_units(bytes, encoding);
  if (encoding.width == 4) return units;
  try {
    std::string text;
    utf8::utf16to8(units.begin(), units.end(), std::back_inserter(text));
    return to_characters(text);
  } catch (const utf8::exception&) {
    return units;  // the text has half of a surrogate pair, which to_utf8() replaces
  }
}

}  // namespace

std::u32string to_characters(std::string_view text) {
  std::u32string characters;
  for (const char* at = text.begin(); at != text.end();) {
    const char* invalid = utf8::find_invalid(at, text.end());
    utf8::unchecked::utf8to32(at, invalid, std::back_inserter(characters));
    at = invalid;
    if (at != text.end()) characters += from_legacy_byte(*at++);
  }
  return characters;
}

std::string to_utf8(std::u32string_view characters) {
  std::string text;
  for (const char32_t code : characters) {
    // XML allows neither U+FFFE nor U+FFFF.
    const bool valid =
        code < 0xD800 || (code >= 0xE000 && code < 0xFFFE) || (code > 0xFFFF && code < 0x110000);
    utf8::append(valid ? code : kReplacement, std::back_inserter(text));
  }
  return text;
}

std::string decode(std::string_view bytes) {
  std::u32string characters = decode_characters(bytes);
  if (characters.ends_with(kDosEndOfFile)) characters.pop_back();
  std::u32string text;
  char32_t previous = 0;
  for (const char32_t code : characters) {
    const bool invisible = code == U'\uFEFF' || code == U'\u200B';
    if (!invisible && !(code == '\n' && previous == '\r')) text += code == '\r' ? '\n' : code;
    previous = code;
  }
  return to_utf8(text);
}

char32_t without_typography(char32_t character) {
  constexpr std::u32string_view kTypographic = U"\u00A0\u2009\u202F\u2013\u2212‘’“”";
  constexpr std::u32string_view kPlain = U"   --''\"\"";
  const std::size_t index = kTypographic.find(character);
  return index == std::u32string_view::npos ? character : kPlain[index];
}

std::string without_typography(std::string_view text) {
  std::u32string characters = to_characters(text);
  for (char32_t& character : characters) character = without_typography(character);
  return to_utf8(characters);
}

std::string printable(std::string_view text) {
  std::u32string characters = to_characters(text);
  const auto is_control = [](char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); };
  std::ranges::replace_if(characters, is_control, U' ');
  return to_utf8(characters);
}

}  // namespace coppice
