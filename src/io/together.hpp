#pragma once

// These functions read and write files on several ranks. They are all collective, but the `work` itself must
// not communicate. If the work throws on any rank, all ranks throw the error of the lowest such rank, so that
// none waits for ever. An InputError or an OutputError keeps its type, and any other error becomes a
// SolutionError.

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "ranks/ranks.hpp"

namespace coppice {

void on_each(const Ranks& ranks, const std::function<void()>& work);
void on_first(const Ranks& ranks, const std::function<void()>& work);

/// Calls `work` on each rank, and gives every rank the answers of all ranks.
std::vector<std::string> answers_of_each(const Ranks& ranks, const std::function<std::string()>& work);

/// Throws InputError unless all ranks have read the same `content`. Ranks on different nodes may see
/// different files under one name.
void require_same(const Ranks& ranks, const std::string& content, const std::filesystem::path& file);

}  // namespace coppice
