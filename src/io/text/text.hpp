#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/unicode.hpp"

namespace coppice {

inline constexpr std::size_t kMaxInputBytes = std::size_t{256} * 1024;

/// The bytes of a file. Throws InputError, also if it has more than `limit` of them.
std::string read_file(const std::filesystem::path& path, std::size_t limit);

/// For messages: in quotes, printable, and cut short if long.
std::string in_quotes(std::string_view text);

std::string_view trim(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");
/// Any text as character data of XML or HTML, also within an attribute.
std::string escape_markup(std::string_view text);
/// The form in which keys and choices are compared: lower case, with `_` for spaces and hyphens.
std::string canonical(std::string_view word);

/// " Did you mean 'x'?" for the candidate that is most like `word`, or nothing if none is close.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace coppice
