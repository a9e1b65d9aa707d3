#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>

#include "io/document/document.hpp"
#include "io/document/yaml_punctuation.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

/// Builds the nodes from the events of yaml-cpp's parser. That keeps the line numbers and the repeated keys,
/// which yaml-cpp's own nodes lose.
class YamlBuilder final : public YAML::EventHandler {
 public:
  YamlBuilder(const std::string& text, std::string file, bool single_line)
      : lines_(split(without_typography(text), '\n')), file_(std::move(file)), single_line_(single_line) {}

  Node take() { return std::move(root_); }

  /// YAML forbids tabs in the indentation, and yaml-cpp misreads some of them.
  void refuse_tabs() const {
    for (int number = 0; number < std::ssize(lines_); ++number) {
      const std::string& line = lines_[number];
      const std::size_t first = line.find_first_not_of(" \t");
      if (first != std::string::npos && line[first] != '#' && line.find('\t') < first)
        throw InputError(origin(number), key_on(number), "is indented with a tab. Use spaces.");
    }
  }

  [[noreturn]] void explain_syntax_error(int number) const {
    number = std::clamp(number, 0, static_cast<int>(lines_.size()) - 1);
    // An unclosed bracket is noticed only later, so blame the line that opened it.
    constexpr int kLinesSearched = 8;  // a bracket further up is unlikely to be the cause
    for (int k = std::max(number - kLinesSearched, 0); k <= number; ++k) {
      if (stays_open(k, number))
        throw InputError(origin(k), key_on(k), "has a bracket that is not closed. Add the closing ] or }.");
    }
    const std::string_view line = code(number);
    const char* mend =
        "is not valid YAML. Write 'key: value', indent the keys of a section alike, and put a value that "
        "holds ':', '#' or brackets in quotes.";
    if (line.find('?') != std::string::npos)
      mend = "a formula with 'a ? b : c' must be in quotes, as in \"x < 0 ? 1 : 0\".";
    if (line.starts_with("```"))
      mend = "is the fence of a Markdown block. Remove this line and the closing one.";
    throw InputError(origin(number), key_on(number), mend);
  }

  [[noreturn]] void refuse(const UnclosedQuote& quote) const {
    throw InputError(
        origin(quote.line), key_on(quote.line),
        fmt::format(
            "has a quote that is not closed. Add the closing {}, and indent any further lines of the value.",
            quote.quote));
  }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const std::string line = canonical(code(open_.empty() ? mark.line : open_.back().key_line));
    const bool spelt_out = line.find("null") != std::string::npos || line.find('~') != std::string::npos;
    add({.kind = spelt_out ? Node::Kind::null : Node::Kind::blank}, mark.line, anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end())
      throw InputError(origin(mark.line), path(), "refers to itself. Write the value out.");
    count(found->second, std::ssize(open_), mark.line);
    add(found->second, mark.line, YAML::NullAnchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    constexpr std::string_view kQuoted = "!";
    if (!open_.empty() && !open_.back().key) open_.back().merging = value == "<<" && tag != kQuoted;
    add({.kind = Node::Kind::scalar, .text = value}, mark.line, anchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::list, mark.line, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::map, mark.line, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    Node node;
    int line;
    YAML::anchor_t anchor;
    std::optional<std::string> key{};
    int key_line = 0;
    bool merging = false;  // whether `key` is YAML's merge key, <<
  };

  [[nodiscard]] std::string origin(int line) const {
    return single_line_ ? file_ : fmt::format("{}:{}", file_, line + 1);
  }

  /// Returns a line without its comment.
  [[nodiscard]] std::string_view code(int number) const {
    if (number < 0 || number >= std::ssize(lines_)) return {};
    const std::string_view line = trim(lines_[number]);
    return line.starts_with('#') ? "" : line.substr(0, line.find(" #"));
  }

  [[nodiscard]] std::string path() const {
    std::vector<std::string> keys;
    for (const Open& level : open_) {
      if (level.key) keys.push_back(printable(*level.key));
    }
    return join(keys, ".");
  }

  /// Infers the dotted key of a line that could not be parsed from the indentation.
  [[nodiscard]] std::string key_on(int number) const {
    std::vector<std::string> keys;
    std::size_t indent = std::string::npos;
    for (int k = number; k >= 0 && !single_line_; --k) {
      const std::size_t here = lines_[k].find_first_not_of(" \t");
      if (here >= indent || code(k).find(':') == std::string::npos) continue;
      keys.insert(keys.begin(),
                  printable(trim(code(k).substr(0, std::min<std::size_t>(code(k).find(':'), 40)))));
      indent = here;
    }
    return join(keys, ".");
  }

  /// Whether a bracket that opens on line `from` is still open at the end of line `to`.
  [[nodiscard]] bool stays_open(int from, int to) const {
    const auto occurrences = [&](int number, char c) { return std::ranges::count(code(number), c); };
    std::ptrdiff_t depth = 0;
    for (int k = from; k <= to; ++k) {
      depth += occurrences(k, '[') + occurrences(k, '{') - occurrences(k, ']') - occurrences(k, '}');
      if (depth <= 0) return false;
    }
    return true;
  }

  /// Counts a value and all values nested in it against the limits on size and depth.
  void count(const Node& node, std::ptrdiff_t depth, int line) {
    bytes_ += node.text.size() + node.key.size();
    if (++values_ > kMaxValues || bytes_ > 4 * kMaxInputBytes) {
      throw InputError(
          origin(line), "",
          fmt::format(
              "has more than the limit of {} values or 1 MiB of text. Check that it is the right file.",
              kMaxValues));
    }
    if (depth > kMaxNesting) {
      throw InputError(
          origin(line), "",
          fmt::format("is nested deeper than the limit of {}. Check its brackets and indentation.",
                      kMaxNesting));
    }
    for (const Node& child : node.children) count(child, depth + 1, line);
  }

  void open(Node::Kind kind, int line, YAML::anchor_t anchor) {
    count({}, std::ssize(open_) + 1, line);
    open_.push_back({{.kind = kind}, line, anchor});
  }

  void close() {
    Open last = std::move(open_.back());
    open_.pop_back();
    drop_overridden(last.node, [](const std::string& key) { return key; });
    add(std::move(last.node), last.line, last.anchor);
  }

  /// The value of a merge key is a map, or a list of maps.
  void merge(const Node& value, Open& parent) const {
    for (const Node& map : value.is(Node::Kind::list) ? value.children : std::vector{value}) {
      if (!map.is(Node::Kind::map)) {
        throw InputError(origin(parent.key_line), path(),
                         "merges something that is not a map. Give it the alias of one, as in <<: *name.");
      }
      for (const Node& entry : map.children) {
        if (map.find(entry.key) != &entry)
          throw InputError(entry.origin, printable(entry.key), "is repeated. Remove one of them.");
        parent.node.children.emplace_back(entry).merged = true;
      }
    }
    parent.key.reset();
  }

  void add(Node node, int line, YAML::anchor_t anchor) {
    count({}, 0, line);
    node.origin = origin(line);
    if (anchor != YAML::NullAnchor) anchors_[anchor] = node;
    if (open_.empty()) {
      if (!root_.empty() && !node.empty())
        throw InputError(node.origin, "", "starts a second document. Remove the '---' before it.");
      if (!node.empty() || root_.origin.empty()) root_ = std::move(node);
      return;
    }
    Open& parent = open_.back();
    if (parent.node.is(Node::Kind::map) && !parent.key) {
      if (!node.is(Node::Kind::scalar)) explain_syntax_error(line);
      parent.key = node.text;
      parent.key_line = line;
      return;
    }
    if (parent.key && parent.merging) return merge(node, parent);
    node.key = parent.key.value_or("");
    if (parent.key) node.origin = origin(parent.key_line);
    parent.key.reset();
    parent.node.children.push_back(std::move(node));
  }

  std::vector<std::string> lines_;
  std::string file_;
  bool single_line_;
  Node root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Node> anchors_;
  int values_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace

Node parse_yaml(const std::string& text, const std::string& file, bool single_line) {
  YamlBuilder builder(text, file, single_line);
  builder.refuse_tabs();
  try {
    // Lines of nothing but white space and comments may hold tabs, which yaml-cpp would stumble over.
    std::string spaced = settle_punctuation(text);
    std::replace(spaced.begin(), spaced.end(), '\t', ' ');
    std::istringstream stream(spaced + "\n");
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const UnclosedQuote& quote) {
    builder.refuse(quote);
  } catch (const YAML::Exception& error) {
    builder.explain_syntax_error(error.mark.line);
  }
  Node root = builder.take();
  if (root.origin.empty()) root.origin = file;
  return root;
}

}  // namespace coppice
