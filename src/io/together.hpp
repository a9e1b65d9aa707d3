#pragma once

// Reading and writing on several ranks. All of this is collective, and the `work` itself must involve no
// other rank. If it throws on any, all throw the error of the first such rank, so that none waits for ever.
// That is one of io/errors.hpp, and SolutionError for any other.

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "ranks/ranks.hpp"

namespace coppice {

void on_each(const Ranks& ranks, const std::function<void()>& work);
void on_first(const Ranks& ranks, const std::function<void()>& work);

/// Gives every rank what the work returned on all.
std::vector<std::string> answers_of_each(const Ranks& ranks, const std::function<std::string()>& work);

/// Ranks on other machines may see other files. Throws InputError unless all have read the same `content`.
void require_same(const Ranks& ranks, const std::string& content, const std::filesystem::path& file);

}  // namespace coppice
