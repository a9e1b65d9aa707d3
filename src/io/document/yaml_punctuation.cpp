#include "io/document/yaml_punctuation.hpp"

#include <algorithm>
#include <cctype>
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
        in_value_ = after_property_ = false;
      } else {
        pass_token();
      }
    }
    return to_utf8(text_);
  }

 private:
  [[nodiscard]] Index size() const { return std::ssize(text_); }
  /// The character at an index, without its typography. Any index beyond the text gives a line end.
  [[nodiscard]] char32_t plain(Index at) const { return at < size() ? without_typography(text_[at]) : '\n'; }
  [[nodiscard]] bool is_blank(Index at) const { return is_one_of(plain(at), U" \t\n"); }
  [[nodiscard]] bool is_flow_sign(Index at) const { return brackets_ > 0 && is_one_of(plain(at), U",[]{}"); }
  [[nodiscard]] bool is_colon(Index at) const {
    return plain(at) == ':' && (is_blank(at + 1) || is_flow_sign(at + 1));
  }
  /// Whether a comment starts here. After a typographic space, a # must also be followed by a blank, since
  /// text such as "run #3" has such a space.
  [[nodiscard]] bool is_comment(Index at) const {
    if (plain(at) != '#' || (at > 0 && !is_blank(at - 1))) return false;
    return at == 0 || text_[at - 1] == plain(at - 1) || is_blank(at + 1);
  }
  /// Whether a colon ends a key. Within a value, a colon before a typographic space is French punctuation and
  /// does not.
  [[nodiscard]] bool ends_key(Index at) const {
    return is_colon(at) && !(in_value_ && at + 1 < size() && text_[at + 1] != plain(at + 1));
  }

  [[nodiscard]] Index after_spaces(Index at) const {
    while (plain(at) == ' ' || plain(at) == '\t') ++at;
    return at;
  }
  [[nodiscard]] Index line_end(Index at) const {
    while (plain(at) != '\n') ++at;
    return at;
  }
  /// The column of the current character. The search for the start of the line continues from the last call,
  /// so that the total work is linear.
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
    if (!after_property_ && first != ':') node_column_ = here;
    after_property_ = is_one_of(first, U"&!");
    const bool item = first == '-' && (text_[at_] == '-' || after_spaces(line_start_) == at_);
    if (first == '#' || (here == 0 && first == '%')) {
      at_ = line_end(at_);
    } else if (here == 0 && text_.compare(at_, 3, U"---") == 0 && is_blank(at_ + 3)) {
      at_ += 3;
    } else if (is_one_of(first, U"[{") || is_flow_sign(at_)) {
      brackets_ += first == ',' ? 0 : is_one_of(first, U"[{") ? 1 : -1;
      in_value_ = false;
      ++at_;
    } else if (((item || first == '?' || first == ':') && is_blank(at_ + 1)) ||
               (first == ':' && brackets_ > 0)) {
      if (brackets_ == 0) parent_column_ = first == ':' ? node_column_ : here;
      in_value_ = first == ':';
      text_[at_++] = first;
    } else if (is_one_of(first, U"&*!")) {
      while (!is_blank(at_) && !is_flow_sign(at_)) ++at_;
    } else if (is_one_of(first, U"|>") && brackets_ == 0) {
      for (at_ = line_end(at_); at_ < size() && continues(at_ + 1);) at_ = line_end(at_ + 1);
    } else {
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
    } while (at_ < size() && !ends_key(at_) && !is_comment(at_) && !is_flow_sign(at_) &&
             (text_[at_] != '\n' || brackets_ > 0 || continues(at_ + 1)));
    for (Index at = at_ - 1; is_blank(at); --at) text_[at] = plain(at);
  }

  /// Whether the line that starts here has a key that is indented no deeper than the current key.
  [[nodiscard]] bool starts_entry(Index line) const {
    Index at = after_spaces(line);
    if (at - line > parent_column_) return false;
    while (plain(at) == '{' || (plain(at) == '-' && is_blank(at + 1))) at = after_spaces(at + 1);
    if (plain(at) >= 0x80 || std::isalpha(static_cast<int>(plain(at))) == 0) return false;
    while (!is_blank(at) && plain(at) != ':') ++at;
    return is_colon(at);
  }

  [[nodiscard]] bool ends_value(Index quote) const {
    const Index next = after_spaces(quote + 1);
    return is_one_of(plain(next), U"\n:") || is_comment(next) || is_flow_sign(next);
  }

  /// Finds the next quote of the kind that opens the value, before any further key. Typographic quotes count
  /// only if `any` is set.
  [[nodiscard]] std::optional<Index> next_quote(bool any) const {
    const char32_t quote = plain(at_);
    for (Index at = at_ + 1; at < size() && !(text_[at] == '\n' && starts_entry(at + 1)); ++at) {
      if (quote == '"' ? text_[at] == '\\' : text_.compare(at, 2, U"''") == 0) {
        ++at;
      } else if (text_[at] == quote || (any && plain(at) == quote)) {
        return at;
      }
    }
    return std::nullopt;
  }

  /// Finds the closing quote of a value that has a typographic quote at either end. Such quotes enclose a
  /// value only if there is no third quote, no backslash, and no bracket of an enclosing list or map between
  /// them.
  [[nodiscard]] std::optional<Index> typographic_closer() const {
    const std::optional<Index> closer = next_quote(true);
    if (!closer || !ends_value(*closer)) return std::nullopt;
    const std::u32string_view value(text_.data() + at_, text_.data() + *closer);
    return value.find_first_of(brackets_ > 0 ? U"\\[]{}" : U"\\") == value.npos ? closer : std::nullopt;
  }

  /// Moves past a quoted value. Returns false if a typographic quote is only the first character of an
  /// unquoted value.
  bool pass_quoted() {
    const char32_t quote = plain(at_);
    const std::optional<Index> by_yaml = text_[at_] == quote ? next_quote(false) : std::nullopt;
    std::optional<Index> closer = by_yaml && ends_value(*by_yaml) ? by_yaml : typographic_closer();
    if (!closer && text_[at_] != quote) return false;
    if (!closer && by_yaml && *by_yaml < line_end(at_)) closer = by_yaml;  // the parser refuses what follows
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
  bool in_value_ = false;        // whether the scanner is past the colon of a key
  bool after_property_ = false;  // whether the last token was an anchor or a tag
  Index node_column_ = 0;        // the column of the token that a colon would make a key
  Index parent_column_ = -1;     // the column of the key or the dash whose value is being read
};

}  // namespace

std::string settle_punctuation(const std::string& text) { return Scanner(text).settle(); }

}  // namespace coppice
