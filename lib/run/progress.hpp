// The progress line. Nothing here communicates.
#pragma once

#include <binodal/clock.hpp>
#include <binodal/context.hpp>

#include "run/console.hpp"

namespace binodal {

class Progress {
 public:
  /// Speeds are measured from now.
  Progress(const ModuleContext& context, const Clock& clock, Console& console);

  /// Prints the line, if it is time to.
  void update(const Clock& clock);
  /// "step 1000, time 4e-09 s", and the speed if there has been a step.
  [[nodiscard]] std::string summary(const Clock& clock) const;

 private:
  [[nodiscard]] double steps_a_second(const Clock& clock) const;

  ModuleContext context_;
  Console& console_;
  Count first_step_;
  double start_;
  double interval_;
  double next_;
};

}  // namespace binodal
