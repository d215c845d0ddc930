// What the observers share: their common settings, the fields by name and the count of samples.
#pragma once

#include <binodal/observer.hpp>
#include <limits>
#include <string>
#include <vector>

namespace binodal {

/// Stands for a value that is undefined.
inline constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

/// SECTION.every, which switches on the measurement of `what`.
Declaration every_setting(const std::string& section, const std::string& what);
/// SECTION.start.
Declaration start_setting(const std::string& section);

/// The axis that a setting names, or `fallback`.
int chosen_axis(const ModuleContext& context, const Setting<std::string>& setting, int fallback);
/// Refuses the setting `every` if the grid has any boundary.
void require_periodic(const ModuleContext& context, const Setting<Count>& every);

enum class Quantity { kDensity, kTemperature, kVelocity, kPressure };

struct Field {
  Quantity quantity;
  int axis;  ///< of a velocity
  std::string name;
  std::string unit;

  /// A velocity is taken where the scheme keeps it: on a staggered grid, on the cells' high faces.
  [[nodiscard]] const double* of(const FieldArrays<const double>& fields) const;
};

/// Density, temperature and the velocities, in that order.
std::vector<Field> state_fields(const Grid& grid);

/// k_B T²/(ρ c_v) for temperature and k_B T/ρ for a velocity: ΔV times the variance in a cell at
/// equilibrium, which is also their structure factor. Undefined for any other field.
double white_spectrum(const Field& field, const EquationOfState& eos, double density,
                      double temperature);

/// The samples that a time average holds.
class SampleCount {
 public:
  [[nodiscard]] Count count() const { return count_; }
  void add(const Clock& clock);
  /// As the attributes `samples`, `first_step` and `last_step`.
  void save(const DataGroup& group) const;
  /// Returns false, and stays as it was, if the stored samples began before step `start`.
  bool restore(const DataGroup& group, Count start);

 private:
  Count count_ = 0;
  Count first_step_ = 0;
  Count last_step_ = 0;
};

}  // namespace binodal
