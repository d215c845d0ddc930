// One substance's entry in a file of PC-SAFT parameters, of feos or of Clapeyron.jl.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace binodal {

/// In the files' units: g/mol, Å and K.
struct PcSaftRecord {
  double molar_mass = 0;
  double segments = 0;
  double segment_diameter = 0;
  double segment_energy = 0;
  double association_volume = 0;
  double association_energy = 0;
  double sites_a = 1;
  double sites_b = 1;
};

// Each reads the substance that has one of the `wanted` names, or with none the file's only one.
// They throw an InputError that gives the reason alone.

PcSaftRecord feos_record(const std::string& text, const std::vector<std::string>& wanted);
/// `bonds` is the file of association parameters; empty if there is none.
PcSaftRecord clapeyron_record(const std::string& text, const std::vector<std::string>& wanted,
                              const std::filesystem::path& bonds);

// What the two readers share.

/// The text of a file, in UTF-8.
std::string parameter_text(const std::filesystem::path& file);

/// In lower case and without spaces or hyphens, so that spellings of one name compare equal.
std::string squeezed(const std::string& name);

struct Listing {
  std::string place;  ///< "line 7"
  std::vector<std::string> names;
  std::vector<std::string> other_identifiers = {};  ///< tried if no name fits
};
/// The index of the one listing that is wanted.
std::size_t wanted_listing(const std::vector<Listing>& listings,
                           const std::vector<std::string>& wanted);

/// The values of a record. Each is taken once, so that what is left is what the model lacks.
class RecordValues {
 public:
  explicit RecordValues(std::string owner) : owner_(std::move(owner)) {}

  /// Keys are compared without case, and an empty text is no value.
  void add(const std::string& key, const std::string& text);
  std::optional<double> take(const std::string& key);
  double require(const std::string& key);
  /// Refuses any number or list that has not been taken, by its name.
  void refuse_the_rest() const;
  /// Throws an InputError that says the owner, and then `predicate`.
  [[noreturn]] void refuse(const std::string& predicate) const;

  /// Stands for the text of a list or a table.
  static constexpr const char* kList = "[...]";

 private:
  std::string owner_;
  std::map<std::string, std::string> texts_;
};

inline constexpr const char* kGroupContributions =
    "it holds group contributions, which pc-saft here does not add up. Give a file of whole "
    "molecules";
inline constexpr const char* kSelfBondingSites =
    "has sites that bond to their own kind, and pc-saft here has only bonds between A and B";
inline constexpr const char* kSeveralBonds =
    "has several kinds of association bond, and pc-saft here has one, between sites A and B";

}  // namespace binodal
