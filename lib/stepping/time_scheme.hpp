// Which of PETSc's schemes steps the run. The choice is a setting, so a resumed run keeps it.
#pragma once

#include <petscts.h>

#include <binodal/settings.hpp>

namespace binodal {

// Integrator registers two forms of the three-stage SSP Runge-Kutta scheme with PETSc.
/// A TS type that updates the state within the pass, and keeps only two more vectors.
inline constexpr const char* kFusedType = "binodal";
/// A tableau for the stock TSRK.
inline constexpr const char* kSspTableau = "ssp3";

/// Also applies PETSc's other options. Throws InputError for a scheme that is wrong for the run.
/// For one of PETSc's own, returns the weight of each right-hand side in the step.
std::vector<double> choose_scheme(TS ts, Settings& settings, bool noisy);

/// How many vectors of the state's size PETSc allocates for the scheme.
int work_vectors(const Settings& settings);

}  // namespace binodal
