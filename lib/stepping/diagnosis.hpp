// What to tell the user about an impossible state.
#pragma once

#include <binodal/clock.hpp>
#include <binodal/error.hpp>
#include <string>

#include "rhs/faults.hpp"
#include "rhs/model.hpp"

namespace binodal {

/// A cell's state has become impossible.
class ImpossibleCell : public UnphysicalError {
 public:
  ImpossibleCell(const std::string& text, const Fault& fault)
      : UnphysicalError(text), fault(fault) {}
  Fault fault;
};

/// Whether a cell has fallen below the least temperature of its equation of state. Where the solver
/// finds that, the temperature is NaN.
bool is_too_cold(const Fluid& fluid, const BadCell& state);

/// "cell (3, 4)"
std::string cell_text(const Grid& grid, const Index3& cell);
/// "step 10 (time 4e-11 s)"
std::string step_text(const Clock& clock);

/// "cell (3, 4) has a negative temperature: density = ..."
std::string describe(const Model& model, const BadCell& bad);
/// When, where and how the solution failed. `clock` is at the end of the step that did.
std::string diagnose(const Model& model, const BadCell& bad, const Clock& clock);

}  // namespace binodal
