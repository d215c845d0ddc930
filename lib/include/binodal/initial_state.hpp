// Initial states, chosen by initial.shape.
#pragma once

#include <binodal/context.hpp>

namespace binodal {

class InitialState {
 public:
  static constexpr const char* kKind = "initial state";
  using Context = ModuleContext;

  virtual ~InitialState() = default;
  /// Sets density, temperature and, where it is not zero, velocity in this rank's cells; pressure
  /// is null. All ranks call it together. The engine checks the values.
  virtual void fill(const FieldArrays<double>& fields) const = 0;
};

}  // namespace binodal
