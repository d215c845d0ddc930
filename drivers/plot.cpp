// binodal plot: hands over to the Python package that came with this program.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <binodal/error.hpp>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <sstream>

#include "base/text.hpp"
#include "command.hpp"

namespace binodal {
namespace {

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  return pointers;
}

bool has_packages(const std::string& python) {
  std::vector<std::string> words = {python, "-c",
                                    "import os\ntry: import h5py, matplotlib, scipy\n"
                                    "except Exception: os._exit(1)"};
  pid_t child = 0;
  int status = 0;
  return posix_spawnp(&child, python.c_str(), nullptr, nullptr, pointers_to(words).data(),
                      environ) == 0 &&
         waitpid(child, &status, 0) == child && status == 0;
}

/// The first python3 on PATH is often a private one that does not see the system's packages.
std::string find_python() {
  std::vector<std::string> candidates = {environment("BINODAL_PYTHON")};
  const bool is_chosen = !candidates.front().empty();
  if (!is_chosen) {
    candidates.clear();
    std::istringstream folders(environment("PATH") + ":/usr/bin");
    for (std::string folder; std::getline(folders, folder, ':');) {
      if (!folder.empty()) candidates.push_back(folder + "/python3");
    }
  }
  for (const std::string& python : candidates) {
    if (has_packages(python)) return python;
  }
  throw Error(
      (is_chosen ? "BINODAL_PYTHON=" + candidates.front() + " is not a Python"
                 : "there is no python3 on PATH") +
      " with h5py, Matplotlib and SciPy. Install them (Debian: python3-h5py "
      "python3-matplotlib python3-scipy), or set BINODAL_PYTHON to a Python that has them.");
}

int plot(const std::vector<std::string>& arguments) {
  // The build tree is laid out like an installation, and either may be moved.
  const auto program = std::filesystem::canonical("/proc/self/exe");
  const auto packages = (program.parent_path() / BINODAL_PYTHON_FOLDER).lexically_normal();
  if (!exists(packages / "binodal")) {
    throw Error("the Python package is missing from " + quoted_text(packages.string()));
  }
  std::vector<std::string> words = {find_python(), "-m", "binodal", "plot"};
  words.insert(words.end(), arguments.begin(), arguments.end());

  const std::string others = environment("PYTHONPATH");
  setenv("PYTHONPATH", (packages.string() + (others.empty() ? "" : ":" + others)).c_str(), 1);
  setenv("PYTHONSAFEPATH", "1", 1);  // a file in the working directory is not a module
  setenv("BINODAL", program.c_str(), 1);
  execvp(words.front().c_str(), pointers_to(words).data());
  const std::string reason = std::strerror(errno);
  throw Error("cannot start " + words.front() + ": " + reason);
}

const CommandRegistration kPlot({.name = "plot",
                                 .operand = "DIR",
                                 .summary = "Draw whatever a run holds, and one HTML page of it",
                                 .hand_over = plot});

}  // namespace
}  // namespace binodal
