// The JSON files of feos: a list of records. Up to its release 0.8 a record keeps its parameters
// under model_record; since then they stand in the record, with a list of association_sites.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS  // or Boost 1.74 warns of its own parser
#include <algorithm>
#include <binodal/error.hpp>
#include <boost/property_tree/json_parser.hpp>
#include <sstream>

#include "base/text.hpp"
#include "fluid/pc_saft_record.hpp"

namespace binodal {
namespace {

using Json = boost::property_tree::ptree;

std::vector<Json> feos_records(const std::string& text) {
  constexpr int kDeepest = 100;  // the parser recurses
  int depth = 0;
  for (const char letter : text) {
    depth += int{letter == '[' || letter == '{'} - int{letter == ']' || letter == '}'};
    if (depth > kDeepest) throw InputError("its brackets are nested too deeply for a feos file");
  }
  Json root;
  std::istringstream stream(text);
  try {
    read_json(stream, root);
  } catch (const boost::property_tree::json_parser_error& error) {
    throw InputError("line " + std::to_string(error.line()) + " is not JSON: " + error.message());
  }
  if (root.count("") < root.size()) return {root};
  std::vector<Json> records;
  for (const auto& entry : root) records.push_back(entry.second);
  return records;
}

/// SMILES are left out: "CO" would be methanol to the program, and another gas to the user.
Listing feos_listing(const Json& record, std::size_t index) {
  if (record.count("id1") > 0) throw InputError("it holds the parameters of mixtures");
  if (record.count("segments") > 0 || !record.get("identifier", "").empty()) {
    throw InputError(kGroupContributions);
  }
  Listing listing = {"record " + std::to_string(index + 1), {}};
  for (const char* kind : {"name", "iupac_name", "cas", "formula", "inchi"}) {
    const std::string name = record.get(std::string("identifier.") + kind, "null");
    if (name == "null") continue;
    (listing.names.empty() ? listing.names : listing.other_identifiers).push_back(name);
  }
  if (listing.names.empty()) listing.names.emplace_back("unnamed");
  return listing;
}

void collect_values(const Json& object, RecordValues& values) {
  // These leave the residual energy as it is. The case gives transport and the heat capacity.
  constexpr std::array kOfNoUse = {"identifier",          "id",        "chemical_record",
                                   "viscosity",           "diffusion", "ideal_gas_record",
                                   "thermal_conductivity"};
  for (const auto& [key, value] : object) {
    if (std::ranges::count(kOfNoUse, key) > 0 || value.data() == "null") continue;
    if (key == "model_record") {
      collect_values(value, values);
    } else if (key == "association_sites" && value.count("") == value.size()) {
      if (value.size() > 1) values.refuse(kSeveralBonds);
      for (const auto& site : value) collect_values(site.second, values);
    } else {
      values.add(key, value.empty() ? value.data() : RecordValues::kList);
    }
  }
}

}  // namespace

PcSaftRecord feos_record(const std::string& text, const std::vector<std::string>& wanted) {
  const std::vector<Json> records = feos_records(text);
  std::vector<Listing> listings;
  listings.reserve(records.size());
  for (const Json& record : records) listings.push_back(feos_listing(record, listings.size()));
  const std::size_t index = wanted_listing(listings, wanted);
  RecordValues values(quoted_text(listings[index].names.front()));
  collect_values(records[index], values);

  PcSaftRecord record = {.molar_mass = values.require("molarweight"),
                         .segments = values.require("m"),
                         .segment_diameter = values.require("sigma"),
                         .segment_energy = values.require("epsilon_k")};
  const auto volume = values.take("kappa_ab");
  const auto energy = values.take("epsilon_k_ab");
  const auto a = values.take("na");
  const auto b = values.take("nb");
  if (values.take("nc").value_or(0) != 0) values.refuse(kSelfBondingSites);
  values.refuse_the_rest();

  // Sites of one kind, or of no strength, bond only in mixtures.
  if (volume == 0 || energy == 0 || a == 0 || b == 0 || (!volume && !energy && !(a && b))) {
    return record;
  }
  if (!volume || !energy) values.refuse("associates, and needs both kappa_ab and epsilon_k_ab");
  // A count that is left out was 1 in the first releases, and is 0 now.
  const bool has_site_list = records[index].count("association_sites") > 0;
  if (has_site_list && a.has_value() != b.has_value()) return record;
  if (a.has_value() != b.has_value() || (has_site_list && !a)) {
    values.refuse("needs both na and nb, since releases of feos differ on their defaults");
  }
  record.association_volume = *volume;
  record.association_energy = *energy;
  record.sites_a = a.value_or(1);
  record.sites_b = b.value_or(1);
  return record;
}

}  // namespace binodal
