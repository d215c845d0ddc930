#include <unistd.h>

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/session.hpp>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <optional>

#include "base/float_traps.hpp"
#include "base/launcher.hpp"
#include "base/petsc.hpp"
#include "base/roll_call.hpp"
#include "base/timed.hpp"
#include "settings/arguments.hpp"
#include "settings/petsc_files.hpp"
#include "settings/sources.hpp"

namespace binodal {
namespace {

void print(const std::exception& error) {
  const bool is_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  std::fflush(stdout);
  std::fprintf(stderr, "binodal: error: %s\n", is_memory ? "out of memory" : error.what());
}

/// Without a launcher, Open MPI 4 would start a daemon that only MPI_Comm_spawn needs. Processes
/// that go without it share one scratch directory, and remove it under each other, unless told.
void prepare_lone_start() {
  if (has_launcher()) return;
  std::error_code error;
  const auto scratch = std::filesystem::temp_directory_path(error) /
                       ("binodal." + std::to_string(getuid()) + "." + std::to_string(getpid()));
  if (error) return;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_top_session_dir", scratch.c_str(), 0);
}

/// Those of PETSC_OPTIONS, and then the command line's.
std::vector<Option> with_environment(const std::vector<Option>& options) {
  const char* line = std::getenv("PETSC_OPTIONS");
  std::vector<Option> all = split_argument_line(line != nullptr ? line : "").options;
  all.insert(all.end(), options.begin(), options.end());
  return all;
}

/// PETSc lets the later of two options win, so its files go first, for the command line to beat.
std::vector<std::string> petsc_arguments(std::vector<Option> options) {
  std::stable_partition(options.begin(), options.end(), names_options_file);
  std::vector<std::string> words = {"binodal", "-no_signal_handler"};
  for (const Option& option : options) {
    if (!option.petsc_style || setting_of(option) != nullptr) continue;
    words.push_back(option.spelling());
    if (!option.words.empty()) words.push_back(option.words.front());
  }
  return words;
}

}  // namespace

struct Session::Parts {
  std::vector<Option> options;
  bool owns_mpi = false;
  bool owns_petsc = false;
  bool has_failed = false;
  int rank = 0;
  std::optional<RollCall> roll_call;
  std::vector<std::string> petsc_words;  // PETSc keeps pointers to these
  std::vector<char*> petsc_pointers;

  void start_mpi() {
    int started = 0;
    check_mpi(MPI_Initialized(&started));
    if (started == 0) {
      prepare_lone_start();
      int provided = 0;
      check_mpi(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided));
      owns_mpi = true;
      check_mpi(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
    }
    check_mpi(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
    roll_call.emplace(MPI_COMM_WORLD);
  }

  void start_petsc() {
    if (PetscInitializeCalled == PETSC_TRUE) return;
    collectively(MPI_COMM_WORLD, [&] {
      if (rank == 0) check_starting_files(with_environment(options));
    });
    petsc_words = petsc_arguments(options);
    for (std::string& word : petsc_words) petsc_pointers.push_back(word.data());
    petsc_pointers.push_back(nullptr);
    auto count = static_cast<int>(petsc_words.size());
    char** pointers = petsc_pointers.data();
    check_petsc(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
    try {
      check_petsc(PetscInitialize(&count, &pointers, nullptr, nullptr));
    } catch (const Error& error) {
      // Only its options can keep it from starting.
      const std::string message = error.what();
      const bool has_spaces = message.find("extra token") != std::string::npos;
      throw InputError(message + (has_spaces ? ". Put a value with spaces in double quotes" : ""));
    }
    owns_petsc = true;
    FloatTraps::set_up();
  }

  /// A log that cannot be written must not hide an earlier error, nor fail a finished command.
  void stop_petsc() const {
    for (const std::string& reason : drop_unwritable_final_outputs(PETSC_COMM_WORLD)) {
      if (rank == 0 && !has_failed) std::fprintf(stderr, "binodal: warning: %s\n", reason.c_str());
    }
    check_petsc(PetscFinalize());
  }

  ~Parts() {
    try {
      if (owns_petsc) stop_petsc();
      roll_call.reset();
      if (owns_mpi) check_mpi(MPI_Finalize());
    } catch (const Error& error) {
      print(error);
      MPI_Abort(MPI_COMM_WORLD, error.exit_status());
    }
  }
};

Session::Session(const std::vector<std::string>& arguments) : parts_(std::make_unique<Parts>()) {
  parts_->start_mpi();
  try {
    parts_->options = split_arguments(arguments).options;
    parts_->start_petsc();
    Timed::set_up();
  } catch (const Error& error) {
    // The caller has no session yet through which to report this.
    const int status = report(error);
    parts_.reset();
    std::exit(status);
  }
}

Session::Session(int count, const char* const* arguments)
    : Session(std::vector<std::string>(arguments + std::min(count, 1), arguments + count)) {}

Session::~Session() = default;

Settings Session::read_case(const std::filesystem::path& case_file) const {
  return gather_settings(case_file, parts_->options);
}

int Session::report(const std::exception& error) const {
  const auto* ours = dynamic_cast<const Error*>(&error);
  const int status = ours != nullptr ? ours->exit_status() : 1;
  parts_->has_failed = true;
  const std::optional<RollCall>& roll_call = parts_->roll_call;
  const bool agreed = roll_call && roll_call->all_answer();
  if (!agreed || parts_->rank == 0) print(error);
  // mpiexec ends all ranks when one exits with an error, so none may leave before the message.
  if (!agreed || MPI_Barrier(roll_call->comm()) != MPI_SUCCESS) MPI_Abort(MPI_COMM_WORLD, status);
  return status;
}

}  // namespace binodal
