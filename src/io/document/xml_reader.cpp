// This reader uses Expat, because Teuchos's own XML reader takes "abc" for 0 and "1,5" for 1, and keeps no
// line numbers.

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>
#include <optional>

#include "io/document/document.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

// Expat 2.9 deprecates the functions that return a long.
#if XML_MAJOR_VERSION > 2 || XML_MINOR_VERSION >= 9
auto current_line(XML_Parser parser) { return XML_GetCurrentLineNumber64(parser); }
auto current_byte(XML_Parser parser) { return XML_GetCurrentByteIndex64(parser); }
#else
auto current_line(XML_Parser parser) { return XML_GetCurrentLineNumber(parser); }
auto current_byte(XML_Parser parser) { return XML_GetCurrentByteIndex(parser); }
#endif

std::optional<std::string> attribute(const char** attributes, std::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (canonical(attributes[0]) == name) return attributes[1];
  }
  return std::nullopt;
}

/// Returns the first reference to an entity other than XML's own five, or an empty text.
std::string_view undefined_entity(std::string_view markup) {
  constexpr std::array kDefined{"&lt;", "&gt;", "&amp;", "&quot;", "&apos;"};
  for (std::size_t at = markup.find('&'); at != std::string_view::npos; at = markup.find('&', at + 1)) {
    const std::string_view entity = markup.substr(at, markup.find(';', at) - at + 1);
    if (!entity.starts_with("&#") && !contains(kDefined, entity)) return entity;
  }
  return {};
}

class XmlBuilder {
 public:
  XmlBuilder(XML_Parser parser, const std::string& file, std::ptrdiff_t lines_before)
      : parser_(parser), file_(file), lines_before_(lines_before) {
    XML_SetUserData(parser, this);
    XML_SetElementHandler(
        parser, [](void* self, const char* tag, const char** attributes) { of(self).open(tag, attributes); },
        [](void* self, const char* /*tag*/) { of(self).close(); });
    XML_SetEntityDeclHandler(parser, [](void* self, auto... /*declaration*/) {
      of(self).refuse("", "declares an entity. Remove the declaration and write the value out.");
    });
    XML_SetSkippedEntityHandler(parser, [](void* self, const char* name, int /*of_parameter*/) {
      of(self).refuse_entities(fmt::format("&{};", name));
    });
    XML_SetAttlistDeclHandler(parser, [](void* self, auto... /*declaration*/) {
      of(self).refuse_entities(of(self).current_markup());
    });
    XML_SetCharacterDataHandler(parser, [](void* self, const char* text, int length) {
      if (!trim({text, static_cast<std::size_t>(length)}).empty()) {
        of(self).refuse("", "has text between its tags. Write <Parameter name=\"...\" value=\"...\"/>.");
      }
    });
  }

  Node parse(std::string_view text) {
    text_ = text;
    if (XML_Parse(parser_, text.data(), static_cast<int>(text.size()), 1) != XML_STATUS_OK && !error_) {
      if (XML_GetErrorCode(parser_) == XML_ERROR_UNDEFINED_ENTITY) refuse_entities(current_markup());
      refuse("",
             "is not well-formed XML. Close every tag and quote, and write &lt; and &amp; for < and & in a "
             "value.");
    }
    if (error_) throw InputError(*error_);
    return std::move(root_);
  }

 private:
  /// Returns the builder that Expat passes to a handler as its user data.
  static XmlBuilder& of(void* self) { return *static_cast<XmlBuilder*>(self); }

  [[nodiscard]] std::string origin() const {
    return fmt::format("{}:{}", file_, lines_before_ + static_cast<std::ptrdiff_t>(current_line(parser_)));
  }

  /// Records the error and stops the parser. The error is thrown later, because no exception may pass through
  /// Expat's C code.
  void refuse(const std::string& key, const std::string& complaint) {
    if (!error_) error_.emplace(origin(), printable(key), complaint);
    XML_StopParser(parser_, 0);
  }

  /// The text from the parser's current position up to the next tag.
  [[nodiscard]] std::string_view current_markup() const {
    const std::string_view rest = text_.substr(std::max<std::int64_t>(current_byte(parser_), 0));
    return rest.substr(0, rest.find('<', 1));
  }

  /// Refuses undefined entities. If the DOCTYPE names another file, Expat would silently drop them from an
  /// attribute.
  void refuse_entities(std::string_view markup) {
    if (const std::string_view entity = undefined_entity(markup); !entity.empty())
      refuse("", "uses the undefined entity " + in_quotes(entity) + ". Write the character itself.");
  }

  void open(const char* tag, const char** attributes) {
    refuse_entities(current_markup());
    const std::string kind = canonical(tag);
    // Teuchos writes the validators after the parameters.
    if (ignored_ > 0 || (kind == "validators" && !open_.empty())) {
      ++ignored_;
      return;
    }
    const auto name = attribute(attributes, "name");
    Node& node =
        open_.emplace_back(Node{.kind = Node::Kind::map, .key = name.value_or(""), .origin = origin()});
    if (std::ssize(open_) > kMaxNesting || ++values_ > kMaxValues) {
      refuse("", fmt::format("is nested deeper than the limit of {}, or has more than {} values.",
                             kMaxNesting, kMaxValues));
    } else if (kind != "parameterlist" && (kind != "parameter" || open_.size() == 1)) {
      refuse("", "has the tag " + in_quotes(tag) +
                     ". A case is a <ParameterList> of <ParameterList> and <Parameter> tags.");
    } else if (open_.size() > 1 && (!name || !open_[open_.size() - 2].is(Node::Kind::map))) {
      refuse("",
             "has a tag without a name, or within a <Parameter>. Add name=\"...\", and end each <Parameter> "
             "with />.");
    } else if (kind == "parameter") {
      read_value(attributes, node);
    }
  }

  void read_value(const char** attributes, Node& node) {
    const auto value = attribute(attributes, "value");
    if (!value) return refuse(node.key, "has no value. Add value=\"...\".");
    const std::string key = node.key;
    node = teuchos_value(*value, node.origin);
    node.key = key;
    values_ += static_cast<int>(node.children.size());
    if (values_ > kMaxValues) refuse(key, fmt::format("has more than the limit of {} values.", kMaxValues));
  }

  void close() {
    if (ignored_ > 0) {
      --ignored_;
      return;
    }
    Node node = std::move(open_.back());
    open_.pop_back();
    (open_.empty() ? root_ : open_.back().children.emplace_back()) = std::move(node);
  }

  XML_Parser parser_;
  const std::string& file_;
  std::ptrdiff_t lines_before_;
  std::string_view text_;
  std::vector<Node> open_;
  Node root_;
  int ignored_ = 0;
  int values_ = 0;
  std::optional<InputError> error_;
};

}  // namespace

Node parse_xml(const std::string& text, const std::string& file) {
  // The text is already UTF-8, whatever its XML declaration says. Expat requires the declaration at the very
  // start, so leading blanks are removed.
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate("UTF-8"),
                                                                            XML_ParserFree);
  const std::string_view body = trim(text);
  const auto lines_before = std::ranges::count(text.substr(0, body.data() - text.data()), '\n');
  return XmlBuilder(parser.get(), file, lines_before).parse(body);
}

}  // namespace coppice
