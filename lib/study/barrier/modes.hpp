// The lowest eigenvectors of the free energy's Hessian. Every call is collective.
#pragma once

#include "study/barrier/minimiser.hpp"

namespace binodal::barrier {

struct Mode {
  Values shape;               ///< of unit norm
  double eigenvalue;          ///< a ∂μ/∂ρ
  bool has_converged = true;  ///< if not, the least eigenvalue may be lower
  bool is_translation = false;
};

/// The lowest mode that is normal to the orthonormal `fixed`, from a `guess`. It stops once its
/// residual is the fraction `accuracy` of its eigenvalue, or else of `least_scale`; and gives up
/// after half of barrier.max_iterations.
Mode lowest_mode(const Minimiser& minimiser, const Hessian& hessian,
                 const std::vector<Values>& fixed, Values guess, double accuracy,
                 double least_scale);

/// A guess that has a part of every mode where `envelope` is not zero, on any rank count the same.
Values scrambled(const Landscape& landscape, Values envelope, int number);

/// The modes of a saddle whose `nucleus` is its difference from the metastable state: first that of
/// growth, with the sign of growth; then in rising order the rest, up to one that is stable and no
/// translation.
std::vector<Mode> modes_of_saddle(const Minimiser& minimiser, const State& saddle,
                                  const Values& nucleus, Values growth);

/// Those that are unstable and no translation.
int count_unstable(const std::vector<Mode>& modes);

}  // namespace binodal::barrier
