// binodal solid: a solid.file from a scan, which the Python package makes.
#include "command.hpp"
#include "python_package.hpp"

namespace binodal {
namespace {

int solid(const std::vector<std::string>& arguments) {
  return hand_over_to_python("solid", arguments);
}

const CommandRegistration kSolidCommand(
    {.name = "solid",
     .operand = "INPUT OUTPUT",
     .summary = "Make a solid.file from images, voxels or a height map",
     .hand_over = solid});

}  // namespace
}  // namespace binodal
