// Settings that others overrule. The rule stands beside the declaration of its setting, and calls
// Settings::ignore(), so that a user who has given the setting is warned.
#pragma once

#include <binodal/context.hpp>

namespace binodal {

/// What the rules know of a model that has been built.
struct RuleContext {
  Settings& settings;
  const Grid& grid;
  const Fluid& fluid;
  bool has_noisy_terms;
  bool starts_with_fluctuations;

  void ignore(const std::vector<std::string>& names, const std::string& condition) const {
    for (const std::string& name : names) settings.ignore(name, condition);
  }
};

/// Registers a rule. Rules run in any order, so none may read a setting that another ignores.
struct OverruledSettings {
  using Rule = void (*)(const RuleContext&);
  explicit OverruledSettings(Rule rule) { rules().push_back(rule); }

  static std::vector<Rule>& rules() {
    static std::vector<Rule> all;
    return all;
  }
};

}  // namespace binodal
