// The refusals of a value that a boundary's formula has given at a position and a time.
#pragma once

#include <binodal/formula.hpp>
#include <cmath>

#include "base/text.hpp"
#include "fluid/limits.hpp"

namespace binodal {

[[noreturn]] inline void refuse_value(const Formula& formula, double value, const Vector3& position,
                                      double time, const std::string& reason) {
  formula.refuse(value, position,
                 (formula.uses("t") ? " when t = " + rounded(time) + " s" : "") + reason);
}

inline void refuse_unless_finite(const Formula& formula, double value, const Vector3& position,
                                 double time) {
  if (!std::isfinite(value)) refuse_value(formula, value, position, time, "");
}

inline bool is_temperature(const EquationOfState& eos, double value) {
  return std::isfinite(value) && value > 0 && value >= least_temperature(eos);
}

inline void refuse_unless_temperature(const Formula& formula, const EquationOfState& eos,
                                      double value, const Vector3& position, double time) {
  if (is_temperature(eos, value)) return;
  const bool is_too_cold = std::isfinite(value) && value > 0;
  refuse_value(formula, value, position, time,
               ", which is " + (is_too_cold ? below_least_temperature(eos) : "no temperature"));
}

}  // namespace binodal
