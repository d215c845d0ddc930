// binodal plot: the pictures of a run, which the Python package makes.
#include "command.hpp"
#include "python_package.hpp"

namespace binodal {
namespace {

int plot(const std::vector<std::string>& arguments) {
  return hand_over_to_python("plot", arguments);
}

const CommandRegistration kPlotCommand(
    {.name = "plot",
     .operand = "DIR",
     .summary = "Draw whatever a run holds, and one HTML page of it",
     .hand_over = plot});

}  // namespace
}  // namespace binodal
