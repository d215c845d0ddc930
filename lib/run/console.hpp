// What a run says to its user. Only rank 0 prints, and nothing here communicates.
#pragma once

#include <mpi.h>

#include <string>

namespace binodal {

class Console {
 public:
  /// A `label` starts every line; it tells the members of an ensemble apart.
  explicit Console(MPI_Comm comm, std::string label = {});
  ~Console() { clear(); }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  void say(const std::string& text);
  void warn(const std::string& text);
  /// On a terminal, replaces the last such line; elsewhere it is say().
  void show_progress(const std::string& text);
  [[nodiscard]] bool is_terminal() const { return terminal_; }

 private:
  void clear();

  std::string label_;
  bool speaks_;
  bool terminal_;
  bool line_open_ = false;
};

/// A word as a shell needs it, for commands that a message proposes.
std::string shell_word(const std::string& word);
/// "binodal resume DIRECTORY"
std::string resume_command(const std::string& directory);

}  // namespace binodal
