// Every setting and module that the program and its plug-ins have declared.
#pragma once

#include <binodal/settings.hpp>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace binodal {

/// A declaration and its type.
struct Declared : Declaration {
  Value prototype;
  /// Parsed on first use, since a declaration is made before errors can be reported.
  mutable std::optional<Value> parsed_fallback = {};

  template <class T>
  [[nodiscard]] bool is() const {
    return std::holds_alternative<T>(prototype);
  }
  [[nodiscard]] bool is_list() const;
  [[nodiscard]] bool is_path() const;
  /// Null if there is no default.
  [[nodiscard]] const Value* default_value() const;
  /// "noise_seed" for noise.seed.
  [[nodiscard]] std::string petsc_name() const;
};

/// The list of plug-ins, which `plugin` alone also names.
inline constexpr const char* kPluginFiles = "plugin.files";
/// The one path that starts from the working directory, wherever the case file lies.
inline constexpr const char* kOutputDirectory = "output.directory";

/// By name.
const std::map<std::string, Declared>& declared_settings();
/// Kind -> name -> help.
const std::map<std::string, std::map<std::string, std::string>>& declared_modules();

/// Null if there is no such setting.
const Declared* find_setting(const std::string& name);
/// The setting that PETSc's option `-name` spells; null if none.
const Declared* find_petsc_setting(const std::string& name);
/// The settings that a wrong name may have meant.
std::vector<std::string> likely_settings(const std::string& name);
/// Throws an InputError that suggests the nearest, if there is no such setting.
const Declared& setting_named(const std::string& name);
/// Throws an InputError that suggests the nearest, if no setting's name starts with "section.".
void check_section(const std::string& section);

/// Throws an InputError if a name has been declared twice, or wrongly, since the last call.
void check_declarations();

}  // namespace binodal
