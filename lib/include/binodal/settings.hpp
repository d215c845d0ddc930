// A setting is declared once, by the module that owns it. Parsing, --help, the PETSc spelling,
// settings.ini and the reference page all come from that declaration.
#pragma once

#include <binodal/version.hpp>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

namespace binodal {

/// The values that a number, or each number of a list, may take.
struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool excludes_low = false;
};
inline constexpr Range kPositive{.low = 0, .excludes_low = true};
inline constexpr Range kNonNegative{.low = 0};

struct Declaration {
  std::string name;           ///< "section.key"
  std::string help;           ///< one or two sentences
  std::string unit = {};      ///< of a bare number: CGS, as UDUNITS-2 spells it
  std::string fallback = {};  ///< the default as a case file would give it; empty for none
  Range range = {};           ///< for numbers
  std::vector<std::string> words = {};  ///< the keywords allowed; empty for free text
  std::string petsc_alias = {};         ///< an option of PETSc's own that means the same: "-ts_dt"
  /// The setting decides what is measured or written, or where the run stops, but never the
  /// trajectory. Any other that changes on resume is announced as a change of physics.
  bool passive = false;
};

using Count = std::int64_t;
/// A number, or one of the declaration's `words`.
using NumberOrWord = std::variant<double, std::string>;
using Value = std::variant<bool, Count, double, std::string, std::filesystem::path, NumberOrWord,
                           std::vector<Count>, std::vector<double>, std::vector<std::string>>;

namespace detail {
/// Adds a declaration to the program's catalogue; `prototype` holds its type.
void declare(Declaration declaration, const Value& prototype);
}  // namespace detail

/// Define one at namespace scope. T is one of the types of Value.
template <class T>
class Setting {
 public:
  explicit Setting(Declaration declaration) : name_(declaration.name) {
    detail::declare(std::move(declaration), Value(std::in_place_type<T>));
  }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  std::string name_;
};

/// The values of a run's settings, checked against their declarations. Equal on all ranks.
/// One that is given, and that nothing has read by the first step, is named in a warning.
class Settings {
 public:
  /// Every setting at its default.
  Settings();
  /// The defaults, changed by the text of a case file.
  static Settings from_text(const std::string& text);
  /// The defaults, changed by a case file that this rank reads. See also Session::read_case.
  static Settings from_file(const std::filesystem::path& case_file);

  /// Changes a setting, given as in a case file; "default" takes a value back. Throws InputError if
  /// either part is wrong.
  void assign(const std::string& name, const std::string& text);

  /// The value, given or default. Throws InputError if there is neither.
  template <class T>
  T operator[](const Setting<T>& setting) const {
    return get<T>(setting.name());
  }
  template <class T>
  std::optional<T> find(const Setting<T>& setting) const {
    return find<T>(setting.name());
  }
  /// The value if there is one; otherwise `computed`, which is recorded as the value. A run
  /// that is repeated or resumed computes it afresh, so that it follows a change of its inputs.
  template <class T>
  T resolve(const Setting<T>& setting, const T& computed) {
    if (lookup(setting.name()) == nullptr) store(setting.name(), Value(computed), kComputed);
    return (*this)[setting];
  }
  /// Replaces the value, for this run and for those that repeat or resume it.
  template <class T>
  void set(const Setting<T>& setting, const T& value) {
    store(setting.name(), Value(value), kProgram);
  }

  /// As above, by name, for a setting that another module declares.
  template <class T>
  T get(const std::string& name) const {
    const Value* value = read(name);
    if (value == nullptr) refuse_missing(name);
    return std::get<T>(*value);
  }
  template <class T>
  std::optional<T> find(const std::string& name) const {
    const Value* value = read(name);
    return value == nullptr ? std::nullopt : std::optional<T>(std::get<T>(*value));
  }

  /// Whether the value was given or set, as opposed to a default or a computed one.
  [[nodiscard]] bool is_given(const std::string& name) const;

  /// Throws an InputError with the setting's name, its value, where it was given, and `reason`.
  [[noreturn]] void refuse(const std::string& name, const std::string& reason) const;
  template <class T>
  [[noreturn]] void refuse(const Setting<T>& setting, const std::string& reason) const {
    refuse(setting.name(), reason);
  }

  /// As refuse(), but the run goes on, and gives a warning before its first step. All ranks call
  /// it.
  void warn(const std::string& name, const std::string& reason);
  /// Takes back the reading of a setting that turns out not to matter. If it was given, and nothing
  /// reads it later, the run warns "NAME has no effect " + `condition`, such as "without noise".
  void ignore(const std::string& name, const std::string& condition);

  /// Every setting that has a value, as a case file that reads back to the same bits.
  [[nodiscard]] std::string to_text() const;

 private:
  friend class SettingsEditor;  // the readers of case files and options, inside the library

  struct Entry {
    Value value;
    std::string origin;  ///< "case.ini:12", "the command line", ...
  };
  static constexpr const char* kComputed = "computed";
  static constexpr const char* kProgram = "the program";

  [[nodiscard]] const Value* lookup(const std::string& name) const;
  /// As lookup(), and notes that the setting is in use.
  [[nodiscard]] const Value* read(const std::string& name) const;
  /// The name, the value and where it was given.
  [[nodiscard]] std::string cite(const std::string& name) const;
  void store(const std::string& name, Value value, std::string origin);
  [[noreturn]] static void refuse_missing(const std::string& name);

  std::map<std::string, Entry> entries_;
  mutable std::set<std::string> read_;
  std::map<std::string, std::string> ignored_;  ///< name -> condition
  std::vector<std::string> warnings_;
};

}  // namespace binodal
