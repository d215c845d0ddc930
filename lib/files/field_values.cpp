#include "files/field_values.hpp"

#include <array>
#include <binodal/error.hpp>
#include <cmath>

#include "base/text.hpp"
#include "settings/characters.hpp"
#include "settings/units.hpp"

namespace binodal {
namespace {

/// The first is the convention, and the only one that must convert.
constexpr std::array kUnitNames = {"units", "unit", "Units", "Unit", "UNITS"};

std::vector<double> numbers(const DataGroup& file, const std::string& name, const std::string& of) {
  if (!file.has_attribute(name, of)) return {};
  return file.attribute<std::vector<double>>(name, of);
}

double number_or(double otherwise, const DataGroup& file, const std::string& name,
                 const std::string& of) {
  return file.has_attribute(name, of) ? file.attribute<double>(name, of) : otherwise;
}

/// What netCDF puts in a cell that is masked or was never written, without a _FillValue. It has
/// none for single bytes.
std::optional<double> default_fill(const NumberType& type) {
  if (!type.is_integer) return 9.969209968386869e36;
  if (type.bytes == 1) return std::nullopt;
  const double values = std::ldexp(1, 8 * type.bytes);
  return type.is_signed ? 1 - values / 2 : values - 1;
}

void refuse_matlab_non_numbers(const DataGroup& file, const std::string& dataset) {
  const std::string kind = text_attribute(file, "MATLAB_class", dataset);
  if (kind == "char" || kind == "string") throw InputError("it holds MATLAB's text");
  if (file.has_attribute("MATLAB_empty", dataset)) throw InputError("it is an empty array");
}

/// What the dataset's group, or else the file, says of all units; empty if nothing.
std::string shared_units(const DataGroup& file, const std::string& dataset) {
  const std::size_t slash = dataset.rfind('/');
  const std::string group =
      slash == std::string::npos || slash == 0 ? "." : dataset.substr(0, slash);
  for (const std::string& of : {group, std::string(".")}) {
    for (const char* name : kUnitNames) {
      try {
        if (std::string text = text_attribute(file, name, of); !text.empty()) return text;
      } catch (const InputError&) {
        continue;  // it is no text
      }
    }
  }
  return "";
}

}  // namespace

std::string text_attribute(const DataGroup& file, const std::string& name, const std::string& of) {
  return file.has_attribute(name, of) ? trimmed(file.attribute<std::string>(name, of)) : "";
}

ValueCoding::ValueCoding(const DataGroup& file, const std::string& dataset, const std::string& unit)
    : type_(file.number_type(dataset)),
      is_unsigned_(!type_.is_signed),
      scale_factor_(number_or(1, file, "scale_factor", dataset)),
      add_offset_(number_or(0, file, "add_offset", dataset)) {
  refuse_matlab_non_numbers(file, dataset);
  const std::string sign = lower_case(text_attribute(file, "_Unsigned", dataset));
  if (!sign.empty()) is_unsigned_ = sign == "true";
  read_marks(file, dataset);
  read_unit(file, dataset, unit);
}

void ValueCoding::read_marks(const DataGroup& file, const std::string& dataset) {
  for (const double mark : numbers(file, "_FillValue", dataset)) {
    marks_.emplace_back(as_meant(mark), "its _FillValue");
  }
  const bool is_netcdf =
      file.has_attribute("_NCProperties") || file.has_attribute("DIMENSION_LIST", dataset);
  const std::optional<double> fill = default_fill(type_);
  if (fill && marks_.empty() && (is_netcdf || !type_.is_integer)) {
    marks_.emplace_back(as_meant(*fill), "netCDF's default fill value");
  }
  for (const double mark : numbers(file, "missing_value", dataset)) {
    marks_.emplace_back(as_meant(mark), "its missing_value");
  }

  // A bound belongs in the stored type. In reals beside integers, it is one of the unpacked values.
  const auto take = [&](const char* name, std::size_t index, Bound& bound) {
    const std::vector<double> values = numbers(file, name, dataset);
    if (index >= values.size()) return;
    bound.is_unpacked = type_.is_integer && !file.number_type(dataset, name).is_integer;
    bound.value = bound.is_unpacked ? values[index] : as_meant(values[index]);
  };
  take("valid_min", 0, low_);
  take("valid_max", 0, high_);
  take("valid_range", 0, low_);
  take("valid_range", 1, high_);
}

void ValueCoding::read_unit(const DataGroup& file, const std::string& dataset,
                            const std::string& unit) {
  if (unit.empty()) return;
  for (const std::string name : kUnitNames) {
    if (!file.has_attribute(name, dataset)) continue;
    std::string given;
    try {
      given = text_attribute(file, name, dataset);
      if (given.empty()) continue;
      // Two points, because a temperature scale has a zero of its own.
      const double one = convert_unit(1, plain(given), unit);
      unit_size_ = convert_unit(2, plain(given), unit) - one;
      unit_zero_ = one - unit_size_;
    } catch (const InputError&) {
      if (name == kUnitNames[0]) {
        if (given.empty()) throw;
        throw InputError("it has the units " + quoted_text(given) + ", which do not convert to " +
                         unit);
      }
      warnings_.push_back(dataset + " is taken in " + unit + ", since its attribute " + name +
                          " = " + quoted_text(given) + " does not convert to that");
    }
    return;
  }
  const std::string shared = shared_units(file, dataset);
  if (shared.empty() || lower_case(shared).starts_with("cgs")) return;
  warnings_.push_back(
      "the file's units " + quoted_text(shared) +
      " are not followed: a dataset without its own attribute units is taken in CGS");
}

double ValueCoding::as_meant(double stored) const {
  if (!type_.is_integer) return type_.bytes == 4 ? static_cast<float>(stored) : stored;
  const double values = std::ldexp(1, 8 * type_.bytes);
  if (is_unsigned_) return type_.is_signed && stored < 0 ? stored + values : stored;
  return !type_.is_signed && stored >= values / 2 ? stored - values : stored;
}

double ValueCoding::unpacked(double stored) const {
  return as_meant(stored) * scale_factor_ + add_offset_;
}

const char* ValueCoding::flaw(double stored) const {
  if (std::isnan(stored)) return "not a number";
  const double number = as_meant(stored);
  for (const auto& [mark, what] : marks_) {
    if (number == mark) return what;
  }
  const auto beyond = [&](const Bound& bound, double sign) {
    if (!bound.is_unpacked) return sign * (number - bound.value) > 0;
    return sign * (unpacked(stored) - bound.value) > std::abs(scale_factor_) / 2;
  };
  return beyond(low_, -1) || beyond(high_, 1) ? "outside its valid range" : nullptr;
}

double ValueCoding::value(double stored) const {
  return unpacked(stored) * unit_size_ + unit_zero_;
}

}  // namespace binodal
