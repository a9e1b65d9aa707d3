#include "io/text/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <numeric>

#include "io/errors.hpp"

namespace coppice {
namespace {

unsigned byte(std::string_view bytes, std::size_t at) { return static_cast<unsigned char>(bytes[at]); }

/// Reads one character and moves `at` past it. A byte that starts no valid sequence stands for itself.
char32_t next_utf8(std::string_view bytes, std::size_t& at) {
  const unsigned first = byte(bytes, at++);
  const std::size_t more = first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : first >= 0xC2 ? 1 : 0;
  if (more == 0 || first > 0xF4 || at + more > bytes.size()) return first;
  char32_t code = first & (0x3FU >> more);
  for (std::size_t k = 0; k < more; ++k) {
    if ((byte(bytes, at + k) & 0xC0U) != 0x80) return first;
    code = code << 6U | (byte(bytes, at + k) & 0x3FU);
  }
  at += more;
  return code;
}

void append_utf8(char32_t code, std::string& text) {
  if ((code >= 0xD800 && code < 0xE000) || code >= 0xFFFE)
    code = code > 0xFFFF && code < 0x110000 ? code : 0xFFFD;
  const unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(more == 0 ? code : (0xFF80U >> more) | code >> (6 * more));
  for (unsigned k = more; k-- > 0;) text += static_cast<char>(0x80U | (code >> (6 * k) & 0x3FU));
}

struct Encoding {
  std::size_t width = 1;
  bool big_endian = false;
};

/// A file starts with a byte-order mark or a Latin character, and either shows the encoding.
Encoding detect(std::string_view bytes) {
  if (bytes.size() >= 4 && byte(bytes, 0) == 0 && byte(bytes, 1) == 0) return {4, true};
  if (bytes.size() >= 4 && byte(bytes, 2) == 0 && byte(bytes, 3) == 0) return {4, false};
  if (bytes.size() < 2) return {};
  if (byte(bytes, 0) == 0 || bytes.starts_with("\xFE\xFF")) return {2, true};
  if (byte(bytes, 1) == 0 || bytes.starts_with("\xFF\xFE")) return {2, false};
  return {};
}

char32_t next_character(std::string_view bytes, Encoding encoding, std::size_t& at) {
  if (encoding.width == 1) return next_utf8(bytes, at);
  char32_t code = 0;
  for (std::size_t k = 0; k < encoding.width; ++k) {
    code = code << 8U | byte(bytes, at + (encoding.big_endian ? k : encoding.width - 1 - k));
  }
  at += encoding.width;
  return code;
}

/// What word processors and web pages put in place of plain characters.
char32_t plain(char32_t code) {
  switch (code) {
    case U'\u00A0':
    case U'\u2009':
    case U'\u202F':
      return ' ';
    case U'\u2013':
    case U'\u2212':
      return '-';
    case U'\u2018':
    case U'\u2019':
      return '\'';
    case U'\u201C':
    case U'\u201D':
      return '"';
    default:
      return code;
  }
}

/// The least number of insertions, deletions, changes and swaps.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::array<std::vector<std::size_t>, 3> rows;
  rows.fill(std::vector<std::size_t>(b.size() + 1));
  auto& [older, old, row] = rows;
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    std::rotate(rows.begin(), rows.begin() + 1, rows.end());
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

std::string read_file(const std::filesystem::path& path, std::size_t limit) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw InputError(path.string(), "", "is a folder. Give the file in it.");
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw InputError(path.string(), "",
                     fmt::format("cannot be read: {}. Check the path.", std::strerror(errno)));
  std::string bytes;
  std::array<char, 65536> buffer{};
  while (file.read(buffer.data(), buffer.size()).gcount() > 0) {
    bytes.append(buffer.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > limit) {
      throw InputError(
          path.string(), "",
          fmt::format("is larger than the limit of {} KiB. Check that it is the right file.", limit / 1024));
    }
  }
  return bytes;
}

std::string decode(std::string_view bytes) {
  const Encoding encoding = detect(bytes);
  std::string text;
  char32_t previous = 0;
  for (std::size_t at = 0; at + encoding.width <= bytes.size();) {
    const char32_t code = plain(next_character(bytes, encoding, at));
    const bool invisible = code == U'\uFEFF' || code == U'\u200B' || (code == 0x1A && at == bytes.size());
    if (!invisible && !(code == '\n' && previous == '\r')) append_utf8(code == '\r' ? '\n' : code, text);
    previous = code;
  }
  return text;
}

std::string printable(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    const char32_t code = next_utf8(text, at);
    append_utf8(code < 0x20 || (code >= 0x7F && code < 0xA0) ? ' ' : code, result);
  }
  return result;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  return "'" + printable(text.substr(0, kLongest)) + (text.size() > kLongest ? "...'" : "'");
}

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\n") + 1 - first);
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == separator) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (std::size_t k = 0; k < words.size(); ++k) text.append(k == 0 ? "" : separator).append(words[k]);
  return text;
}

std::string canonical(std::string_view word) {
  std::string result(trim(word));
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    if (c == ' ' || c == '-') c = '_';
  }
  return result;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  word = word.substr(0, 64);
  const std::string* best = nullptr;
  std::size_t least = 2 + word.size() / 4;
  for (const std::string& candidate : candidates) {
    const std::string_view name = std::string_view(candidate).substr(candidate.rfind('.') + 1);
    const bool shortened =
        std::min(word.size(), name.size()) >= 3 && (name.starts_with(word) || word.starts_with(name));
    const std::size_t distance = std::min(edit_distance(word, name), shortened ? 1 + word.size() / 4 : least);
    if (distance < least && distance < word.size()) {
      least = distance;
      best = &candidate;
    }
  }
  return best == nullptr ? "" : " Did you mean '" + *best + "'?";
}

}  // namespace coppice
