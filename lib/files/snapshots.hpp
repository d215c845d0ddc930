// The snapshots of a run, and fields.xdmf, which lists them.
#pragma once

#include <binodal/clock.hpp>
#include <binodal/data_file.hpp>
#include <map>
#include <set>

namespace binodal {

std::filesystem::path snapshot_path(const std::filesystem::path& root, std::int64_t step);
/// The steps of the snapshots in a run's directory. Does not communicate.
std::set<std::int64_t> snapshot_steps(const std::filesystem::path& root);

/// What a snapshot holds.
struct SnapshotContent {
  std::set<std::string> datasets;
  Precision precision;
};

/// Every call is collective.
class Snapshots {
 public:
  /// Takes over the snapshots up to `last_step` and removes any later ones.
  Snapshots(std::filesystem::path root, const Grid& grid, SnapshotContent content,
            std::int64_t last_step);

  [[nodiscard]] bool has(std::int64_t step) const;
  void write(const Clock& clock, const FieldArrays<const double>& fields);
  /// Brings fields.xdmf up to date; write() lets it lag once it is large.
  void list();

 private:
  void take_over(std::int64_t step);
  void enter(std::int64_t step, double time, const std::map<std::string, Precision>& datasets);

  std::filesystem::path root_;
  const Grid& grid_;
  SnapshotContent content_;
  // On rank 0:
  std::map<std::int64_t, std::string> entries_;  ///< of fields.xdmf, by step
  std::size_t unlisted_ = 0;
};

}  // namespace binodal
