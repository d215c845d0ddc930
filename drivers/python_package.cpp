#include "python_package.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <binodal/error.hpp>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <set>
#include <sstream>

#include "base/text.hpp"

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

bool succeeds(const std::string& python, const std::string& code) {
  std::vector<std::string> words = {python, "-c",
                                    "import os\nfrom importlib.util import find_spec\ntry: " +
                                        code + "\nexcept Exception: os._exit(1)\nos._exit(0)"};
  pid_t child = 0;
  int status = 0;
  return posix_spawnp(&child, python.c_str(), nullptr, nullptr, pointers_to(words).data(),
                      environ) == 0 &&
         waitpid(child, &status, 0) == child && status == 0;
}

std::vector<std::string> pythons_on_path() {
  std::vector<std::string> pythons;
  std::set<std::filesystem::path> seen;
  std::istringstream folders(environment("PATH") + ":/usr/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::error_code failure;
    const auto place = std::filesystem::canonical(folder, failure);
    if (!failure && seen.insert(place).second) pythons.push_back(folder + "/python3");
  }
  return pythons;
}

/// The first python3 on PATH is often a private one that does not see the system's packages.
std::string find_python() {
  const std::string chosen = environment("BINODAL_PYTHON");
  std::vector<std::string> pythons = chosen.empty() ? pythons_on_path() : std::vector{chosen};
  std::erase_if(pythons, [](const std::string& python) {
    return !succeeds(python, "[find_spec(name).name for name in ('h5py', 'matplotlib', 'scipy')]");
  });
  // Importing them takes a sixth of a figure's time, so it is tried only if there is a choice.
  if (pythons.size() == 1) return pythons.front();
  std::stable_partition(pythons.begin(), pythons.end(), [](const std::string& python) {
    return succeeds(python, "find_spec('skimage').name");  // for 3D surfaces
  });
  for (const std::string& python : pythons) {
    if (succeeds(python, "import h5py, matplotlib, scipy")) return python;
  }
  throw Error(
      (chosen.empty() ? "there is no python3 on PATH"
                      : "BINODAL_PYTHON=" + chosen + " is not a Python") +
      " with h5py, Matplotlib and SciPy. Install them (Debian: python3-h5py "
      "python3-matplotlib python3-scipy), or set BINODAL_PYTHON to a Python that has them.");
}

}  // namespace

int hand_over_to_python(const std::string& command, const std::vector<std::string>& arguments) {
  // The build tree is laid out like an installation, and either may be moved.
  const auto program = std::filesystem::canonical("/proc/self/exe");
  const auto packages = (program.parent_path() / BINODAL_PYTHON_FOLDER).lexically_normal();
  if (!exists(packages / "binodal")) {
    throw Error("the Python package is missing from " + quoted_text(packages.string()));
  }
  std::vector<std::string> words = {find_python(), "-m", "binodal", command};
  words.insert(words.end(), arguments.begin(), arguments.end());

  const std::string others = environment("PYTHONPATH");
  setenv("PYTHONPATH", (packages.string() + (others.empty() ? "" : ":" + others)).c_str(), 1);
  setenv("PYTHONSAFEPATH", "1", 1);  // a file in the working directory is not a module
  setenv("BINODAL", program.c_str(), 1);
  execvp(words.front().c_str(), pointers_to(words).data());
  const std::string reason = std::strerror(errno);
  throw Error("cannot start " + words.front() + ": " + reason);
}

}  // namespace binodal
