// fluid.parameter_file: a substance's PC-SAFT parameters, from a file of feos or of Clapeyron.jl.
#pragma once

#include <binodal/fluid.hpp>

namespace binodal {

/// If there is such a file, its record becomes the computed value of each setting that it covers,
/// so that settings.ini holds the fluid. Every rank reads it.
void read_parameter_file(Settings& settings);

/// A named fluid lends its surface tension and transport, which another substance must not get.
void refuse_record_of_other_fluid(Settings& settings, const EquationOfState& eos);

}  // namespace binodal
