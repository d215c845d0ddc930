// The linearised scheme about a uniform fluid at rest.
#pragma once

#include <binodal/context.hpp>
#include <binodal/data_file.hpp>

namespace binodal {

struct UniformState {
  double density = 0;
  double temperature = 0;

  /// As the attributes `mean_density` and `mean_temperature`.
  void describe(const DataGroup& group) const;
};

/// The average over samples of the means over the cells.
class MeanState {
 public:
  void add(double density, double temperature);
  [[nodiscard]] UniformState value() const;
  void save(const DataGroup& state) const;
  void restore(const DataGroup& state);

 private:
  std::array<double, 3> sums_ = {};  // of density, temperature and 1
};

/// Warns that the theory beside the measurement of `every` leaves out terms, if it does.
void warn_of_undeclared_terms(const ModuleContext& context, const Setting<Count>& every);

/// Likewise if solver.lag alters the sound waves of these modes.
void warn_of_lagging_sound(const ModuleContext& context, const Setting<Count>& every,
                           std::span<const Index3> modes);

/// S(k) = ρ k_B T / ((∂P/∂ρ)_T + ρκk̃²). Undefined for a mode that is unstable.
double density_spectrum(const Fluid& fluid, const UniformState& state, double discrete_k_squared);

/// S(k, ω) of the density at each of `frequencies`, with ∫ S(k, ω) dω/2π = S(k).
std::vector<double> dynamic_density_spectrum(const ModuleContext& context,
                                             const UniformState& state, const Index3& mode,
                                             std::span<const double> frequencies);

}  // namespace binodal
