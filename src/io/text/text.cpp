#include "io/text/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <numeric>

#include "io/errors.hpp"

namespace coppice {
namespace {

/// The minimum number of insertions, deletions, replacements and swaps of neighbours that turn one word into
/// the other.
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

std::ifstream open_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw InputError(path.string(), "", "is a folder. Give the file in it.");
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw InputError(path.string(), "",
                     fmt::format("cannot be read: {}. Check the path.", std::strerror(errno)));
  return file;
}

std::string read_file(const std::filesystem::path& path, std::size_t limit) {
  std::ifstream file = open_file(path);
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

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kMaxLength = 80;
  return "'" + printable(text.substr(0, kMaxLength)) + (text.size() > kMaxLength ? "...'" : "'");
}

std::optional<double> to_double(std::string_view text) {
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && stop == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

std::string format_bytes(double bytes) {
  const bool is_large = bytes >= 999.5e6;
  return fmt::format("{:.3g} {}", bytes / (is_large ? 1e9 : 1e6), is_large ? "GB" : "MB");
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

std::string escape_markup(std::string_view text) {
  std::string result;
  for (const char c : printable(text)) {
    const bool special = std::string_view("<>&\"'").find(c) != std::string_view::npos;
    result += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return result;
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  return fmt::to_string(fmt::join(words, separator));
}

std::string canonical(std::string_view word) {
  std::string result(trim(without_typography(word)));
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    if (c == ' ' || c == '-') c = '_';
  }
  return result;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  word = word.substr(0, 64);
  const std::string* best = nullptr;
  std::size_t minimum = 2 + word.size() / 4;
  for (const std::string& candidate : candidates) {
    const std::string_view name = std::string_view(candidate).substr(candidate.rfind('.') + 1);
    const bool shortened =
        std::min(word.size(), name.size()) >= 3 && (name.starts_with(word) || word.starts_with(name));
    const std::size_t distance =
        std::min(edit_distance(word, name), shortened ? 1 + word.size() / 4 : minimum);
    if (distance < minimum && distance < word.size()) {
      minimum = distance;
      best = &candidate;
    }
  }
  return best == nullptr ? "" : " Did you mean '" + *best + "'?";
}

std::string not_one_of(std::string_view word, const std::vector<std::string>& choices) {
  return "is " + in_quotes(word) + ", but must be one of " + join(choices) + "." + suggestion(word, choices);
}

}  // namespace coppice
