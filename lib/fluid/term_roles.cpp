#include "fluid/term_roles.hpp"

#include <map>

#include "base/text.hpp"

namespace binodal {
namespace {

std::map<std::string, TermRoles>& roles_by_term() {
  static std::map<std::string, TermRoles> all;
  return all;
}

void include_roles(TermRoles& all, const TermRoles& more) {
  for (const auto role : {&TermRoles::pressure, &TermRoles::viscosity, &TermRoles::conduction,
                          &TermRoles::capillarity, &TermRoles::kappa_law}) {
    all.*role = all.*role || more.*role;
  }
}

}  // namespace

// A name may have a form for each scheme.
void detail::declare_roles(const std::string& term, const std::optional<TermRoles>& roles) {
  if (roles) include_roles(roles_by_term()[term], *roles);
}

std::optional<TermRoles> roles_of(const std::string& term) {
  const auto found = roles_by_term().find(term);
  return found == roles_by_term().end() ? std::nullopt : std::optional(found->second);
}

TermContributions declared_roles(const Settings& settings) {
  TermContributions terms;
  for (const std::string& name : settings.get<std::vector<std::string>>("physics.terms")) {
    if (const auto roles = roles_of(name)) {
      include_roles(terms.roles, *roles);
    } else {
      terms.undeclared.push_back(name);
    }
  }
  return terms;
}

std::string terms_with_role(bool TermRoles::*role) {
  std::vector<std::string> names;
  for (const auto& [name, roles] : roles_by_term()) {
    if (roles.*role) names.push_back(name);
  }
  return joined(names, " or ");
}

}  // namespace binodal
