// The fluid's row functions, on the rows of the built-in fields.
#pragma once

#include "rhs/field_rows.hpp"

namespace binodal {

class FluidRows {
 public:
  explicit FluidRows(const Fluid& fluid)
      : eos_(*fluid.eos),
        varying_transport_(fluid.transport->uniform() ? nullptr : fluid.transport.get()) {}

  /// From the internal energy per mass, which waits in the temperature's row.
  void find_temperature_and_pressure(int count, double* fields) const {
    double* temperature = row_of(fields, kTemperature);
    eos_.temperature_and_pressure(count, row_of(fields, kDensity), temperature, temperature,
                                  row_of(fields, kPressure));
  }
  /// Unless they are uniform.
  void find_transport(int count, double* fields) const {
    if (varying_transport_ == nullptr) return;
    varying_transport_->evaluate(count, row_of(fields, kDensity), row_of(fields, kTemperature),
                                 {row_of(fields, TransportFields::shear_viscosity),
                                  row_of(fields, TransportFields::bulk_viscosity),
                                  row_of(fields, TransportFields::conductivity)});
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
