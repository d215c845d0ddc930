// MPI and PETSc, started and stopped.
#pragma once

#include <binodal/settings.hpp>
#include <exception>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace binodal {

/// A program makes one, on every rank, before anything else of the library, and keeps it to the
/// end. If the program has started MPI or PETSc itself, it also stops them itself.
class Session {
 public:
  /// The arguments, without the program's name, may hold settings and PETSc's options.
  /// If PETSc rejects them, it says why and exits.
  explicit Session(const std::vector<std::string>& arguments = {});
  /// The arguments of main().
  Session(int count, const char* const* arguments);
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  /// A case file, changed by PETSc's options and then by the arguments. Collective.
  [[nodiscard]] Settings read_case(const std::filesystem::path& case_file) const;

  /// Prints an error, once for all ranks, and returns the exit status that goes with it. If some
  /// ranks do not call it within a few seconds, it aborts them all with that status.
  [[nodiscard]] int report(const std::exception& error) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace binodal
