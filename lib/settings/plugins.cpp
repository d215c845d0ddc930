#include "settings/plugins.hpp"

#include <dlfcn.h>
#include <link.h>

#include <binodal/error.hpp>
#include <binodal/settings.hpp>
#include <binodal/version.hpp>
#include <cstring>
#include <fstream>
#include <set>
#include <string>

#include "base/text.hpp"
#include "settings/catalogue.hpp"

namespace binodal {
namespace {

const Setting<std::vector<std::string>> kFiles(
    {.name = kPluginFiles,
     .help = "Shared libraries with modules from outside the tree. --plugin=FILE.so is short for "
             "it, and may be repeated.",
     .petsc_alias = "-plugin"});

constexpr const char* kNoPlugin =
    "it is not a Binodal plug-in. Build one with find_package(binodal)";

/// dlopen would crash on a library that was copied only in part.
void check_whole(std::istream& stream, std::uintmax_t size) {
  ElfW(Ehdr) header{};
  stream.read(reinterpret_cast<char*>(&header), sizeof header);
  if (!stream || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) throw InputError(kNoPlugin);
  // The table of sections comes last.
  if (header.e_shoff + std::uintmax_t{header.e_shnum} * header.e_shentsize > size) {
    throw InputError("the file is cut short");
  }
}

/// Loading a library runs its code, so the stamps of version.hpp are read from the file before.
void check_stamps(std::istream& stream) {
  const std::string ours = detail::kStamp;
  const std::size_t tag_size = ours.find("built");
  const std::string start = ours.substr(0, ours.find(kVersion));
  bool is_stamped = false;
  for (std::string text; std::getline(stream, text, '\0');) {
    const std::size_t found = text.find(start);
    if (found == std::string::npos) continue;
    if (text.substr(found) != ours) {
      throw InputError("it was " + text.substr(found + tag_size) + ", and this program needs one " +
                       ours.substr(tag_size) +
                       ". Build it again against this installation, with find_package(binodal)");
    }
    is_stamped = true;
  }
  if (!is_stamped) throw InputError(kNoPlugin);
}

}  // namespace

void load_plugin(const std::filesystem::path& file) {
  static std::set<std::filesystem::path> loaded;
  if (loaded.contains(file)) return;
  try {
    std::error_code error;
    const std::uintmax_t size = file_size(file, error);
    if (error) throw InputError(error.message());
    std::ifstream stream(file, std::ios::binary);
    if (!stream) throw InputError("it cannot be read");
    check_whole(stream, size);
    check_stamps(stream);
    // With RTLD_NOW a missing symbol is an error here, not a crash in the middle of the run.
    if (dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL) == nullptr) throw InputError(dlerror());
    check_declarations();
  } catch (const InputError& error) {
    throw InputError("cannot load the plug-in " + quoted_text(file.string()) + ": " + error.what());
  }
  loaded.insert(file);
}

}  // namespace binodal
