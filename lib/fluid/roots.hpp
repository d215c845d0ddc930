// Roots and minima of a function of one variable.
#pragma once

#include <binodal/fluid.hpp>
#include <functional>

namespace binodal {

/// Where the search for a density ends, short of underflow.
inline constexpr double kLeastDensity = 1e-200;

using ScalarFunction = std::function<double(double)>;

/// To round-off. `function` changes sign between `low` and `high`.
double root(const ScalarFunction& function, double low, double high);

/// The root of `function` between the density `start`, where it is negative, and the close-packing
/// limit. If there is none, nearly that limit.
double root_above(const ScalarFunction& function, double start, const EquationOfState& eos);

/// The root of `function` below the density `start`, where it is positive; none if that underflows.
std::optional<double> root_below(const ScalarFunction& function, double start);

/// Where `function` is least between `low` and `high`, to about 1e-8 of `high`.
double place_of_minimum(const ScalarFunction& function, double low, double high);

}  // namespace binodal
