#include "files/directory.hpp"

#include <fcntl.h>

#include <algorithm>
#include <binodal/error.hpp>
#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "files/layout.hpp"
#include "files/snapshots.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;
using Use = RunDirectory::Use;

// The checkpoints come first, so that a half-removed run cannot be resumed; the settings come last,
// so that it is still known for a run.
constexpr std::array kOwnFiles = {layout::kPreviousCheckpoint,
                                  layout::kCheckpoint,
                                  layout::kDamagedCheckpoint,
                                  layout::kNextCheckpoint,
                                  layout::kXdmf,
                                  layout::kFluid,
                                  layout::kChanges,
                                  layout::kMemberTable,
                                  layout::kStatus,
                                  layout::kSettings};

std::vector<fs::path> entries_of(const fs::path& directory) {
  if (!fs::is_directory(directory)) return {};
  return {fs::directory_iterator(directory), fs::directory_iterator()};
}

/// The members of an ensemble, the points of a sweep, or the reactive paths of a rate.
std::vector<fs::path> parts_of(const fs::path& root) {
  std::vector<fs::path> parts;
  for (const auto& [folder, prefix] :
       {std::pair(layout::kMembers, "seed_"), std::pair(layout::kPoints, "point_"),
        std::pair(layout::kPaths, "path_")}) {
    for (const fs::path& entry : entries_of(root / folder)) {
      const bool is_part = entry.filename().string().starts_with(prefix) && fs::is_directory(entry);
      if (is_part) parts.push_back(entry);
    }
  }
  return parts;
}

bool holds_run(const fs::path& root) {
  const auto exists = [&](const char* name) { return fs::exists(root / name); };
  return std::ranges::any_of(kOwnFiles, exists) || exists("history.csv") ||
         exists(layout::kMembers) || !snapshot_steps(root).empty() ||
         std::ranges::any_of(parts_of(root), holds_run);
}

void remove_if_empty(const fs::path& directory) {
  if (fs::is_directory(directory) && fs::is_empty(directory)) fs::remove(directory);
}

void remove_partial_files(const fs::path& root) {
  for (const fs::path& directory : {root, root / layout::kFields}) {
    for (const fs::path& entry : entries_of(directory)) {
      const std::string name = entry.filename().string();
      if (name.starts_with('.') && name.find(".partial") != std::string::npos) fs::remove(entry);
    }
  }
}

[[noreturn]] void refuse_busy(const fs::path& root) {
  throw InputError("another run is using the directory " + root.string());
}

void refuse_if_busy(const fs::path& root) {
  const fs::path lock = root / layout::kLock;
  if (fs::exists(lock) && !Descriptor(lock, O_RDWR).try_lock()) refuse_busy(root);
}

void refuse_busy_parts(const fs::path& root) {
  for (const fs::path& part : parts_of(root)) {
    refuse_if_busy(part);
    refuse_busy_parts(part);
  }
}

void remove_files_of_run(const fs::path& root) {
  fs::remove(root / ".request.json");  // by which Python would take the next run for this one
  for (const char* name : kOwnFiles) fs::remove(root / name);
  for (const std::string& name : measurement_files(root)) fs::remove(root / name);
  fs::remove(root / layout::kInventory);
  for (const auto step : snapshot_steps(root)) fs::remove(snapshot_path(root, step));
  remove_partial_files(root);
  remove_if_empty(root / layout::kFields);
}

void remove_run(const fs::path& root) {
  refuse_busy_parts(root);
  for (const fs::path& part : parts_of(root)) {
    remove_run(part);
    fs::remove(part / layout::kLock);
    remove_if_empty(part);
  }
  if (fs::exists(root / layout::kSplitting / layout::kStates)) {
    fs::remove_all(root / layout::kSplitting);
  }
  remove_files_of_run(root);
  remove_if_empty(root / layout::kPaths);
  remove_if_empty(root / layout::kMembers);
  remove_if_empty(root / layout::kPoints);
  remove_if_empty(root / layout::kStatistics);
}

void refuse_earlier_run(const fs::path& root) {
  if (!holds_run(root)) return;
  throw InputError(root.string() +
                   " holds an earlier run: continue it with `binodal resume`, choose another "
                   "output.directory, or replace it with --overwrite");
}

/// Whatever the system refuses here, the directory was a bad choice.
void blaming_input(const fs::path& root, const std::function<void()>& work) {
  const std::string start = "cannot use the output directory " + root.string() + ": ";
  try {
    work();
  } catch (const InputError&) {
    throw;
  } catch (const fs::filesystem_error& error) {
    throw InputError(start + error.code().message());
  } catch (const Error& error) {
    throw InputError(start + error.what());
  }
}

}  // namespace

fs::path existing_part(const fs::path& path) {
  fs::path part = fs::absolute(path);
  while (!fs::exists(part)) part = part.parent_path();
  return part;
}

std::set<std::string> measurement_files(const fs::path& root) {
  std::set<std::string> names;
  std::ifstream inventory(root / layout::kInventory);
  for (std::string name; std::getline(inventory, name);) {
    const bool inside = fs::path(name).is_relative() && name.find("..") == std::string::npos;
    if (inside && fs::is_regular_file(root / name)) names.insert(name);
  }
  return names;
}

void RunDirectory::check(const fs::path& root, Use use, MPI_Comm comm) {
  on_first_rank(comm, [&] {
    blaming_input(root, [&] {
      const fs::path part = existing_part(root);
      if (!fs::is_directory(part)) throw Error(part.string() + " is not a directory");
      // Permissions do not tell: a file system may be read-only, or refuse even root.
      std::string trial = part / ".binodal-XXXXXX";
      if (::mkdtemp(trial.data()) == nullptr) {
        const std::string reason = std::generic_category().message(errno);
        throw Error(part.string() + " is not writable: " + reason);
      }
      fs::remove(trial);
      if (use != Use::kResume) refuse_if_busy(root);
      if (use == Use::kNew) refuse_earlier_run(root);
    });
  });
}

RunDirectory::RunDirectory(fs::path root, Use use, MPI_Comm comm)
    : root_(std::move(root)), comm_(comm) {
  on_first_rank(comm_, [&] {
    blaming_input(root_, [&] {
      fs::create_directories(root_);
      lock_.emplace(root_ / layout::kLock, O_RDWR | O_CREAT);
      // The ranks of a killed mpiexec outlive it by about a second.
      for (int waits = use == Use::kResume ? 30 : 0; !lock_->try_lock(); --waits) {
        if (waits == 0) refuse_busy(root_);
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
      }
      if (use == Use::kNew) refuse_earlier_run(root_);
      if (use == Use::kOverwrite) remove_run(root_);
      remove_partial_files(root_);
      inventory_ = measurement_files(root_);
    });
  });
}

fs::path RunDirectory::path(const std::string& file_name) const {
  // A failure here costs only a stale file after --overwrite, and the caller's write reports it.
  if (lock_ && inventory_.insert(file_name).second) {
    std::ofstream(root_ / layout::kInventory, std::ios::app) << file_name << '\n';
  }
  return root_ / file_name;
}

CsvSeries& RunDirectory::series(const std::string& name, const std::vector<std::string>& columns) {
  if (series_.contains(name)) throw Error("two measurements write " + name + ".csv");
  // A series that the checkpoint does not know starts with the sample at the checkpoint's step.
  const auto saved = saved_last_steps_.find(name);
  const std::int64_t last = saved != saved_last_steps_.end() ? saved->second : resumed_step_ - 1;
  collectively(comm_, [&] {
    series_[name] =
        std::make_unique<CsvSeries>(path(name + ".csv"), columns, last, lock_.has_value());
  });
  return *series_[name];
}

void RunDirectory::flush() {
  on_first_rank(comm_, [&] {
    for (const auto& [name, series] : series_) series->flush();
  });
}

void RunDirectory::save(const DataGroup& state) {
  on_first_rank(comm_, [&] {
    for (const auto& [name, series] : series_) series->sync();
  });
  for (const auto& [name, series] : series_) state.write(name, std::array{series->last_step()});
}

void RunDirectory::restore(const DataGroup& state, std::int64_t step) {
  for (const std::string& name : state.datasets()) {
    saved_last_steps_[name] = state.read_integers(name).at(0);
  }
  resumed_step_ = step;
}

}  // namespace binodal
