#pragma once

#include <string>

namespace coppice {

struct UnclosedQuote {
  int line;  ///< from 0
  char quote;
};

/// Readies a text for yaml-cpp. Typographic quotes, dashes and spaces become plain ones where they are YAML's
/// punctuation, and stay as they are within a value.
///
/// Throws UnclosedQuote. yaml-cpp would take all that follows such a quote for its text.
std::string settle_punctuation(const std::string& text);

}  // namespace coppice
