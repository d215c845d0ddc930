// What a module is built from.
#pragma once

#include <binodal/fluid.hpp>
#include <binodal/grid.hpp>
#include <binodal/settings.hpp>

namespace binodal {

/// All three outlive the module, which may keep the references.
struct ModuleContext {
  Settings& settings;
  const Grid& grid;
  const Fluid& fluid;
};

}  // namespace binodal
