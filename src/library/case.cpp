#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "io/case/case_tree.hpp"
#include "library/data.hpp"
#include "library/list_reader.hpp"

namespace coppice {

Case detail::case_of(Node document, std::filesystem::path file) {
  return Case(std::make_shared<CaseData>(CaseData{normalise_case(std::move(document)), std::move(file)}));
}

Case detail::with_value(const Case& input, const std::string& key, Node value) {
  auto changed = std::make_shared<CaseData>(input.data());
  set_value(changed->tree, key, std::move(value));
  return Case(std::move(changed));
}

Case Case::from_file(const std::filesystem::path& file) { return detail::case_of(read_document(file), file); }

Case Case::from_text(std::string_view text) {
  return detail::case_of(parse_document(text, detail::kNameless));
}

Case Case::from_list(const Teuchos::ParameterList& list) {
  return detail::case_of(read_list(list, detail::kNameless));
}

Case& Case::set(const std::string& key, std::string_view yaml) {
  return *this = detail::with_value(*this, key, parse_assigned(yaml, origin_of_assignment(key, data_->file)));
}

Case& Case::set(const std::string& key, double number) { return set(key, fmt::to_string(number)); }

Case& Case::set(const std::string& key, const std::vector<double>& numbers) {
  return set(key, fmt::format("[{}]", fmt::join(numbers, ", ")));
}

Case& Case::set_table(const std::string& name, std::vector<double> knots, std::vector<double> values) {
  const std::string key = "problem.tables." + name;
  Node table{.kind = Node::Kind::table, .origin = origin_of_assignment(key, data_->file)};
  table.columns = std::make_shared<TableColumns>(TableColumns{std::move(knots), std::move(values)});
  return *this = detail::with_value(*this, key, std::move(table));
}

}  // namespace coppice
