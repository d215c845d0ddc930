// The fluid's row functions, on the rows of the built-in fields.
#pragma once

#include "fluid/in_doubles.hpp"
#include "rhs/field_rows.hpp"

namespace binodal {

class FluidRows {
 public:
  explicit FluidRows(const Fluid& fluid)
      : eos_(*fluid.eos),
        varying_transport_(fluid.transport->uniform() ? nullptr : fluid.transport.get()) {}

  /// From the internal energy per mass, which waits in the temperature's row.
  template <class Real>
  void find_temperature_and_pressure(int count, Real* fields) const {
    Real* temperature = row_of(fields, kTemperature);
    eos_.temperature_and_pressure_of(count, row_of(fields, kDensity), temperature, temperature,
                                     row_of(fields, kPressure));
  }
  /// Unless they are uniform.
  template <class Real>
  void find_transport(int count, Real* fields) const {
    if (varying_transport_ == nullptr) return;
    in_doubles(
        count, row_of(fields, kDensity), row_of(fields, kTemperature),
        std::array{row_of(fields, TransportFields::shear_viscosity),
                   row_of(fields, TransportFields::bulk_viscosity),
                   row_of(fields, TransportFields::conductivity)},
        [&](int part, const double* density, const double* temperature, auto found) {
          varying_transport_->evaluate(part, density, temperature, {found[0], found[1], found[2]});
        });
  }
  /// c_s² and c_v.
  void find_response(int count, double* fields) const {
    eos_.response(count, row_of(fields, kDensity), row_of(fields, kTemperature),
                  row_of(fields, kSoundSpeedSquared), row_of(fields, kHeatCapacity));
  }

 private:
  const EquationOfState& eos_;
  const TransportLaw* varying_transport_;
};

}  // namespace binodal
