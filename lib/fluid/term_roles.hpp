// The roles that the registered terms have declared, which are known before any term is built.
#pragma once

#include <binodal/coefficients.hpp>
#include <binodal/settings.hpp>

namespace binodal {

/// None if the term states none.
std::optional<TermRoles> roles_of(const std::string& term);

/// Of physics.terms: their roles together, and as undeclared those that state none.
TermContributions declared_roles(const Settings& settings);

/// The registered terms that have a role, for a message: "heat", or "heat or my_heat".
std::string terms_with_role(bool TermRoles::*role);

/// "without heat in physics.terms"
inline std::string without_role(bool TermRoles::*role) {
  return "without " + terms_with_role(role) + " in physics.terms";
}

}  // namespace binodal
