#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "settings/setting.hpp"

namespace coppice {

class Parameters;

/// The declaration of a case key: the one place that knows its name, type, default and meaning.
struct Key {
  enum class Type {
    real,
    count,
    flag,
    choice,       ///< `choices` are in the order of the enumeration that they stand for
    word,         ///< a name that is checked against the equation
    interval,     ///< two reals, or two pairs of reals
    points,       ///< one real or a list, or a list of pairs
    reals,        ///< one real, or a list
    names,        ///< one name, or a list
    coefficient,  ///< a real, a formula, or nested names and formulas
    tolerance,    ///< a real, or names and reals
    file,         ///< a path
    files,        ///< names and paths
    counts,       ///< one count, or one for each level
    constants,    ///< names and reals
    formulas,     ///< nested names, words and formulas that are checked against the equation
  };

  /// The condition under which a key has an effect.
  struct Use {
    bool (*applies)(const Parameters&) = nullptr;
    const char* condition = "";  ///< completes "It is used only ..."
  };

  const char* name;
  Type type;
  const char* meaning;
  const char* fallback = "";  ///< the default, as it would be written
  bool required = false;
  bool open_with_tolerance = false;  ///< the default holds only without a tolerance
  std::optional<Setting> setting{};  ///< the solver's setting for this key, which also gives the bounds
  Bounds bounds{};
  std::vector<std::string> choices{};
  Use use{};
};

/// All keys, in the order of a case file.
const std::vector<Key>& keys();
/// Returns null if there is no key of that name.
const Key* find_key(std::string_view name);
/// The key that gives a setting.
std::string key_of(Setting setting);
/// Whether only the V-cycle uses a key.
bool is_for_cycles(const Key& key);
/// Whether `name` is a section, which means that some keys start with that name and a dot.
bool is_section(std::string_view name);

/// Describes the values that a key takes, such as "a number above 0".
std::string describe_values(const Key& key);
/// Lists every key with its default and its meaning, for a terminal or as a Markdown page.
std::string key_reference(bool markdown);

}  // namespace coppice
