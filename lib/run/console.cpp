#include "run/console.hpp"

#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "files/disk.hpp"

namespace binodal {
namespace {

std::string output_of(const std::string& process) {
  std::error_code unknown;
  return std::filesystem::read_symlink("/proc/" + process + "/fd/1", unknown).string();
}

// Open MPI gives each rank a terminal of its own making, wherever mpiexec's output goes. So under
// it the question is put to the parent; a parent with the same output is only a wrapper.
bool output_is_terminal() {
  if (isatty(STDOUT_FILENO) == 0) return false;
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) return true;
  const std::string parents = output_of(std::to_string(getppid()));
  return parents != output_of("self") &&
         (parents.starts_with("/dev/pts/") || parents.starts_with("/dev/tty"));
}

// A run does not end because its log cannot be written.
void print(std::FILE* stream, const std::string& text) {
  static_cast<void>(std::fputs(text.c_str(), stream));
  static_cast<void>(std::fflush(stream));
}

}  // namespace

Console::Console(MPI_Comm comm, std::string label)
    : label_(std::move(label)),
      speaks_(rank_in(comm) == 0),
      terminal_(speaks_ && label_.empty() && output_is_terminal()) {}

void Console::clear() {
  if (line_open_) print(stdout, "\r\033[K");
  line_open_ = false;
}

void Console::say(const std::string& text) {
  clear();
  if (speaks_) print(stdout, label_ + text + '\n');
}

void Console::warn(const std::string& text) {
  clear();
  if (speaks_) print(stderr, "binodal: warning: " + label_ + text + '\n');
}

void Console::show_progress(const std::string& text) {
  if (terminal_) {
    print(stdout, '\r' + text + "\033[K");
    line_open_ = true;
  } else {
    say(text);
  }
}

std::string resume_command(const std::string& directory) {
  return "binodal resume " + shell_word(directory);
}

std::string shell_word(const std::string& word) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '/' || c == '.' || c == '_' || c == '-';
  };
  if (std::ranges::all_of(word, plain)) return word;
  std::string text = "'";
  for (const char c : word) text += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return text + "'";
}

}  // namespace binodal
