#include "settings/petsc_options.hpp"

#include <link.h>

#include <algorithm>
#include <array>
#include <binodal/error.hpp>
#include <cstdlib>
#include <string>
#include <string_view>

#include "base/petsc.hpp"
#include "base/text.hpp"
#include "settings/catalogue.hpp"

namespace binodal {
namespace {

std::vector<Option> unused_options() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  check_petsc(PetscOptionsLeftGet(nullptr, &count, &names, &values));
  std::vector<Option> options;
  for (PetscInt i = 0; i < count; ++i) {
    options.push_back({.name = lower_case(names[i]), .petsc_style = true});
    if (values[i] != nullptr) options.back().words = {values[i]};
  }
  check_petsc(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  return options;
}

/// PETSc keeps one word of a value, and would silently drop the rest of "-grid_cells 64 64".
void restore_dropped_words(Option& option) {
  const char* line = std::getenv("PETSC_OPTIONS");
  if (line == nullptr || option.words.empty()) return;
  for (const Option& written : split_argument_line(line).options) {
    if (written.name == option.name && written.words.size() > 1 &&
        written.words.front() == option.words.front()) {
      option.words = written.words;
    }
  }
}

/// Adds the strings of the form "-name" in a piece of memory.
void collect_option_names(std::string_view memory, std::vector<std::string>& names) {
  constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyz_0123456789";
  for (std::size_t dash = 0; (dash = memory.find('-', dash)) != std::string_view::npos; ++dash) {
    const std::size_t end = memory.find_first_not_of(kLetters, dash + 1);
    if (end != std::string_view::npos && end > dash + 3 && memory[end] == '\0') {
      names.emplace_back(memory.substr(dash, end - dash));
    }
  }
}

/// PETSc has no list of its options, and reads many only at the end or not in this run at all. But
/// it asks for each by a string literal, so its library's constants name those of this very build.
std::vector<std::string> options_known_to_petsc() {
  const auto visit = [](dl_phdr_info* library, std::size_t /*size*/, void* names) {
    const char* some_constant = PetscBools[0];
    const auto offset = reinterpret_cast<ElfW(Addr)>(some_constant) - library->dlpi_addr;
    for (int i = 0; i < library->dlpi_phnum; ++i) {
      const ElfW(Phdr)& segment = library->dlpi_phdr[i];
      if (segment.p_type != PT_LOAD || offset - segment.p_vaddr >= segment.p_filesz) continue;
      collect_option_names({some_constant - (offset - segment.p_vaddr), segment.p_filesz},
                           *static_cast<std::vector<std::string>*>(names));
    }
    return 0;
  };
  std::vector<std::string> names;
  dl_iterate_phdr(visit, &names);
  return names;
}

std::string suggest_option(const std::string& name) {
  std::vector<std::string> candidates;  // ours come first, to win a tie
  for (const auto& entry : declared_settings()) {
    if (entry.first.ends_with("." + name)) candidates.push_back("-" + entry.second.petsc_name());
  }
  if (!candidates.empty()) return " Did you mean '" + joined(candidates, "' or '") + "'?";
  for (const auto& entry : declared_settings())
    candidates.push_back("-" + entry.second.petsc_name());
  for (const std::string& known : options_known_to_petsc()) candidates.push_back(known);
  return suggestion("-" + name, candidates);
}

/// PETSc knows these, but they would do nothing, since Binodal lays out the grid and the steps.
void refuse_idle_petsc_options() {
  constexpr std::array<std::array<const char*, 2>, 8> kIdle = {{
      {"-da_refine", "give the cells with -da_grid_x or grid.cells"},
      {"-ts_init_time", "a run starts at time 0"},
      {"-ts_final_time", "use -ts_max_time"},
      {"-ts_run_steps", "use -ts_max_steps"},
      {"-ts_time_step", "use -ts_dt"},
      {"-ts_time_span", "use output.interval"},
      {"-ts_eval_times", "use output.interval"},
      {"-ts_monitor_solution_vtk", "ParaView opens the run's fields.xdmf"},
  }};
  for (const auto& [name, instead] : kIdle) {
    PetscBool given = PETSC_FALSE;
    check_petsc(PetscOptionsHasName(nullptr, nullptr, name, &given));
    if (given == PETSC_TRUE)
      throw InputError(std::string(name) + " would have no effect: " + instead);
  }
}

}  // namespace

bool is_known_to_petsc(const std::string& name) {
  static const std::vector<std::string> kKnown = options_known_to_petsc();
  return std::find(kKnown.begin(), kKnown.end(), "-" + name) != kKnown.end();
}

void refuse_misspelt_petsc_options() {
  for (const Option& option : unused_options()) {
    if (find_petsc_setting(option.name) != nullptr || is_known_to_petsc(option.name)) continue;
    throw InputError("unknown option " + quoted_text(option.spelling()) +
                     ": it is neither a setting nor one of PETSc's." + suggest_option(option.name));
  }
}

std::vector<Option> take_settings_from_petsc() {
  refuse_idle_petsc_options();  // now, before PETSc renames the deprecated ones
  static std::vector<Option> taken;
  for (Option& option : unused_options()) {
    if (find_petsc_setting(option.name) == nullptr) continue;
    check_petsc(PetscOptionsClearValue(nullptr, option.spelling().c_str()));
    restore_dropped_words(option);
    std::erase_if(taken, [&](const Option& old) { return old.name == option.name; });
    taken.push_back(option);
  }
  return taken;
}

}  // namespace binodal
