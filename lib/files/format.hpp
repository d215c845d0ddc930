// The refusal of files from a later release.
#pragma once

#include <binodal/data_file.hpp>
#include <binodal/error.hpp>

namespace binodal {

class NewerFormatError : public InputError {
 public:
  using InputError::InputError;
};

inline void refuse_newer_format(const std::filesystem::path& path, std::int64_t format_version) {
  if (format_version <= kFormatVersion) return;
  throw NewerFormatError(path.string() + " has format version " + std::to_string(format_version) +
                         ", and this Binodal reads only up to version " +
                         std::to_string(kFormatVersion) + ": use a newer release");
}

}  // namespace binodal
