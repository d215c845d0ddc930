// A command line, split into options before anything is known of their meaning.
#pragma once

#include <string>
#include <vector>

namespace binodal {

/// `--name=a b` or `-name a b`, with every word up to the next option.
struct Option {
  std::string name;  ///< in lower case, without its dashes
  std::vector<std::string> words = {};
  bool petsc_style = false;  ///< it had one dash
  bool attached = false;     ///< its first word followed '='

  [[nodiscard]] std::string spelling() const { return (petsc_style ? "-" : "--") + name; }
};

struct Arguments {
  std::vector<std::string> operands;  ///< the words before the first option, or after "--"
  std::vector<Option> options;
};

Arguments split_arguments(const std::vector<std::string>& words);
/// For a line that no shell has split, such as PETSC_OPTIONS.
Arguments split_argument_line(const std::string& line);

/// The inverse of split_arguments.
std::vector<std::string> words_of(const std::vector<Option>& options);

}  // namespace binodal
