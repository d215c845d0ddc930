// CSV files: their fields, and time series that grow as a run goes on.
#pragma once

#include <binodal/observer.hpp>
#include <optional>
#include <string_view>

#include "files/disk.hpp"

namespace binodal {

/// A line with its line feed. Fields are quoted where they must be to stay text.
std::string csv_line(const std::vector<std::string>& fields);
/// The fields of a line without its line feed.
std::vector<std::string> csv_fields(std::string_view line);
/// A number as exact() writes it, NaN and infinity included.
std::optional<double> number_in(std::string_view text);

/// Holds its rows in memory until flush(). Nothing here communicates.
class CsvSeries : public TimeSeries {
 public:
  static constexpr std::int64_t kNoRow = -1;

  /// Of an existing file, it keeps the rows up to `last_step`; a file with other columns is
  /// renamed. Only the rank that `writes` touches the disk.
  CsvSeries(const std::filesystem::path& path, std::vector<std::string> columns,
            std::int64_t last_step, bool writes);

  void append(const Clock& clock, std::span<const double> values) override;
  void flush();
  /// Also waits for the disk.
  void sync();
  /// The step of the last row, on the rank that writes.
  [[nodiscard]] std::int64_t last_step() const { return last_step_; }

 private:
  std::optional<Descriptor> file_;
  std::string pending_;
  std::int64_t last_step_ = kNoRow;
};

}  // namespace binodal
