#include "settings/catalogue.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/registry.hpp>
#include <utility>

#include "base/text.hpp"
#include "settings/values.hpp"

namespace binodal {
namespace {

struct Catalogue {
  std::map<std::string, Declared> settings;
  std::map<std::string, std::map<std::string, std::string>> modules;
  std::vector<std::string> faults;
};

Catalogue& catalogue() {
  static Catalogue all;
  return all;
}

bool is_valid_name(const std::string& name) {
  return name.find('.') != std::string::npos && name.front() >= 'a' && name.back() != '.' &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.") == std::string::npos;
}

std::string last_part(const std::string& name) { return name.substr(name.rfind('.') + 1); }

}  // namespace

bool Declared::is_list() const {
  return is<std::vector<Count>>() || is<std::vector<double>>() || is<std::vector<std::string>>();
}

bool Declared::is_path() const { return is<std::filesystem::path>() || name == kOutputDirectory; }

const Value* Declared::default_value() const {
  if (fallback.empty()) return nullptr;
  try {
    if (!parsed_fallback) parsed_fallback = parse_value(*this, fallback);
  } catch (const InputError& error) {
    throw Error("the declared default of " + name + " is wrong: " + error.what());
  }
  return &*parsed_fallback;
}

std::string Declared::petsc_name() const {
  std::string result = name;
  std::replace(result.begin(), result.end(), '.', '_');
  return result;
}

const std::map<std::string, Declared>& declared_settings() { return catalogue().settings; }

const std::map<std::string, std::map<std::string, std::string>>& declared_modules() {
  return catalogue().modules;
}

const Declared* find_setting(const std::string& name) {
  const auto found = declared_settings().find(name == "plugin" ? kPluginFiles : name);
  return found == declared_settings().end() ? nullptr : &found->second;
}

const Declared* find_petsc_setting(const std::string& name) {
  for (const auto& entry : declared_settings()) {
    const Declared& declared = entry.second;
    if (name == declared.petsc_name() || "-" + name == declared.petsc_alias) return &declared;
  }
  return nullptr;
}

std::vector<std::string> likely_settings(const std::string& name) {
  std::vector<std::string> names;
  std::vector<std::string> same_key;  // the wrong section is as likely as a slip of the fingers
  for (const auto& [known, declared] : declared_settings()) {
    if (name == declared.petsc_name() || "-" + name == declared.petsc_alias) return {known};
    names.push_back(known);
    if (last_part(known) == last_part(name)) same_key.push_back(known);
  }
  const bool has_section = name.find('.') != std::string::npos;
  if (!has_section && !same_key.empty()) return same_key;
  const std::string best = nearest(name, same_key.empty() ? names : same_key);
  return best.empty() ? same_key : std::vector{best};
}

const Declared& setting_named(const std::string& name) {
  if (const Declared* declared = find_setting(name)) return *declared;
  const std::string likely = joined(likely_settings(name), "' or '");
  throw InputError(
      "unknown setting " + quoted_text(name) + "." +
      (likely.empty() ? " `binodal --help` lists them all." : " Did you mean '" + likely + "'?"));
}

void check_section(const std::string& section) {
  std::vector<std::string> known;
  for (const auto& entry : declared_settings()) {
    if (entry.first.starts_with(section + ".")) return;
    known.push_back(entry.first.substr(0, entry.first.rfind('.')));
  }
  throw InputError("unknown section " + quoted_text(section) + "." + suggestion(section, known));
}

void check_declarations() {
  const std::vector<std::string> faults = std::exchange(catalogue().faults, {});
  if (!faults.empty()) throw InputError(joined(faults, "; "));
}

namespace detail {

void declare(Declaration declaration, const Value& prototype) {
  const std::string name = declaration.name;
  const Declared declared{std::move(declaration), prototype};
  if (!is_valid_name(name)) {
    catalogue().faults.push_back("the name of the setting " + quoted_text(name) +
                                 " is not of the form section.key, in lower case");
  } else if (const Declared* other = find_petsc_setting(declared.petsc_name())) {
    // A declaration in a header arrives once for each file that includes it.
    if (other->name == name && other->help == declared.help) return;
    catalogue().faults.push_back("the setting " + other->name + " is declared twice");
  } else {
    catalogue().settings.emplace(name, declared);
  }
}

bool catalogue_module(const std::string& kind, const std::string& name, const std::string& help) {
  const bool is_new = catalogue().modules[kind].emplace(name, help).second;
  if (!is_new) catalogue().faults.push_back("the " + kind + " '" + name + "' is registered twice");
  return is_new;
}

void refuse_unknown_module(const Settings& settings, const std::string& setting,
                           const std::string& kind, const std::string& name,
                           const std::vector<std::string>& known) {
  settings.refuse(setting, "unknown " + kind + " " + quoted_text(name) + "." +
                               suggestion(name, known) + " The choices are " + joined(known, ", ") +
                               ".");
}

}  // namespace detail
}  // namespace binodal
