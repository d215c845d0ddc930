#include "settings/sources.hpp"

#include <algorithm>
#include <binodal/error.hpp>

#include "base/communicator.hpp"
#include "base/petsc.hpp"
#include "base/text.hpp"
#include "settings/editor.hpp"
#include "settings/petsc_options.hpp"
#include "settings/sweep_axes.hpp"

namespace binodal {
namespace {

/// A case file may keep a value of its own under a sweep. In one command, it would be a mistake.
void refuse_value_beside_sweep(const std::vector<Assignment>& assignments) {
  const auto is_stated = [](const Assignment& one) { return lower_case(one.text) != "default"; };
  for (const Assignment& list : assignments) {
    const std::string name = without_sweep(list.name);
    if (name == list.name || !is_stated(list)) continue;
    const auto single = std::ranges::find(assignments, name, &Assignment::name);
    if (single == assignments.end() || !is_stated(*single)) continue;
    throw InputError(single->origin + ": " + name + " = " + quoted_text(single->text) +
                     " would have no effect beside " + list.name +
                     ". Add the value to that list, or leave one of the two out");
  }
}

Source source_of(const std::vector<Option>& options, const std::string& place) {
  Source source{std::filesystem::current_path()};
  std::vector<std::string> plugins;
  for (const Option& option : options) {
    const Declared* declared = setting_of(option);
    if (declared == nullptr && option.petsc_style) continue;
    std::string text = joined(option.words, " ");
    if (declared != nullptr && declared->is<bool>() && option.words.empty()) text = "true";
    if (declared != nullptr && declared->is_path() && option.words.size() > 1) {
      throw InputError(place + ": " + option.spelling() + " takes one path, but is followed by " +
                       quoted_text(option.words[1]) + ". Put a path with spaces in quotes");
    }
    if (declared != nullptr && declared->name == kPluginFiles) {
      plugins.push_back(text);
    } else {
      source.assignments.push_back(
          {declared != nullptr ? declared->name : option.name, text,
           option.petsc_style ? place + " (" + option.spelling() + ")" : place});
    }
  }
  if (!plugins.empty()) source.assignments.push_back({kPluginFiles, joined(plugins, " "), place});
  refuse_value_beside_sweep(source.assignments);
  return source;
}

void refuse_stray_words(const std::vector<Option>& command_line) {
  for (const Option& option : command_line) {
    if (!option.petsc_style || option.words.size() < 2 || setting_of(option) != nullptr) continue;
    refuse_misspelt_petsc_options();  // the likelier cause
    throw InputError("command line: unexpected " + quoted_text(option.words[1]) + " after " +
                     option.spelling() + " " + option.words[0]);
  }
}

/// In rising precedence. What they hold depends on the plug-ins that have been loaded.
std::vector<Source> sources_of(const Source& base, const std::vector<Option>& command_line) {
  std::vector<Option> database = take_settings_from_petsc();
  std::erase_if(database, [&](const Option& option) {
    return std::any_of(command_line.begin(), command_line.end(), [&](const Option& stronger) {
      return setting_of(stronger) == setting_of(option);
    });
  });
  return {base, source_of(database, "PETSc's options"), command_line_source(command_line)};
}

}  // namespace

const Declared* setting_of(const Option& option) {
  return option.petsc_style ? find_petsc_setting(option.name) : find_setting(option.name);
}

Source command_line_source(const std::vector<Option>& options) {
  return source_of(options, "command line");
}

Settings gather_settings(const std::string& text, const std::string& name,
                         const std::filesystem::path& directory,
                         const std::vector<Option>& command_line) {
  Settings settings;
  collectively(PETSC_COMM_WORLD, [&] {
    check_declarations();
    const Source base = parse_case_file(text, name, directory);
    SettingsEditor::load_plugins(sources_of(base, command_line));
    refuse_stray_words(command_line);
    for (const Source& source : sources_of(base, command_line)) {
      SettingsEditor::apply(source, settings);
    }
  });
  return settings;
}

Settings gather_settings(const std::filesystem::path& case_file,
                         const std::vector<Option>& command_line) {
  const int rank = rank_in(PETSC_COMM_WORLD);
  std::string bytes;
  collectively(PETSC_COMM_WORLD, [&] {
    if (rank == 0) bytes = read_case_file(case_file);
  });
  auto size = static_cast<int>(bytes.size());
  check_mpi(MPI_Bcast(&size, 1, MPI_INT, 0, PETSC_COMM_WORLD));
  bytes.resize(size);
  check_mpi(MPI_Bcast(bytes.data(), size, MPI_CHAR, 0, PETSC_COMM_WORLD));
  return gather_settings(bytes, case_file, absolute(case_file).parent_path(), command_line);
}

}  // namespace binodal
