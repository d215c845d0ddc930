#include "fluid/pc_saft_record.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <charconv>
#include <cmath>
#include <fstream>
#include <sstream>

#include "base/text.hpp"
#include "settings/characters.hpp"

namespace binodal {
namespace {

std::optional<double> record_number(const std::string& text) {
  double value = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data() + int{text.starts_with('+')}, last, value);
  if (error != std::errc() || end != last || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// The part of a model that a key belongs to; empty if the key is unknown.
std::string lacking_part(const std::string& key) {
  const std::map<std::string, std::string> parts = {
      {"mu", "a dipole"},
      {"dipole", "a dipole"},
      {"q", "a quadrupole"},
      {"quadrupole", "a quadrupole"},
      {"z", "a charge"},
      {"charge", "a charge"},
      {"permittivity_record", "the permittivity of an electrolyte"},
      {"v_shift", "a volume shift"},
      {"lr", "a Mie potential"},
      {"la", "a Mie potential"},
      {"lambda_r", "a Mie potential"},
      {"lambda_a", "a Mie potential"},
      {"fh", "quantum corrections"}};
  return parts.contains(key) ? parts.at(key) : "";
}

std::string some_of(const std::vector<Listing>& listings, const std::vector<std::size_t>& indices) {
  constexpr std::size_t kMost = 8;
  std::vector<std::string> parts;
  for (const std::size_t i : indices) {
    if (parts.size() == kMost) return joined(parts, ", ") + ", ...";
    parts.push_back(quoted_text(listings[i].names.front()) + " (" + listings[i].place + ")");
  }
  return joined(parts, ", ");
}

}  // namespace

std::string parameter_text(const std::filesystem::path& file) {
  constexpr std::uintmax_t kLargest = 50'000'000;
  std::error_code error;
  const std::uintmax_t size = file_size(file, error);
  const std::ifstream stream(file, std::ios::binary);
  if (error || !stream) {
    throw InputError("cannot read " + file.string() + (error ? ": " + error.message() : ""));
  }
  if (size > kLargest) throw InputError("it is larger than 50 MB. Is it the right file?");
  std::ostringstream bytes;
  bytes << stream.rdbuf();
  return decoded(bytes.str());
}

std::string squeezed(const std::string& name) {
  std::string result = lower_case(plain(name));
  std::erase_if(result, [](char letter) { return letter == ' ' || letter == '-'; });
  return result;
}

std::size_t wanted_listing(const std::vector<Listing>& listings,
                           const std::vector<std::string>& wanted) {
  if (listings.empty()) throw InputError("it holds no substance");
  std::vector<std::string> keys(wanted.size());
  std::ranges::transform(wanted, keys.begin(), squeezed);
  const auto is_wanted = [&](const std::string& name) {
    return keys.empty() || std::ranges::count(keys, squeezed(name)) > 0;
  };
  for (const auto identifiers : {&Listing::names, &Listing::other_identifiers}) {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < listings.size(); ++i) {
      if (std::ranges::any_of(listings[i].*identifiers, is_wanted)) found.push_back(i);
    }
    if (found.size() == 1) return found.front();
    if (found.empty()) continue;
    throw InputError("it holds " + std::to_string(found.size()) +
                     (wanted.empty() ? " substances" : " records of " + quoted_text(wanted[0])) +
                     ": " + some_of(listings, found) + ". Name one with fluid.substance" +
                     (wanted.empty() ? "" : ", or keep only one in the file"));
  }
  std::vector<std::string> names;
  for (const Listing& listing : listings) {
    names.insert(names.end(), listing.names.begin(), listing.names.end());
  }
  throw InputError("it has no " + quoted_text(wanted.front()) + "." +
                   suggestion(wanted.front(), names) +
                   " Give fluid.substance as the file spells it");
}

void RecordValues::add(const std::string& key, const std::string& text) {
  if (text.empty()) return;
  if (!texts_.emplace(lower_case(key), text).second) refuse("has " + quoted_text(key) + " twice");
}

std::optional<double> RecordValues::take(const std::string& key) {
  const auto entry = texts_.extract(lower_case(key));
  if (entry.empty()) return std::nullopt;
  if (const auto value = record_number(entry.mapped())) return value;
  refuse("has " + key + " = " + quoted_text(entry.mapped()) + ", which is not a number");
}

double RecordValues::require(const std::string& key) {
  if (const auto value = take(key)) return *value;
  refuse("has no " + key + ", which PC-SAFT needs");
}

void RecordValues::refuse_the_rest() const {
  std::vector<std::string> lacking;
  for (const auto& [key, text] : texts_) {
    const std::string part = lacking_part(key);
    const bool is_remark = part.empty() && !record_number(text) && text != kList;
    if (is_remark || (!part.empty() && record_number(text) == 0)) continue;
    lacking.push_back((part.empty() ? "an unknown parameter" : part) + " (" +
                      quoted_text(key + " = " + text) + ")");
  }
  if (lacking.empty()) return;
  refuse("has " + joined(lacking, " and ") +
         ", which pc-saft here lacks. Take a record that was fitted without that");
}

void RecordValues::refuse(const std::string& predicate) const {
  throw InputError(owner_ + " " + predicate);
}

}  // namespace binodal
