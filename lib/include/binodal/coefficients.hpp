// What the terms declare of themselves. The engine knows no term by name: its theory, its checks
// and its warnings go by these.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace binodal {

template <class Coefficient>
struct TransportCoefficients {
  Coefficient shear_viscosity;  ///< η
  Coefficient bulk_viscosity;   ///< ζ
  Coefficient conductivity;     ///< λ
};

/// The parts of the fluid's own physics that a term stands for. A term states them as
/// `static constexpr TermRoles kRoles`, since the fluid is built first. With `kRoles = {}` it says
/// that it leaves the flow as it is.
struct TermRoles {
  bool pressure = false;     ///< advection, and the force of the free energy
  bool viscosity = false;    ///< a Newtonian stress with the fluid's η and ζ
  bool conduction = false;   ///< Fourier's law with the fluid's λ
  bool capillarity = false;  ///< the gradient energy with the fluid's κ
  bool kappa_law = false;    ///< that energy follows Fluid::kappa_law too
};

/// Of a density and a temperature.
using TransportFunction = std::function<TransportCoefficients<double>(double, double)>;

/// The time τ by which a flux lags, for a density and that flux's coefficient: 4η/3 + ζ, or λ.
using LagFunction = std::function<double(double, double)>;

/// The coefficients that a term brings with it, beside the fluid's.
struct TermCoefficients {
  TransportFunction transport = {};
  double kappa = 0;
  std::array<double, 3> acceleration = {};  ///< g of a uniform body force, of potential −g·x
  std::string setting = {};                 ///< the one that sets g, for messages
  LagFunction stress_lag = {};
  LagFunction heat_lag = {};
};

/// What the terms of a run have declared, together.
struct TermContributions {
  TermRoles roles;
  std::vector<TransportFunction> own_transport;
  std::array<double, 3> acceleration = {};
  std::string acceleration_setting;
  /// The terms that state neither roles nor coefficients, or store another energy than κ's.
  std::vector<std::string> undeclared;
  double lag_speed = 0;  ///< c of solver.lag, which is known when terms are built; zero without it
  LagFunction stress_lag;
  LagFunction heat_lag;
};

namespace detail {
void declare_roles(const std::string& term, const std::optional<TermRoles>& roles);
}  // namespace detail

}  // namespace binodal
