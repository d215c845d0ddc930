// The syntax of a case file: sections, keys and comments.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace binodal {

/// A setting's name and the text of its value, both still unchecked.
struct Assignment {
  std::string name;
  std::string text;
  std::string origin;               ///< "case.ini:12"
  bool touches_comment = false;     ///< no space lay between the value and its comment
  bool listed_as_default = false;   ///< it stood under kDefaultsMark
  bool listed_as_computed = false;  ///< it stood under kComputedMark with the same value
};

/// The assignments of one source: a case file, PETSc's options, or the command line.
struct Source {
  std::filesystem::path directory = {};  ///< from which its relative paths start
  std::vector<Assignment> assignments = {};
  std::vector<Assignment> sections = {};  ///< the headings; they have no text
};

// settings.ini holds every value, and these comments tell those that nobody gave. Such a value is
// treated as it was the first time, unless someone has edited it since.
inline constexpr const char* kDefaultsMark = "# defaults:";
inline constexpr const char* kComputedMark = "# computed: ";

/// The bytes of a case file. Throws InputError if it cannot be read or is too large.
std::string read_case_file(const std::filesystem::path& file);

/// Throws InputError at a line that makes no sense. Messages call the file `name`.
Source parse_case_file(const std::string& bytes, const std::string& name,
                       const std::filesystem::path& directory);

}  // namespace binodal
