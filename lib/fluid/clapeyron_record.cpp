// The CSV files of Clapeyron.jl: two lines of title, a line of column names, and a row for each
// species. One file has the "like" parameters and the counts of sites, and another their bonds.
#include <algorithm>
#include <binodal/error.hpp>
#include <boost/algorithm/string/find_iterator.hpp>
#include <boost/algorithm/string/finder.hpp>
#include <boost/algorithm/string/iter_find.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <boost/tokenizer.hpp>
#include <set>
#include <sstream>

#include "base/text.hpp"
#include "fluid/pc_saft_record.hpp"
#include "settings/characters.hpp"

namespace binodal {
namespace {

using Cells = std::vector<std::string>;

Cells cells_of(const std::string& line, char separator) {
  using Separator = boost::escaped_list_separator<char>;
  Cells cells;
  for (const std::string& cell :
       boost::tokenizer<Separator>(line, Separator("", std::string(1, separator), "\""))) {
    cells.push_back(plain(cell));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Other models' files have the same columns, and only their title tells.
void refuse_other_model(const std::string& title) {
  const std::string words = squeezed(title);
  for (const char* mark : {"grouptype", "segmented", "gcpc", "gcspc"}) {
    if (words.find(mark) != std::string::npos) throw InputError(kGroupContributions);
  }
  if (words.find("tdependent") != std::string::npos) {
    throw InputError("its sigma depends on the temperature, which pc-saft here lacks");
  }
  const std::set<std::string> ours = {"pcsaft", "pcpsaft", "ppcsaft", "qpcpsaft", "qppcsaft"};
  const boost::char_separator<char> punctuation(" \t,;:.\"()[]_");
  for (const std::string& word : boost::tokenizer(title, punctuation)) {
    const std::string model = squeezed(word);
    if (model.find("saft") == std::string::npos || ours.contains(model)) continue;
    throw InputError("its title names the model " + quoted_text(word) + ", and not PC-SAFT");
  }
}

class SpeciesTable {
 public:
  struct Row {
    std::string place;
    Cells cells;
  };

  /// The column names are the first line that has `key_column`.
  SpeciesTable(std::string text, const std::string& key_column) {
    boost::replace_all(text, "\r\n", "\n");
    std::ranges::replace(text, '\r', '\n');
    std::istringstream lines(text);
    std::string line;
    for (int number = 1; std::getline(lines, line); ++number) {
      if (columns.empty()) {
        if (!take_column_names(line, key_column)) refuse_other_model(line);
      } else if (Cells cells = cells_of(line, separator_); !cells.empty()) {
        rows.push_back({"line " + std::to_string(number), std::move(cells)});
      }
    }
    if (columns.empty()) {
      throw InputError("it is neither feos's JSON, nor Clapeyron's CSV with a column " +
                       quoted_text(key_column));
    }
  }

  [[nodiscard]] std::string cell(const Row& row, const std::string& column) const {
    const std::size_t index = std::ranges::find(columns, column) - columns.begin();
    return index < std::min(columns.size(), row.cells.size()) ? row.cells[index] : "";
  }

  /// A species may have several, as in "propane~|~n-propane".
  [[nodiscard]] Cells names(const Row& row, const std::string& column) const {
    const std::string text = cell(row, column);
    Cells result;
    boost::iter_split(result, text, boost::first_finder("~|~"));
    return result;
  }

  [[nodiscard]] RecordValues values(const Row& row, const std::string& name) const {
    RecordValues result(quoted_text(name) + " (" + row.place + ")");
    if (row.cells.size() > columns.size()) result.refuse("has more cells than there are columns");
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (is_descriptive(columns[i])) continue;
      std::string text = row.cells[i];
      if (separator_ != ',') std::ranges::replace(text, ',', '.');  // a decimal comma
      result.add(columns[i] == "m" ? "segment" : columns[i], text);
    }
    return result;
  }

  Cells columns;  ///< in lower case
  std::vector<Row> rows;

 private:
  static bool is_descriptive(const std::string& column) {
    constexpr std::array kStarts = {"species", "site", "source", "dippr", "cas", "smiles"};
    return column.empty() || std::ranges::any_of(kStarts, [&](const char* start) {
             return column.starts_with(start);
           });
  }

  bool take_column_names(const std::string& line, const std::string& key_column) {
    for (const char separator : {',', ';', '\t'}) {
      const Cells cells = cells_of(lower_case(line), separator);
      if (std::ranges::count(cells, key_column) == 0) continue;
      columns = cells;
      separator_ = separator;
      return true;
    }
    return false;
  }

  char separator_ = ',';
};

struct Bond {
  std::set<std::string> sites;
  double volume;
  double energy;
  bool operator==(const Bond&) const = default;
};

/// The different bonds between two molecules of the species that has these names.
std::vector<Bond> own_bonds(const std::filesystem::path& file, const Cells& names) {
  std::set<std::string> keys;
  for (const std::string& name : names) keys.insert(squeezed(name));
  const auto is_ours = [&](const std::string& name) { return keys.contains(squeezed(name)); };
  std::vector<Bond> bonds;
  try {
    const SpeciesTable table(parameter_text(file), "species1");
    for (const SpeciesTable::Row& row : table.rows) {
      if (std::ranges::none_of(table.names(row, "species1"), is_ours) ||
          std::ranges::none_of(table.names(row, "species2"), is_ours)) {
        continue;
      }
      RecordValues values = table.values(row, names.front());
      const Bond bond = {
          {lower_case(table.cell(row, "site1")), lower_case(table.cell(row, "site2"))},
          values.require("bondvol"),
          values.require("epsilon_assoc")};
      values.refuse_the_rest();
      if (std::ranges::count(bonds, bond) == 0) bonds.push_back(bond);
    }
  } catch (const InputError& error) {
    throw InputError("in its file of bonds, " + file.filename().string() + ": " + error.what());
  }
  return bonds;
}

}  // namespace

PcSaftRecord clapeyron_record(const std::string& text, const std::vector<std::string>& wanted,
                              const std::filesystem::path& bonds) {
  const SpeciesTable table(text, "species");
  std::vector<Listing> listings;
  listings.reserve(table.rows.size());
  for (const SpeciesTable::Row& row : table.rows) {
    listings.push_back({row.place, table.names(row, "species"), {table.cell(row, "cas")}});
  }
  const std::size_t index = wanted_listing(listings, wanted);
  const Cells& names = listings[index].names;
  RecordValues values = table.values(table.rows[index], names.front());

  std::map<std::string, double> sites;
  for (const std::string& column : table.columns) {
    if (!column.starts_with("n_")) continue;
    if (const double count = values.take(column).value_or(0); count != 0) {
      sites[column.substr(2)] = count;
    }
  }
  PcSaftRecord record = {.molar_mass = values.require("Mw"),
                         .segments = values.require("segment"),
                         .segment_diameter = values.require("sigma"),
                         .segment_energy = values.require("epsilon")};
  values.refuse_the_rest();

  if (bonds.empty()) {
    if (sites.empty()) return record;
    values.refuse("has association sites. Give the file of their bonds as fluid.association_file");
  }
  const std::vector<Bond> found = own_bonds(bonds, names);
  if (found.empty() && sites.size() < 2) return record;  // sites of one kind bond only in mixtures
  const std::string file = bonds.filename();
  if (found.empty()) values.refuse("has association sites, but no bond with itself in " + file);
  if (found.size() > 1) values.refuse(kSeveralBonds);
  const Bond& bond = found.front();
  if (bond.sites.size() == 1) values.refuse(kSelfBondingSites);
  for (const std::string& site : bond.sites) {
    if (!sites.contains(site)) values.refuse("has a bond in " + file + ", but no n_" + site);
  }
  if (bond.volume == 0 || bond.energy == 0) return record;
  record.association_volume = bond.volume;
  record.association_energy = bond.energy;
  record.sites_a = sites.at(*bond.sites.begin());
  record.sites_b = sites.at(*bond.sites.rbegin());
  return record;
}

}  // namespace binodal
