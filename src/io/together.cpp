#include "io/together.hpp"

#include <optional>

#include "io/errors.hpp"

namespace coppice {
namespace {

struct Failure {
  enum class Kind { none, input, output, solution };

  Kind kind = Kind::none;
  std::string message{};
};

Failure failure_of(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const InputError& error) {
    return {Failure::Kind::input, error.what()};
  } catch (const OutputError& error) {
    return {Failure::Kind::output, error.what()};
  } catch (const std::bad_alloc&) {
    return {Failure::Kind::solution, kOutOfMemory};
  } catch (const std::exception& error) {
    return {Failure::Kind::solution, error.what()};
  }
}

void throw_first_failure(const Ranks& ranks, const Failure& own) {
  const std::optional<int> first = ranks.first_where(own.kind != Failure::Kind::none);
  if (!first) return;
  const Failure::Kind kind = ranks.gather(own.kind)[*first];
  const std::string message =
      (*first == 0 ? "" : "rank " + std::to_string(*first) + ": ") + ranks.broadcast(*first, own.message);
  if (kind == Failure::Kind::input) throw InputError(message);
  if (kind == Failure::Kind::output) throw OutputError(message);
  throw SolutionError(message);
}

}  // namespace

void on_each(const Ranks& ranks, const std::function<void()>& work) {
  if (!ranks.are_several()) return work();
  throw_first_failure(ranks, failure_of(work));
}

void on_first(const Ranks& ranks, const std::function<void()>& work) {
  on_each(ranks, [&] {
    if (ranks.rank() == 0) work();
  });
}

std::vector<std::string> answers_of_each(const Ranks& ranks, const std::function<std::string()>& work) {
  std::string own;
  throw_first_failure(ranks, failure_of([&] { own = work(); }));
  std::vector<std::string> answers(ranks.size());
  for (int sender = 0; sender < ranks.size(); ++sender) answers[sender] = ranks.broadcast(sender, own);
  return answers;
}

void require_same(const Ranks& ranks, const std::string& content, const std::filesystem::path& file) {
  if (ranks.any(ranks.broadcast(0, content) != content))
    throw InputError(file.string(), "",
                     "is not the same on all ranks. Put it, and the files that it names, in a folder that "
                     "all share, and give all the same command. To give each rank a run of its own, set "
                     "COPPICE_MPI=off.");
}

}  // namespace coppice
