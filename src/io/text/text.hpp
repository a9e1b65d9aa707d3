#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace coppice {

inline constexpr std::size_t kMaxInputBytes = std::size_t{256} * 1024;

/// The bytes of a file. Throws InputError, also if it has more than `limit` of them.
std::string read_file(const std::filesystem::path& path, std::size_t limit);

/// Text as editors save it, as UTF-8 with plain line ends, spaces, quotes and minus signs. Takes UTF-8,
/// UTF-16 and UTF-32, with or without a byte-order mark, and any other byte as Latin-1.
std::string decode(std::string_view bytes);

/// Replaces every byte that is not part of valid UTF-8, and every control character.
std::string printable(std::string_view text);
/// For messages: in quotes, printable, and cut short if long.
std::string in_quotes(std::string_view text);

std::string_view trim(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");
/// The form in which keys and choices are compared: lower case, with `_` for spaces and hyphens.
std::string canonical(std::string_view word);

/// " Did you mean 'x'?" for the candidate that is most like `word`, or nothing if none is close.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace coppice
