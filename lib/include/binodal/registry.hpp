// Name -> factory. One pattern serves every kind of module, built in or loaded from a plug-in.
#pragma once

#include <binodal/coefficients.hpp>
#include <binodal/settings.hpp>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace binodal {

namespace detail {
/// Throws an InputError that lists the known names and suggests the nearest.
[[noreturn]] void refuse_unknown_module(const Settings& settings, const std::string& setting,
                                        const std::string& kind, const std::string& name,
                                        const std::vector<std::string>& known);
/// Lists a module for --help. Returns false, and notes the clash, if its name is taken.
bool catalogue_module(const std::string& kind, const std::string& name, const std::string& help);
}  // namespace detail

/// The modules of one kind. `Interface` names the kind in `kKind`, and in `Context` the type of
/// its modules' constructor argument, which has a member `settings`.
template <class Interface>
class [[gnu::visibility("default")]] Registry {
 public:
  using Context = typename Interface::Context;
  using Factory = std::unique_ptr<Interface> (*)(const Context&);

  static void add(const std::string& name, const std::string& help, Factory factory) {
    if (detail::catalogue_module(Interface::kKind, name, help)) table().factories[name] = factory;
  }

  /// In alphabetical order.
  static std::vector<std::string> names() {
    std::vector<std::string> result;
    for (const auto& entry : table().factories) result.push_back(entry.first);
    return result;
  }

  /// Builds the module `name`, which the user chose through the setting `chosen_by`.
  static std::unique_ptr<Interface> create(const std::string& name, const Context& context,
                                           const std::string& chosen_by) {
    const auto found = table().factories.find(name);
    if (found == table().factories.end()) {
      detail::refuse_unknown_module(context.settings, chosen_by, Interface::kKind, name, names());
    }
    return found->second(context);
  }

 private:
  // GCC and Clang give a static variable with strings in its type different symbols, and a plug-in
  // from the one would then have a registry of its own. A struct around it avoids that.
  struct Table {
    std::map<std::string, Factory> factories;
  };
  static Table& table() {
    static Table all;
    return all;
  }
};

/// Define one at namespace scope to register a module: `const Registration<Term, Heat> kHeat{...}`.
template <class Interface, class Module>
struct Registration {
  Registration(const std::string& name, const std::string& help) {
    Registry<Interface>::add(
        name, help, [](const typename Interface::Context& context) -> std::unique_ptr<Interface> {
          return std::make_unique<Module>(context);
        });
    constexpr bool kIsTerm = requires { Interface::kRoles; };
    if constexpr (kIsTerm && requires { Module::kRoles; }) {
      detail::declare_roles(name, Module::kRoles);
    }
  }
};

}  // namespace binodal
