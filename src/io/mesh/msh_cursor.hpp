#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace coppice {

/// Reads the words and the numbers of a file of Gmsh one after another. All members throw InputError, with
/// the place in the file.
class MshCursor {
 public:
  MshCursor(std::string_view bytes, std::string file) : bytes_(bytes), file_(std::move(file)) {}

  /// Goes into the next section and returns its name without the $, or an empty text at the end of the file.
  std::string_view begin_section();
  /// Requires that nothing is left of the section.
  void end_section();
  void skip_section();

  /// From here on, numbers are binary. The rest of the line is passed over.
  void begin_binary();
  /// Reads the binary 1 that tells the order of the bytes. A size has this many bytes.
  void read_byte_order(int bytes_of_size);

  /// The next word of text, even in a binary file.
  std::string_view word();
  /// The rest of the line, without the spaces around it.
  std::string_view rest_of_line();
  /// Passes over the next word if it is this one.
  bool skip_word(std::string_view wanted);

  int integer();
  /// A number that is a size_t in a binary file of version 4, and an int in one of version 2.
  std::int64_t size();
  double real();
  /// Refuses a count of `things` unless the rest of the file could hold them, with this many numbers each.
  std::int64_t checked(std::int64_t count, int numbers_of_each, const char* things) const;

  [[noreturn]] void refuse(const std::string& complaint) const;
  /// Refuses the file as damaged, with the advice to write it again.
  [[noreturn]] void refuse_damaged(const std::string& complaint) const;

 private:
  template <class Number>
  Number read();
  void skip_spaces();

  std::string_view bytes_;
  std::string file_;
  std::string_view section_;
  std::size_t at_ = 0;
  bool is_binary_ = false;   // within the current section
  bool has_binary_ = false;  // anywhere before, so that lines cannot be counted
  bool swaps_bytes_ = false;
  int bytes_of_size_ = 4;
};

}  // namespace coppice
