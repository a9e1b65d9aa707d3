#include "io/case/parameters.hpp"

#include <Teuchos_Array.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_TwoDArray.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zlib.h>

#include <algorithm>

#include "io/case/keys.hpp"
#include "io/errors.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;
using RowArray = Teuchos::TwoDArray<double>;
using Rows = std::vector<std::vector<double>>;

Rows to_rows(const RowArray& array) {
  Rows rows;
  for (int k = 0; k < array.getNumRows(); ++k) rows.emplace_back(array[k].begin(), array[k].end());
  return rows;
}

const ParameterList& sublist(const ParameterEntry& entry) { return Teuchos::getValue<ParameterList>(entry); }

const ParameterEntry* find(const ParameterList& root, const std::string& key) {
  const ParameterEntry* entry = nullptr;
  const ParameterList* list = &root;
  for (const std::string& part : split(key, '.')) {
    entry = list == nullptr ? nullptr : list->getEntryPtr(part);
    list = entry != nullptr && entry->isList() ? &sublist(*entry) : nullptr;
  }
  return entry;
}

/// Returns the sublist that holds a dotted key, and the key's name in that sublist. Creates the sublist if it
/// is missing.
std::pair<ParameterList*, std::string> list_and_name(ParameterList& root, const std::string& key) {
  const std::vector<std::string> parts = split(key, '.');
  ParameterList* list = &root;
  for (std::size_t k = 0; k + 1 < parts.size(); ++k) list = &list->sublist(parts[k]);
  return {list, parts.back()};
}

template <class T>
bool holds(const ParameterList& root, const std::string& key) {
  const ParameterEntry* entry = find(root, key);
  return entry != nullptr && entry->isType<T>();
}

template <class T>
const T& value_of(const ParameterList& root, const std::string& key) {
  return Teuchos::getValue<T>(*find(root, key));
}

/// Formats a value as YAML that reads back exactly. Teuchos's own writers round to six digits.
std::string to_text(const ParameterEntry& entry) {
  if (entry.isType<double>()) return fmt::to_string(Teuchos::getValue<double>(entry));
  if (entry.isType<std::int64_t>()) return fmt::to_string(Teuchos::getValue<std::int64_t>(entry));
  if (entry.isType<bool>()) return fmt::to_string(Teuchos::getValue<bool>(entry));
  if (entry.isType<Teuchos::Array<double>>()) {
    return fmt::format("[{}]", fmt::join(Teuchos::getValue<Teuchos::Array<double>>(entry).toVector(), ", "));
  }
  if (entry.isType<RowArray>()) {
    const auto in_brackets = [](const auto& row) { return fmt::format("[{}]", fmt::join(row, ", ")); };
    return "[" + join(transformed(to_rows(Teuchos::getValue<RowArray>(entry)), in_brackets)) + "]";
  }
  if (entry.isType<Teuchos::Array<int>>()) {
    const std::vector<int> values = Teuchos::getValue<Teuchos::Array<int>>(entry).toVector();
    return values.size() == 1 ? fmt::to_string(values[0]) : fmt::format("[{}]", fmt::join(values, ", "));
  }
  if (entry.isType<Teuchos::Array<std::string>>()) {
    std::vector<std::string> texts = Teuchos::getValue<Teuchos::Array<std::string>>(entry).toVector();
    for (std::string& text : texts) text = to_text(ParameterEntry(text));
    return "[" + join(texts) + "]";
  }
  std::string text = printable(Teuchos::getValue<std::string>(entry));
  const auto is_plain = [](char c) { return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_'; };
  if (!text.empty() && canonical(text) != "null" && std::ranges::all_of(text, is_plain)) return text;
  return "'" + join(split(text, '\''), "''") + "'";
}

/// Calls `visit(path, entry)` for an entry and for all entries nested in it.
template <class Visit>
void walk(const ParameterEntry& entry, std::vector<std::string> path, Visit& visit) {
  visit(path, entry);
  if (!entry.isList()) return;
  path.emplace_back();
  for (const auto& child : sublist(entry)) {
    path.back() = child.first;
    walk(child.second, path, visit);
  }
}

/// Calls walk() for the value of each key, in the order in which the keys are declared.
template <class Visit>
void walk_all(const ParameterList& root, Visit visit) {
  for (const Key& key : keys()) {
    if (const ParameterEntry* entry = find(root, key.name)) walk(*entry, split(key.name, '.'), visit);
  }
}

}  // namespace

Parameters::Parameters(std::string file)
    : file_(std::move(file)), list_(std::make_shared<ParameterList>("case")) {}

bool Parameters::has(const std::string& key) const { return find(*list_, key) != nullptr; }

std::vector<std::string> Parameters::names(const std::string& key) const {
  std::vector<std::string> result;
  const ParameterEntry* entry = find(*list_, key);
  if (entry == nullptr || !entry->isList()) return result;
  for (const auto& child : sublist(*entry)) result.push_back(child.first);
  return result;
}

bool Parameters::is_real(const std::string& key) const { return holds<double>(*list_, key); }
bool Parameters::is_text(const std::string& key) const { return holds<std::string>(*list_, key); }

bool Parameters::is_rows(const std::string& key) const { return holds<RowArray>(*list_, key); }
Rows Parameters::rows(const std::string& key) const { return to_rows(value_of<RowArray>(*list_, key)); }
double Parameters::real(const std::string& key) const { return value_of<double>(*list_, key); }
std::int64_t Parameters::count(const std::string& key) const { return value_of<std::int64_t>(*list_, key); }
bool Parameters::flag(const std::string& key) const { return value_of<bool>(*list_, key); }
std::string Parameters::text(const std::string& key) const { return value_of<std::string>(*list_, key); }
std::vector<int> Parameters::counts(const std::string& key) const {
  return value_of<Teuchos::Array<int>>(*list_, key).toVector();
}
std::vector<double> Parameters::reals(const std::string& key) const {
  return value_of<Teuchos::Array<double>>(*list_, key).toVector();
}

std::vector<std::string> Parameters::texts(const std::string& key) const {
  return value_of<Teuchos::Array<std::string>>(*list_, key).toVector();
}

template <class T>
void Parameters::set(const std::string& key, const T& value, const std::string& origin) {
  const auto [list, name] = list_and_name(*list_, key);
  if constexpr (std::is_same_v<T, std::vector<int>> || std::is_same_v<T, std::vector<double>> ||
                std::is_same_v<T, std::vector<std::string>>) {
    list->set(name, Teuchos::Array<typename T::value_type>(value));
  } else if constexpr (std::is_same_v<T, Rows>) {
    RowArray array(std::ssize(value), std::ssize(value.at(0)));
    for (int k = 0; k < std::ssize(value); ++k) std::ranges::copy(value[k], &array(k, 0));
    list->set(name, array);
  } else {
    list->set(name, value);
  }
  if (!origin.empty()) set_origin(key, origin);
}

template void Parameters::set(const std::string&, const double&, const std::string&);
template void Parameters::set(const std::string&, const std::int64_t&, const std::string&);
template void Parameters::set(const std::string&, const bool&, const std::string&);
template void Parameters::set(const std::string&, const std::string&, const std::string&);
template void Parameters::set(const std::string&, const std::vector<int>&, const std::string&);
template void Parameters::set(const std::string&, const std::vector<double>&, const std::string&);

template void Parameters::set(const std::string&, const std::vector<std::string>&, const std::string&);

template void Parameters::set(const std::string&, const Rows&, const std::string&);

void Parameters::add_content(const std::string& key, std::span<const std::byte> data) {
  std::uint32_t& checksum = checksums_[key];
  checksum =
      static_cast<std::uint32_t>(crc32_z(checksum, reinterpret_cast<const Bytef*>(data.data()), data.size()));
}

void Parameters::remove(const std::string& key) {
  const auto [list, name] = list_and_name(*list_, key);
  list->remove(name, false);
}

std::filesystem::path Parameters::beside_case(const std::string& name) const {
  std::error_code ignored;
  return std::filesystem::absolute(std::filesystem::path(file_).parent_path() / trim(name), ignored);
}

std::string Parameters::origin(const std::string& key) const {
  if (const auto found = origins_.find(key); found != origins_.end()) return found->second;
  const std::size_t dot = key.rfind('.');
  return dot == std::string::npos ? file_ : origin(key.substr(0, dot));
}

void Parameters::refuse(const std::string& key, const std::string& complaint) const {
  throw InputError(origin(key), printable(key), complaint);
}

std::map<std::string, std::string> Parameters::flatten() const {
  std::map<std::string, std::string> values;
  walk_all(*list_, [&](const std::vector<std::string>& path, const ParameterEntry& entry) {
    if (!entry.isList()) values[join(path, ".")] = to_text(entry);
  });
  for (const auto& [key, checksum] : checksums_)
    values[key] = fmt::format("data with the checksum {:08x}", checksum);
  return values;
}

std::string Parameters::to_yaml(const std::map<std::string, std::string>& replaced) const {
  std::string yaml;
  std::string section;
  walk_all(*list_, [&](const std::vector<std::string>& path, const ParameterEntry& entry) {
    if (path.size() > 1 && path[0] != section) yaml += path[0] + ":\n";
    section = path[0];
    const std::string name = canonical(path.back()) == "null" ? "'" + path.back() + "'" : path.back();
    const bool in_list = name.find_first_not_of("0123456789") == std::string::npos;
    const auto other = replaced.find(join(path, "."));
    yaml += std::string(2 * (path.size() - 1), ' ') + (in_list ? "-" : name + ":") +
            (entry.isList()
                 ? "\n"
                 : " " + to_text(other != replaced.end() ? ParameterEntry(other->second) : entry) + "\n");
  });
  return yaml;
}

}  // namespace coppice
