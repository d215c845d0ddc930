// What a dataset's attributes say of its numbers, by the conventions of netCDF (CF) and MATLAB.
#pragma once

#include <binodal/data_file.hpp>
#include <limits>
#include <optional>

namespace binodal {

/// An attribute's text; empty if there is no such attribute. Collective.
std::string text_attribute(const DataGroup& file, const std::string& name, const std::string& of);

class ValueCoding {
 public:
  /// Collective. Throws an InputError if the dataset's numbers cannot be had in `unit`.
  ValueCoding(const DataGroup& file, const std::string& dataset, const std::string& unit);

  /// Why a stored number is no datum; null if it is one.
  [[nodiscard]] const char* flaw(double stored) const;
  [[nodiscard]] double value(double stored) const;
  /// About units that it does not follow.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Bound {
    double value;
    bool is_unpacked = false;
  };

  void read_marks(const DataGroup& file, const std::string& dataset);
  void read_unit(const DataGroup& file, const std::string& dataset, const std::string& unit);
  /// With the sign that _Unsigned asks for, and rounded as the dataset's numbers are.
  [[nodiscard]] double as_meant(double stored) const;
  [[nodiscard]] double unpacked(double stored) const;

  NumberType type_;
  bool is_unsigned_;
  double scale_factor_ = 1;
  double add_offset_ = 0;
  std::vector<std::pair<double, const char*>> marks_;  ///< of missing data, and what each is
  Bound low_ = {-std::numeric_limits<double>::infinity()};
  Bound high_ = {std::numeric_limits<double>::infinity()};
  double unit_size_ = 1;
  double unit_zero_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace binodal
