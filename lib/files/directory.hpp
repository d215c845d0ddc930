// The directory of a run or an ensemble, held by one launch at a time.
#pragma once

#include <binodal/observer.hpp>
#include <map>
#include <memory>
#include <set>

#include "files/csv.hpp"

namespace binodal {

/// Every call is collective, except path().
class RunDirectory : public Output {
 public:
  enum class Use {
    kNew,        ///< refuse an earlier run
    kOverwrite,  ///< remove an earlier run's files, and no others
    kResume,
  };

  /// Throws InputError if the directory cannot be used so. Changes nothing.
  static void check(const std::filesystem::path& root, Use use, MPI_Comm comm);
  /// Creates the directory if need be, and locks it.
  RunDirectory(std::filesystem::path root, Use use, MPI_Comm comm);

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }
  [[nodiscard]] std::filesystem::path path(const std::string& file_name) const override;
  CsvSeries& series(const std::string& name, const std::vector<std::string>& columns) override;

  /// Writes out the rows of all series.
  void flush();
  /// Waits until the disk has every row, and records how far each series goes.
  void save(const DataGroup& state);
  /// Makes series() keep the rows that `state`, saved at `step`, knows of.
  void restore(const DataGroup& state, std::int64_t step);

 private:
  std::filesystem::path root_;
  MPI_Comm comm_;
  std::optional<Descriptor> lock_;
  mutable std::set<std::string> inventory_;
  std::map<std::string, std::unique_ptr<CsvSeries>> series_;
  std::map<std::string, std::int64_t> saved_last_steps_;
  std::int64_t resumed_step_ = 0;
};

/// The files that a run's measurements have written, history.csv included. Does not communicate.
std::set<std::string> measurement_files(const std::filesystem::path& root);
/// `path`, or the nearest directory above it that exists.
std::filesystem::path existing_part(const std::filesystem::path& path);

}  // namespace binodal
