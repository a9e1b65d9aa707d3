#pragma once

#include <string>

namespace coppice {

struct UnclosedQuote {
  int line;  ///< counted from 0
  char quote;
};

/// Prepares a text for yaml-cpp. Typographic quotes, dashes and spaces become plain ones where they are
/// YAML's punctuation, and stay as they are within a value.
///
/// Throws UnclosedQuote, because yaml-cpp would read the whole rest of the file as the quoted text.
std::string settle_punctuation(const std::string& text);

}  // namespace coppice
