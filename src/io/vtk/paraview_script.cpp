#include <fmt/format.h>

#include <cctype>

#include "io/report/report.hpp"

namespace coppice {
namespace {

/// The build wraps the script in a string literal.
constexpr std::string_view kScript =
#include "view.py.inc"
    ;

/// Escapes any text so that it can stand between the quotes of a Python bytes literal.
std::string escape_python(std::string_view text) {
  std::string result;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain =
        byte < 0x80 && (std::isalnum(byte) != 0 || c == '/' || c == '_' || c == '.' || c == '-');
    result += plain ? std::string(1, c) : fmt::format("\\x{:02x}", byte);
  }
  return result;
}

}  // namespace

std::string paraview_script(const std::filesystem::path& folder, const Problem& problem) {
  std::string script(kScript);
  const auto fill = [&](std::string_view mark, std::string_view text) {
    script.replace(script.find(mark), mark.size(), escape_python(text));
  };
  std::error_code ignored;
  fill("@FOLDER@", std::filesystem::absolute(folder, ignored).string());
  fill("@DIMENSION@", std::to_string(problem.dimension()));
  fill("@DOMAIN@", problem.mesh ? "mesh" : "box");
  fill("@VARIABLE@", conserved_names(*problem.equation)[0]);
  return script;
}

}  // namespace coppice
