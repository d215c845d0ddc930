#include "settings/petsc_files.hpp"

#include <petscviewer.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <binodal/error.hpp>
#include <cerrno>
#include <cstdlib>
#include <sstream>
#include <string>

#include "base/communicator.hpp"
#include "base/petsc.hpp"
#include "base/text.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;

/// An option whose value is a file's name. Most others that write take a viewer, TYPE:FILE:FORMAT.
struct FileOption {
  const char* name;
  const char* suffix;  ///< that PETSc adds on rank 0
  bool at_start;
};
constexpr std::array<FileOption, 13> kFileOptions = {{{"history", "", true},
                                                      {"info", ".0", true},
                                                      {"log_trace", ".0", true},
                                                      {"citations", "", false},
                                                      {"draw_save", "_0", false},
                                                      {"draw_save_final_image", "", false},
                                                      {"log", ".0", false},
                                                      {"log_all", ".0", false},
                                                      {"log_mpe", "", false},
                                                      {"log_summary", "", false},
                                                      {"malloc_dump", "_0", false},
                                                      {"malloc_view", "_0", false},
                                                      {"viewer_binary_filename", "", false}}};
/// PETSc first looks at the values of these when the run is over.
constexpr std::array kLateViewers = {"log_view", "ts_view", "ts_view_solution"};

const FileOption* find_file_option(const Option& option) {
  const auto* const found = std::ranges::find(kFileOptions, option.name, &FileOption::name);
  return option.petsc_style && found != kFileOptions.end() ? found : nullptr;
}

std::string value_of(const Option& option) {
  return option.words.empty() ? "" : option.words.front();
}

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

/// Read or not. Asking for each by name would count as its use, and hide a misspelling.
std::vector<Option> options_in_database() {
  char* text = nullptr;
  check_petsc(PetscOptionsGetAll(nullptr, &text));
  const std::vector<std::string> words = split(text, ' ');
  check_petsc(PetscFree(text));
  std::vector<Option> options;
  for (const std::string& word : words) {
    if (word.starts_with('-')) {
      options.push_back({.name = lower_case(word.substr(1)), .petsc_style = true});
    } else if (!options.empty()) {
      std::vector<std::string>& value = options.back().words;
      value = {value.empty() ? word : value.front() + ' ' + word};
    }
  }
  return options;
}

/// Whether making `directory` makes `folder` too.
bool leads_to(const fs::path& folder, const fs::path& directory) {
  if (directory.empty()) return false;
  const fs::path rest = fs::absolute(directory).lexically_normal().lexically_relative(
      fs::absolute(folder).lexically_normal());
  return !rest.empty() && *rest.begin() != "..";
}

/// The system's reason why not, or 0. It leaves the file as it is, or absent.
int write_error(const fs::path& file, const fs::path& run_directory) {
  std::error_code unknown;
  if (fs::is_directory(file, unknown) || leads_to(file, run_directory)) return EISDIR;
  if (::access(file.c_str(), W_OK) == 0) return 0;
  if (errno != ENOENT) return errno;
  const fs::path folder = fs::absolute(file).parent_path();
  if (!fs::exists(folder, unknown) && leads_to(folder, run_directory)) return 0;
  std::string trial = folder / ".binodal-XXXXXX";
  const int descriptor = ::mkstemp(trial.data());
  if (descriptor < 0) return errno;
  ::close(descriptor);
  fs::remove(trial, unknown);
  return 0;
}

void check_output(const Option& option, const std::string& name, const std::string& suffix,
                  const fs::path& run_directory) {
  const bool is_template = name.find("${") != std::string::npos;  // PETSc fills these in
  if (name.empty() || name == "stdout" || name == "stderr" || is_template) return;
  if (const int code = write_error(name + suffix, run_directory)) {
    throw InputError(option.spelling() + ": cannot write " + name + suffix + ": " +
                     std::generic_category().message(code));
  }
}

void check_file_option(const Option& option, const FileOption& kind,
                       const fs::path& run_directory) {
  std::string name = value_of(option);
  if (option.name == "info") name = name.substr(0, name.find(':'));  // then come its filters
  check_output(option, name, kind.suffix, run_directory);
}

void check_type_and_format(const Option& option, const std::string& type,
                           const std::string& format) {
  Owned<PetscViewer, PetscViewerDestroy> viewer;
  check_petsc(PetscViewerCreate(PETSC_COMM_SELF, viewer.out()));
  if (!type.empty() && PetscViewerSetType(viewer, type.c_str()) != 0) {
    throw InputError(option.spelling() + ": PETSc has no viewer " + quoted_text(type) +
                     ". For a file of that name, write " + option.spelling() + " :" + type);
  }
  if (format.empty() || type == PETSCVIEWERDRAW) return;
  PetscBool found = PETSC_FALSE;
  PetscEnum value{};
  check_petsc(PetscEnumFind(PetscViewerFormats, format.c_str(), &value, &found));
  if (found == PETSC_FALSE) {
    throw InputError(option.spelling() + ": PETSc has no format " + quoted_text(format));
  }
}

void check_viewer(const Option& option, const std::string& viewer, const fs::path& run_directory) {
  std::vector<std::string> parts = split(viewer, ':');
  parts.resize(3);
  const std::string& type = parts[0];
  const bool is_late = std::ranges::find(kLateViewers, option.name) != kLateViewers.end();
  if (is_late) check_type_and_format(option, type, parts[2]);
  if (type == PETSCVIEWERSOCKET || type == PETSCVIEWERSAWS) return;
  const bool is_picture = parts[1] == "image" || parts[1] == "tikz";  // draw:image:FILE
  if (type == PETSCVIEWERDRAW && !is_picture) return;
  const std::string& file = parts[type == PETSCVIEWERDRAW ? 2 : 1];
  check_output(option, file, "", run_directory);
  if (is_late) return;
  try {
    check_output(option, file, "", {});
  } catch (const InputError& error) {
    throw InputError(std::string(error.what()) +
                     ". PETSc opens it before the run makes its directory, so make that first");
  }
}

void check_option(const Option& option, const fs::path& run_directory) {
  const auto has = [&](const char* word) { return option.name.find(word) != std::string::npos; };
  if (const FileOption* kind = find_file_option(option)) {
    check_file_option(option, *kind, run_directory);
  } else if (option.name == "log_view" && PETSC_VERSION_GE(3, 20, 0)) {
    for (const std::string& viewer : split(value_of(option), ',')) {
      check_viewer(option, viewer, run_directory);
    }
  } else if (has("_view") || has("_monitor")) {
    check_viewer(option, value_of(option), run_directory);
  }
}

}  // namespace

bool names_options_file(const Option& option) {
  return option.petsc_style && option.name.starts_with("options_file");
}

void check_starting_files(const std::vector<Option>& options) {
  for (const Option& option : options) {
    const FileOption* kind = find_file_option(option);
    if (kind != nullptr && kind->at_start) check_file_option(option, *kind, {});
    if (!names_options_file(option)) continue;
    const std::string file = value_of(option);
    std::error_code error;
    if (!fs::exists(file, error) || fs::is_directory(file, error)) {
      throw InputError(option.spelling() + ": there is no file " + quoted_text(file));
    }
  }
}

void check_petsc_outputs(const fs::path& run_directory, MPI_Comm comm) {
  collectively(comm, [&] {
    if (rank_in(comm) != 0) return;
    for (const Option& option : options_in_database()) check_option(option, run_directory);
  });
}

std::vector<std::string> drop_unwritable_final_outputs(MPI_Comm comm) {
  std::vector<std::string> names = {"log_view"};
  for (const FileOption& kind : kFileOptions) names.emplace_back(kind.name);
  const std::vector<Option> options = options_in_database();
  std::vector<std::string> reasons;
  for (const std::string& name : names) {
    try {
      collectively(comm, [&] {
        const auto option = std::ranges::find(options, name, &Option::name);
        if (rank_in(comm) == 0 && option != options.end()) check_option(*option, {});
      });
    } catch (const InputError& error) {
      reasons.emplace_back(error.what());
      check_petsc(PetscOptionsClearValue(nullptr, ("-" + name).c_str()));
    }
  }
  return reasons;
}

}  // namespace binodal
