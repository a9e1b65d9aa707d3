#include "support/program.hpp"

#include <fcntl.h>
#include <nlohmann/json.hpp>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <fstream>
#include <sstream>
#include <thread>

#include "support/runs.hpp"

namespace coppice::test {
namespace {

std::vector<std::string> fields_of(const std::string& line) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == ',' && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += c;
    }
  }
  return fields;
}

}  // namespace

void Program::SetUp() {
  std::string name = std::filesystem::temp_directory_path() / "coppice test XXXXXX";
  ASSERT_NE(mkdtemp(name.data()), nullptr);
  folder = name;
}

void Program::TearDown() { std::filesystem::remove_all(folder); }

pid_t Program::spawn(Words command) const {
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "stdout", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "stderr", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  // Tests that run in the background of a shell would hand on that Ctrl-C is ignored.
  sigset_t ctrl_c;
  sigemptyset(&ctrl_c);
  sigaddset(&ctrl_c, SIGINT);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &ctrl_c);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), command[0]);
  return child;
}

Program::Exit Program::finish(int status) const {
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read("stdout"), read("stderr"),
          WIFSIGNALED(status) ? WTERMSIG(status) : 0};
}

Program::Words Program::command_of(const Words& arguments, Words launcher) {
  launcher.emplace_back(COPPICE_PROGRAM);
  launcher.insert(launcher.end(), arguments.begin(), arguments.end());
  return launcher;
}

Program::Exit Program::coppice(const Words& arguments, const Words& launcher) const {
  return execute(command_of(arguments, launcher));
}

Program::Exit Program::execute(const Words& command) const {
  int status = 0;
  waitpid(spawn(command), &status, 0);
  return finish(status);
}

Program::Exit Program::interrupt(const Words& arguments, int signal,
                                 const std::function<bool()>& ready) const {
  const pid_t child = spawn(command_of(arguments, {}));
  int status = 0;
  while (!ready()) {
    if (waitpid(child, &status, WNOHANG) == child) return finish(status);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  kill(child, signal);
  waitpid(child, &status, 0);
  return finish(status);
}

Program::Words Program::mpirun(int ranks) {
  Words words{COPPICE_MPIEXEC, "-n", std::to_string(ranks), "--oversubscribe"};
  if (geteuid() == 0) words.emplace_back("--allow-run-as-root");
  return words;
}

std::string Program::case_file(const std::string& name) { return source("cases/" + name + ".yaml"); }

std::string Program::read(const std::string& file) const {
  std::ostringstream bytes;
  bytes << std::ifstream(folder / file, std::ios::binary).rdbuf();
  return bytes.str();
}

void Program::write(const std::string& file, const std::string& bytes) const {
  std::filesystem::create_directories((folder / file).parent_path());
  std::ofstream(folder / file, std::ios::binary) << bytes;
}

nlohmann::json Program::json(const std::string& file) const { return nlohmann::json::parse(read(file)); }

Program::Table Program::table(const std::string& file) const {
  std::istringstream lines(read(file));
  std::string line;
  std::getline(lines, line);
  const std::vector<std::string> names = fields_of(line);
  Table columns;
  while (std::getline(lines, line)) {
    const std::vector<std::string> fields = fields_of(line);
    EXPECT_EQ(fields.size(), names.size()) << file << ": " << line;
    for (std::size_t k = 0; k < fields.size(); ++k) columns[names.at(k)].push_back(fields[k]);
  }
  return columns;
}

std::map<std::string, std::string> Program::files(const std::string& below) const {
  std::map<std::string, std::string> contents;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder / below)) {
    if (entry.is_regular_file())
      contents[entry.path().lexically_relative(folder / below)] = read(entry.path());
  }
  return contents;
}

}  // namespace coppice::test
