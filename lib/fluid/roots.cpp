#include "fluid/roots.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>

namespace binodal {

double root(const ScalarFunction& function, double low, double high) {
  std::uintmax_t iterations = 200;
  const auto [below, above] = boost::math::tools::toms748_solve(
      function, low, high, boost::math::tools::eps_tolerance<double>(), iterations);
  return (below + above) / 2;
}

double root_above(const ScalarFunction& function, double start, const EquationOfState& eos) {
  double low = start;
  double high = start;
  for (int tries = 0; tries < 50 && function(high) < 0; ++tries) {
    low = high;
    high = std::min(2 * high, (high + eos.max_density()) / 2);
  }
  return low == high || function(high) < 0 ? high : root(function, low, high);
}

std::optional<double> root_below(const ScalarFunction& function, double start) {
  double high = start;
  if (!(function(high) > 0)) return std::nullopt;
  while (function(high / 4) > 0) {
    high /= 4;
    if (high < kLeastDensity) return std::nullopt;
  }
  return root(function, high / 4, high);
}

double place_of_minimum(const ScalarFunction& function, double low, double high) {
  const auto scaled = [&](double fraction) { return function(fraction * high); };
  std::uintmax_t iterations = 200;
  return high *
         boost::math::tools::brent_find_minima(scaled, low / high, 1.0, 26, iterations).first;
}

}  // namespace binodal
