#pragma once

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/unicode.hpp"

namespace coppice {

inline constexpr std::size_t kMaxInputBytes = std::size_t{256} * 1024;

/// Opens a file for reading, or throws an InputError that says why it cannot be read.
std::ifstream open_file(const std::filesystem::path& path);
/// Returns the bytes of a file. Throws InputError, also if the file is larger than `limit`.
std::string read_file(const std::filesystem::path& path, std::size_t limit);

/// Prepares a text for a message: puts it in quotes, makes it printable, and cuts it short if it is long.
std::string in_quotes(std::string_view text);

/// The number that a whole text spells, which may be inf or nan. The text must have no spaces around it.
std::optional<double> to_double(std::string_view text);

/// Whether a list has an entry that equals `value`, or whose `projection` does.
template <class List, class Value, class Projection = std::identity>
bool contains(const List& list, const Value& value, Projection projection = {}) {
  return std::ranges::find(list, value, projection) != std::ranges::end(list);
}

/// Returns the first entry of a list that passes the `test`, or null.
template <class List, class Test>
auto* find_or_null(const List& list, Test test) {
  const auto found = std::ranges::find_if(list, test);
  return found == std::ranges::end(list) ? nullptr : &*found;
}

/// Returns a vector of `convert(entry)` for the entries of a list, which are converted in their order.
template <class List, class Convert>
auto transformed(const List& list, Convert convert) {
  std::vector<std::decay_t<decltype(std::invoke(convert, *list.begin()))>> results;
  results.reserve(list.size());
  for (const auto& entry : list) results.push_back(std::invoke(convert, entry));
  return results;
}

/// Writes a number of bytes with two or three digits, as in "1.5 GB".
std::string format_bytes(double bytes);

std::string_view trim(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");
/// Escapes any text for use as character data of XML or HTML, also within an attribute.
std::string escape_markup(std::string_view text);
/// The form in which keys and choices are compared: lower case, with `_` for spaces and hyphens.
std::string canonical(std::string_view word);

/// Returns " Did you mean 'x'?" for the candidate that is most like `word`, or an empty text if none is
/// close.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);
/// Returns the complaint that `word` is none of the `choices`, with a suggestion.
std::string not_one_of(std::string_view word, const std::vector<std::string>& choices);

}  // namespace coppice
