// The parts of a FluidSummary that have files of their own.
#pragma once

#include "fluid/named_fluids.hpp"
#include "fluid/summary.hpp"

namespace binodal::summary {

using Entry = FluidSummary::Entry;
using Section = FluidSummary::Section;

inline constexpr const char* kDensity = "g/cm^3";
inline constexpr const char* kPressure = "dyn/cm^2";
inline constexpr const char* kViscosity = "g/(cm s)";
inline constexpr const char* kConductivity = "erg/(cm s K)";

/// The model that is described.
struct Subject {
  const Settings& settings;
  const EquationOfState& eos;
  const TransportLaw* transport;  ///< null if it is unknown
  std::optional<Kappa> kappa;
};

/// Appends each of a row's numbers to its column.
void append(Section& table, const std::vector<Entry>& row);

/// NaN if there is no critical point.
double model_acentric_factor(const EquationOfState& eos);

/// `measured`, `error` and `fitted`.
std::vector<Section> measured(const Subject& model, const NamedFluid& fluid,
                              std::optional<double> temperature);

/// `nucleus` and its profiles; nothing unless the state is metastable.
std::vector<Section> nucleus(const Subject& model, double density, double temperature);

}  // namespace binodal::summary
