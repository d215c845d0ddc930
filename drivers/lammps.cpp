// binodal lammps: an initial.file from a profile of LAMMPS's, which the Python package makes.
#include "command.hpp"
#include "python_package.hpp"

namespace binodal {
namespace {

int lammps(const std::vector<std::string>& arguments) {
  return hand_over_to_python("lammps", arguments);
}

const CommandRegistration kLammpsCommand(
    {.name = "lammps",
     .operand = "PROFILE OUTPUT",
     .summary = "Make an initial.file from a profile of LAMMPS's fix ave/chunk",
     .hand_over = lammps});

}  // namespace
}  // namespace binodal
