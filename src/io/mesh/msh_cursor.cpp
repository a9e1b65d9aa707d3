#include "io/mesh/msh_cursor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>

#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

bool is_space(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

}  // namespace

void MshCursor::refuse(const std::string& complaint) const {
  throw InputError(has_binary_
                       ? fmt::format("{} (byte {})", file_, at_)
                       : fmt::format("{}:{}", file_, 1 + std::ranges::count(bytes_.substr(0, at_), '\n')),
                   "", complaint);
}

void MshCursor::refuse_damaged(const std::string& complaint) const {
  const std::string place = section_.empty() ? "" : " in $" + printable(section_.substr(0, 32));
  refuse(fmt::format("{}{}. The file is damaged or cut off. Copy it again, or write it again with Gmsh.",
                     complaint, place));
}

void MshCursor::skip_spaces() {
  while (at_ < bytes_.size() && is_space(bytes_[at_])) ++at_;
}

std::string_view MshCursor::word() {
  skip_spaces();
  if (at_ == bytes_.size()) refuse_damaged("ends early");
  const std::size_t begin = at_;
  while (at_ < bytes_.size() && !is_space(bytes_[at_])) ++at_;
  return bytes_.substr(begin, at_ - begin);
}

bool MshCursor::skip_word(std::string_view wanted) {
  const std::size_t before = at_;
  if (word() == wanted) return true;
  at_ = before;
  return false;
}

std::string_view MshCursor::rest_of_line() {
  const std::size_t begin = at_;
  at_ = std::min(bytes_.find('\n', at_), bytes_.size());
  const std::string_view line = bytes_.substr(begin, at_ - begin);
  return trim(line.substr(0, line.find('\r')));
}

/// Gmsh passes over any text between its sections.
std::string_view MshCursor::begin_section() {
  for (skip_spaces(); at_ < bytes_.size(); skip_spaces()) {
    if (bytes_[at_] == '$') {
      section_ = word().substr(1);
      if (section_.empty()) refuse_damaged("has a section without a name");
      return section_;
    }
    rest_of_line();
  }
  return {};
}

void MshCursor::end_section() {
  const std::string_view found = word();
  if (found != fmt::format("$End{}", section_))
    refuse_damaged(fmt::format("has {} after as many entries as it has announced", in_quotes(found)));
  is_binary_ = false;
  section_ = {};
}

void MshCursor::skip_section() {
  at_ = std::min(bytes_.find(fmt::format("$End{}", section_), at_), bytes_.size());
  end_section();
}

void MshCursor::begin_binary() {
  rest_of_line();
  at_ = std::min(at_ + 1, bytes_.size());
  is_binary_ = has_binary_ = true;
}

void MshCursor::read_byte_order(int bytes_of_size) {
  constexpr int kSwappedOne = 1 << 24;
  begin_binary();
  const int one = integer();
  if (one != 1 && one != kSwappedOne) refuse_damaged("has no binary 1");
  swaps_bytes_ = one == kSwappedOne;
  bytes_of_size_ = bytes_of_size;
}

template <class Number>
Number MshCursor::read() {
  if (is_binary_) {
    std::array<char, sizeof(Number)> raw{};
    if (bytes_.copy(raw.data(), raw.size(), at_) < raw.size()) refuse_damaged("ends early");
    at_ += raw.size();
    if (swaps_bytes_) std::ranges::reverse(raw);
    return std::bit_cast<Number>(raw);
  }
  const std::string_view text = word();
  Number number{};
  const auto [end, error] = std::from_chars(text.begin() + (text[0] == '+' ? 1 : 0), text.end(), number);
  if (error != std::errc() || end != text.end())
    refuse_damaged(fmt::format("has {} in place of a {}number", in_quotes(text),
                               std::is_integral_v<Number> ? "whole " : ""));
  return number;
}

int MshCursor::integer() { return read<std::int32_t>(); }

std::int64_t MshCursor::size() {
  return is_binary_ && bytes_of_size_ == 4 ? integer() : read<std::int64_t>();
}

double MshCursor::real() { return read<double>(); }

/// A number takes at least two bytes as text, and four in binary.
std::int64_t MshCursor::checked(std::int64_t count, int numbers_of_each, const char* things) const {
  const auto room = static_cast<std::int64_t>(bytes_.size() - at_) / ((is_binary_ ? 4 : 2) * numbers_of_each);
  if (count < 0 || count > room)
    refuse_damaged(fmt::format("announces {} {}, which the rest of the file cannot hold,", count, things));
  return count;
}

}  // namespace coppice
