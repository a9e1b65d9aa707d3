#include <fmt/format.h>

#include "io/case/keys.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

std::string wrap(const std::string& text, std::size_t width, const std::string& indent) {
  std::vector<std::string> lines(1, indent);
  for (const std::string& word : split(text, ' ')) {
    if (lines.back().size() + word.size() > width) lines.push_back(indent);
    lines.back() += " " + word;
  }
  return join(lines, "\n");
}

}  // namespace

std::string describe_values(const Key& key) {
  switch (key.type) {
    case Key::Type::real:
      return "a number" + describe(key.bounds);
    case Key::Type::count:
      return "a whole number" + describe(key.bounds);
    case Key::Type::counts:
      return "a whole number" + describe(key.bounds) + ", or a list with one for each level";
    case Key::Type::flag:
      return "true or false";
    case Key::Type::choice:
      return "one of " + join(key.choices);
    case Key::Type::word:
      return "a name";
    case Key::Type::coefficient:
      return "a number" + describe(key.bounds) + ", or formulas";
    case Key::Type::tolerance:
      return "a number" + describe(key.bounds) + ", or names and such numbers";
    case Key::Type::reals:
      return "a list of numbers" + describe(key.bounds);
    case Key::Type::names:
      return "a list of names, as in [a, b]";
    case Key::Type::file:
      return "the name of a file";
    case Key::Type::files:
      return "names and files, as in {inflow: inflow.csv}";
    case Key::Type::interval:
      return "two numbers, as in [0, 1], or a pair for each of two or three axes, as in [[0, 2], [0, 1]]";
    case Key::Type::points:
      return "a list of numbers, or of points [x, y] or [x, y, z] with as many numbers as the domain has "
             "axes";
    case Key::Type::constants:
      return "names and numbers, as in {width: 0.1}";
    default:
      return "names and formulas";
  }
}

std::string key_reference(bool markdown) {
  std::string text;
  if (markdown) {
    text =
        "# Case keys\n\nThis page is the output of `coppice keys --markdown`. [Case files](cases.md) "
        "explains the format.\n\n| Key | Takes | Default | Meaning |\n|---|---|---|---|\n";
  }
  for (const Key& key : keys()) {
    std::string fallback = key.required ? "required" : key.fallback;
    if (key.open_with_tolerance) fallback += ", or by the tolerance";
    std::string meaning = key.meaning;
    if (key.use.applies != nullptr) meaning += fmt::format(" Used only {}.", key.use.condition);
    if (markdown) {
      text += fmt::format("| `{}` | {} | {} | {} |\n", key.name, describe_values(key), fallback, meaning);
    } else {
      const std::string remark = key.required ? "  (required)" : "  (default: " + fallback + ")";
      const std::string body = meaning + " Takes " + describe_values(key) + ".";
      text += fmt::format("{}{}\n{}\n", key.name, fallback.empty() ? "" : remark, wrap(body, 96, "   "));
    }
  }
  return text;
}

}  // namespace coppice
