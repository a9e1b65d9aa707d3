#pragma once

#include <gtest/gtest.h>
#include <nlohmann/json_fwd.hpp>
#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace coppice::test {

/// Runs the coppice program in a fresh folder of its own. All paths are relative to that folder.
class Program : public testing::Test {
 protected:
  using Words = std::vector<std::string>;
  using Table = std::map<std::string, std::vector<std::string>>;  ///< the columns of a CSV file, by name
  struct Exit {
    int status;  ///< 128 + the signal, if one ended the program
    std::string out;
    std::string err;
    int signal;  ///< 0 if none ended it
  };

  void SetUp() override;
  void TearDown() override;

  /// `launcher` comes before the program on the command line.
  [[nodiscard]] Exit coppice(const Words& arguments, const Words& launcher = {}) const;
  /// Runs any command.
  [[nodiscard]] Exit execute(const Words& command) const;
  /// Sends `signal` as soon as `ready()` holds.
  [[nodiscard]] Exit interrupt(const Words& arguments, int signal, const std::function<bool()>& ready) const;
  static Words mpirun(int ranks);
  /// The path of cases/NAME.yaml.
  static std::string case_file(const std::string& name);

  [[nodiscard]] bool exists(const std::string& file) const { return std::filesystem::exists(folder / file); }
  [[nodiscard]] std::string read(const std::string& file) const;
  void write(const std::string& file, const std::string& bytes) const;
  [[nodiscard]] nlohmann::json json(const std::string& file) const;
  [[nodiscard]] Table table(const std::string& file) const;
  /// The content of every file below a folder, by its path from there.
  [[nodiscard]] std::map<std::string, std::string> files(const std::string& below) const;

  std::filesystem::path folder;

 private:
  static Words command_of(const Words& arguments, Words launcher);
  [[nodiscard]] pid_t spawn(Words command) const;
  [[nodiscard]] Exit finish(int status) const;
};

}  // namespace coppice::test
