#include "io/document/yaml_punctuation.hpp"

#include <algorithm>
#include <optional>

#include "io/text/unicode.hpp"

namespace coppice {
namespace {

using Index = std::ptrdiff_t;

bool is_one_of(char32_t character, std::u32string_view set) { return set.find(character) != set.npos; }

/// Follows YAML just far enough to know where values begin and end. Errors are left to the parser.
class Scanner {
 public:
  explicit Scanner(const std::string& text) : text_(to_characters(text)) {}

  std::string settle() {
    while ((at_ = settle_spaces(at_)) < size()) {
      if (text_[at_] == '\n') {
        ++at_;
      } else {
        pass_token();
      }
    }
    return to_utf8(text_);
  }

 private:
  [[nodiscard]] Index size() const { return std::ssize(text_); }
  /// The text ends with as many line ends as anyone looks for.
  [[nodiscard]] char32_t plain(Index at) const { return at < size() ? without_typography(text_[at]) : '\n'; }
  [[nodiscard]] bool is_blank(Index at) const { return is_one_of(plain(at), U" \t\n"); }
  [[nodiscard]] bool is_flow_sign(Index at) const { return brackets_ > 0 && is_one_of(plain(at), U",[]{}"); }
  [[nodiscard]] bool is_colon(Index at) const {
    return plain(at) == ':' && (is_blank(at + 1) || is_flow_sign(at + 1));
  }
  [[nodiscard]] bool is_comment(Index at) const { return plain(at) == '#' && (at == 0 || is_blank(at - 1)); }

  [[nodiscard]] Index after_spaces(Index at) const {
    while (plain(at) == ' ' || plain(at) == '\t') ++at;
    return at;
  }
  [[nodiscard]] Index line_end(Index at) const {
    while (plain(at) != '\n') ++at;
    return at;
  }
  /// Tokens come in order, so each character is looked at once.
  Index column() {
    for (; counted_ < at_; ++counted_) line_start_ = text_[counted_] == '\n' ? counted_ + 1 : line_start_;
    return at_ - line_start_;
  }

  Index settle_spaces(Index at) {
    for (const Index end = after_spaces(at); at < end; ++at) text_[at] = plain(at);
    return at;
  }

  void pass_token() {
    const char32_t first = plain(at_);
    const Index here = column();
    const bool item = first == '-' && (text_[at_] == '-' || after_spaces(line_start_) == at_);
    if (first == '#' || (here == 0 && first == '%')) {
      at_ = line_end(at_);
    } else if (here == 0 && text_.compare(at_, 3, U"---") == 0 && is_blank(at_ + 3)) {
      at_ += 3;
    } else if (is_one_of(first, U"[{") || is_flow_sign(at_)) {
      brackets_ += first == ',' ? 0 : is_one_of(first, U"[{") ? 1 : -1;
      ++at_;
    } else if (((item || first == '?' || first == ':') && is_blank(at_ + 1)) ||
               (first == ':' && brackets_ > 0)) {
      if (brackets_ == 0) parent_column_ = first == ':' ? scalar_column_ : here;
      text_[at_++] = first;
    } else if (is_one_of(first, U"&*!")) {
      while (!is_blank(at_) && !is_flow_sign(at_)) ++at_;
    } else if (is_one_of(first, U"|>") && brackets_ == 0) {
      for (at_ = line_end(at_); at_ < size() && continues(at_ + 1);) at_ = line_end(at_ + 1);
    } else {
      scalar_column_ = here;
      if (!is_one_of(first, U"'\"") || !pass_quoted()) pass_plain();
    }
  }

  /// Whether the line that starts here is empty, or indented as part of the current value.
  bool continues(Index line) {
    const Index first = settle_spaces(line);
    return plain(first) == '\n' || first - line > parent_column_;
  }

  void pass_plain() {
    do {
      if (text_[at_++] == '\n') at_ = settle_spaces(at_);
    } while (at_ < size() && !is_colon(at_) && !is_comment(at_) && !is_flow_sign(at_) &&
             (text_[at_] != '\n' || brackets_ > 0 || continues(at_ + 1)));
    for (Index at = at_ - 1; is_blank(at); --at) text_[at] = plain(at);
  }

  /// Whether the line that starts here is a key or an item beside or above the current one.
  [[nodiscard]] bool starts_entry(Index line) const {
    Index at = after_spaces(line);
    if (at - line > parent_column_) return false;
    if (plain(at) == '-' && is_blank(at + 1) && at - line < parent_column_) return true;
    if (plain(at) == '-') at = after_spaces(at + 1);
    const Index key = at;
    while (!is_blank(at) && plain(at) != ':') ++at;
    return at > key && is_colon(at);
  }

  [[nodiscard]] bool ends_value(Index quote) const {
    const Index next = after_spaces(quote + 1);
    return is_one_of(plain(next), U"\n:") || is_comment(next) || is_flow_sign(next);
  }

  /// The first plain quote, and the first typographic one before it that ends a value.
  struct Closers {
    std::optional<Index> plain;
    std::optional<Index> typographic;
  };

  [[nodiscard]] Closers find_closers() const {
    const char32_t quote = plain(at_);
    Closers found;
    for (Index at = at_ + 1; at < size() && !(text_[at] == '\n' && starts_entry(at + 1)); ++at) {
      if (quote == '"' ? text_[at] == '\\' : text_.compare(at, 2, U"''") == 0) {
        ++at;
      } else if (text_[at] == quote) {
        return {at, found.typographic};
      } else if (plain(at) == quote && ends_value(at)) {
        if (text_[at_] != quote) return {std::nullopt, at};
        found.typographic = found.typographic.value_or(at);
      } else if (text_[at] == text_[at_]) {
        break;  // as in “this” and “that”
      }
    }
    return found;
  }

  /// Returns false for a typographic quote that only begins a plain value.
  bool pass_quoted() {
    const char32_t quote = plain(at_);
    const Closers found = find_closers();
    std::optional<Index> closer = found.plain && ends_value(*found.plain) ? found.plain : found.typographic;
    if (!closer && text_[at_] != quote) return false;
    if (!closer && found.plain && *found.plain < line_end(at_)) closer = found.plain;
    if (!closer) {
      throw UnclosedQuote{static_cast<int>(std::count(text_.begin(), text_.begin() + at_, '\n')),
                          static_cast<char>(quote)};
    }
    text_[at_] = text_[*closer] = quote;
    at_ = *closer + 1;
    return true;
  }

  std::u32string text_;
  Index at_ = 0;
  Index counted_ = 0;
  Index line_start_ = 0;
  int brackets_ = 0;
  Index scalar_column_ = 0;   // of the last scalar, which a colon makes a key
  Index parent_column_ = -1;  // of the key or the dash whose value is being read
};

}  // namespace

std::string settle_punctuation(const std::string& text) { return Scanner(text).settle(); }

}  // namespace coppice
