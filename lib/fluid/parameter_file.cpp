#include "fluid/parameter_file.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <cmath>

#include "base/text.hpp"
#include "fluid/named_fluids.hpp"
#include "fluid/pc_saft_record.hpp"
#include "settings/catalogue.hpp"
#include "settings/characters.hpp"
#include "settings/editor.hpp"
#include "settings/values.hpp"

namespace binodal {
namespace {

const Setting<std::filesystem::path> kParameterFile{{
    .name = "fluid.parameter_file",
    .help = "A file of PC-SAFT parameters: feos's JSON, or Clapeyron's CSV of like parameters. It "
            "gives the molar mass, the segments and their association, and chooses pc-saft.",
}};
const Setting<std::string> kSubstance{{
    .name = "fluid.substance",
    .help = "The record of fluid.parameter_file, by its name, CAS number, formula or InChI. By "
            "default that of fluid.name, or else the file's only one.",
}};
const Setting<std::filesystem::path> kAssociationFile{{
    .name = "fluid.association_file",
    .help =
        "Clapeyron's CSV of association parameters. By default X_assoc.csv, if that lies beside "
        "a fluid.parameter_file named X_like.csv.",
}};

struct RecordedSetting {
  const char* name;
  double PcSaftRecord::*value;
};
constexpr std::array<RecordedSetting, 8> kRecordedSettings = {
    {{"fluid.molar_mass", &PcSaftRecord::molar_mass},
     {"fluid.segments", &PcSaftRecord::segments},
     {"fluid.segment_diameter", &PcSaftRecord::segment_diameter},
     {"fluid.segment_energy", &PcSaftRecord::segment_energy},
     {"fluid.association_volume", &PcSaftRecord::association_volume},
     {"fluid.association_energy", &PcSaftRecord::association_energy},
     {"fluid.sites_a", &PcSaftRecord::sites_a},
     {"fluid.sites_b", &PcSaftRecord::sites_b}}};

/// Empty if there is none.
std::filesystem::path association_file(const Settings& settings) {
  if (const auto given = settings.find(kAssociationFile)) return *given;
  std::filesystem::path file = settings[kParameterFile];
  std::string name = file.filename();
  const std::size_t mark = name.rfind("like");
  if (mark == std::string::npos) return {};
  file.replace_filename(name.replace(mark, 4, "assoc"));
  return exists(file) ? file : "";
}

PcSaftRecord wanted_record(Settings& settings) {
  const NamedFluid* fluid = named_fluid(settings);
  std::vector<std::string> wanted;
  if (fluid != nullptr) wanted = fluid->names;
  if (const auto substance = settings.find(kSubstance)) wanted = {*substance};
  const std::string text = parameter_text(settings[kParameterFile]);
  const bool is_json = trimmed(text).find_first_of("[{") == 0;
  return is_json ? feos_record(text, wanted)
                 : clapeyron_record(text, wanted, association_file(settings));
}

/// The values of kRecordedSettings, each within its range.
std::vector<Value> values_in_file(Settings& settings) {
  constexpr double kAngstrom = 1e-8;
  PcSaftRecord record = wanted_record(settings);
  record.segment_diameter *= kAngstrom;
  std::vector<Value> values;
  for (const auto& [name, value] : kRecordedSettings) {
    try {
      values.push_back(parse_value(setting_named(name), exact(record.*value), {}));
    } catch (const InputError& error) {
      throw InputError("the record gives " + std::string(name) + " = " + rounded(record.*value) +
                       ": " + error.what());
    }
  }
  return values;
}

/// Those that a run's settings.ini lists; empty if the case is no such file.
std::vector<Value> values_on_record(const Settings& settings) {
  std::vector<Value> values;
  for (const RecordedSetting& setting : kRecordedSettings) {
    const Value* value = settings.is_given(setting.name)
                             ? SettingsEditor::value(settings, setting.name)
                             : SettingsEditor::listed_value(settings, setting.name);
    if (value == nullptr) return {};
    values.push_back(*value);
  }
  return values;
}

}  // namespace

void read_parameter_file(Settings& settings) {
  if (!settings.find(kParameterFile)) {
    if (!settings.is_given(kSubstance.name())) return;
    settings.refuse(kSubstance,
                    "it names a record of fluid.parameter_file, which is not given. A fluid that "
                    "is built in is chosen by fluid.name");
  }
  const std::string model = "pc-saft";
  if (!settings.is_given("fluid.eos")) SettingsEditor::compute(settings, "fluid.eos", model);
  if (settings.get<std::string>("fluid.eos") != model) {
    settings.refuse("fluid.eos", "the parameters in fluid.parameter_file are for " + model);
  }
  std::vector<Value> values;
  try {
    values = values_in_file(settings);
  } catch (const InputError& error) {
    values = values_on_record(settings);
    if (values.empty()) settings.refuse(kParameterFile, error.what());
    settings.warn(kParameterFile.name(),
                  error.what() + std::string(". The run keeps the parameters that it recorded"));
    static_cast<void>(settings.find(kAssociationFile));  // it had its effect on those
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    const char* name = kRecordedSettings[i].name;
    if (SettingsEditor::value(settings, name) == nullptr) {
      SettingsEditor::compute(settings, name, values[i]);
    }
  }
}

void refuse_record_of_other_fluid(Settings& settings, const EquationOfState& eos) {
  const NamedFluid* fluid = named_fluid(settings);
  if (fluid == nullptr || !settings.is_given(kSubstance.name())) return;
  // Some files have the mass of the commonest isotopes, and PC-SAFT's critical point is too hot.
  const double mass = eos.molecular_mass() * kAvogadro;
  const double critical = eos.critical_point().value_or(CriticalPoint{}).temperature;
  if (std::abs(mass / fluid->molar_mass - 1) < 0.01 &&
      std::abs(critical / fluid->critical.temperature - 1) < 0.15)
    return;
  settings.refuse(kSubstance, "it has " + rounded(mass) + " g/mol and a critical point at " +
                                  rounded(critical) + " K, so the record is not of " +
                                  fluid->names.front() + ". Leave out fluid.name");
}

}  // namespace binodal
