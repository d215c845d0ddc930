#include "study/series_average.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>

#include "base/text.hpp"
#include "files/csv.hpp"
#include "study/averages.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;

enum Column { kStep, kTime };
using Row = std::vector<double>;
/// The moments of each column, for each row of the result.
using Averages = std::vector<std::vector<Moments>>;

struct Series {
  std::vector<std::string> columns;
  std::vector<Row> rows;
};

/// None unless it has a step and a time, and one row a step.
std::optional<Series> read_series(const fs::path& path) {
  Series series;
  std::ifstream lines(path);
  std::string line;
  std::getline(lines, line);
  series.columns = csv_fields(line);
  if (line.empty()) return series;
  if (!(line + ',').starts_with("step,time,")) return std::nullopt;
  for (double last_step = -1; std::getline(lines, line) && !lines.eof();) {
    Row& row = series.rows.emplace_back();
    for (const std::string& field : csv_fields(line)) row.push_back(number_in(field).value_or(NAN));
    if (!(row[kStep] > last_step) || row.size() != series.columns.size()) return std::nullopt;
    last_step = row[kStep];
  }
  return series;
}

std::vector<Row> rows_of(const SeriesFile& file) {
  return read_series(file.path).value_or(Series{}).rows;
}

/// Empty unless all files are series with the same columns.
std::vector<std::string> common_columns(const std::vector<SeriesFile>& files) {
  std::vector<std::string> columns;
  for (const SeriesFile& file : files) {
    const std::optional<Series> series = read_series(file.path);
    if (!series) return {};
    if (series->columns.size() <= kTime) continue;  // an empty file
    if (columns.empty()) columns = series->columns;
    if (series->columns != columns) return {};
  }
  return columns;
}

void add(const Row& row, std::vector<Moments>& moments) {
  moments.resize(row.size());
  for (std::size_t i = 0; i < row.size(); ++i) moments[i].add(row[i]);
}

/// Times that differ by less are one: a run ends within 1e-6 of a step of time.end.
double slack_at(const Row& row) { return row[kTime] * (1e-5 / std::max(row[kStep], 1.0) + 1e-14); }

/// Leaves out a step that some runs have passed without a row, such as that of another's event.
/// None if the runs reach a step at different times, as when a resume has changed time.dt.
std::optional<Averages> by_step(const std::vector<SeriesFile>& files) {
  std::map<double, std::vector<Moments>> steps;
  std::vector<std::pair<double, double>> spans;  // of each file's steps
  for (const SeriesFile& file : files) {
    const std::vector<Row> rows = rows_of(file);
    if (!rows.empty()) spans.emplace_back(rows.front()[kStep], rows.back()[kStep]);
    for (const Row& row : rows) {
      std::vector<Moments>& moments = steps[row[kStep]];
      add(row, moments);
      if (std::abs(row[kTime] - moments[kTime].mean) > slack_at(row)) return std::nullopt;
    }
  }
  Averages averages;
  for (auto& [step, moments] : steps) {
    double running = 0;
    for (const auto& [first, last] : spans) running += first <= step && step <= last ? 1 : 0;
    if (moments[kStep].count == running) averages.push_back(std::move(moments));
  }
  return averages;
}

/// The times of the finished run whose rows end first, as far as all finished runs have them. If
/// none has finished, those of the run that got furthest.
std::vector<double> common_times(const std::vector<SeriesFile>& files) {
  std::vector<Row> chosen;
  std::pair<bool, double> best = {false, -1};
  double start = 0;
  for (const SeriesFile& file : files) {
    std::vector<Row> rows = rows_of(file);
    if (rows.empty()) continue;
    if (file.finished) start = std::max(start, rows.front()[kTime] - slack_at(rows.front()));
    const std::pair merit = {file.finished, (file.finished ? -1 : 1) * rows.back()[kTime]};
    if (merit <= best) continue;
    best = merit;
    chosen = std::move(rows);
  }
  std::vector<double> times;
  for (const Row& row : chosen) {
    if (row[kTime] >= start) times.push_back(row[kTime]);
  }
  return times;
}

/// Linear between two rows, or the nearer value if one is undefined; none outside them all.
std::optional<Row> row_at(const std::vector<Row>& rows, double time) {
  const auto after = std::ranges::partition_point(
      rows, [&](const Row& row) { return row[kTime] + slack_at(row) < time; });
  if (after == rows.end()) return std::nullopt;
  Row row = *after;
  if (row[kTime] - slack_at(row) > time) {
    if (after == rows.begin()) return std::nullopt;
    const Row& before = after[-1];
    const double fraction = (time - before[kTime]) / (row[kTime] - before[kTime]);
    for (std::size_t i = 0; i < row.size(); ++i) {
      const double between = before[i] + fraction * (row[i] - before[i]);
      const double nearer = fraction < 0.5 ? before[i] : row[i];
      row[i] = std::isnan(between) ? nearer : between;
    }
  }
  row[kTime] = time;
  return row;
}

Averages by_time(const std::vector<SeriesFile>& files) {
  const std::vector<double> times = common_times(files);
  Averages averages(times.size());
  for (const SeriesFile& file : files) {
    const std::vector<Row> rows = rows_of(file);
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (const std::optional<Row> row = row_at(rows, times[i])) add(*row, averages[i]);
    }
  }
  return averages;
}

}  // namespace

void average_series(const std::vector<SeriesFile>& files, bool fixed_step, const fs::path& result) {
  const std::vector<std::string> columns = common_columns(files);
  if (columns.empty()) return;
  std::optional<Averages> averages = fixed_step ? by_step(files) : std::nullopt;
  if (!averages) averages = by_time(files);

  std::vector<std::string> header = {"step", "members"};
  for (std::size_t i = kTime; i < columns.size(); ++i) {
    header.insert(header.end(), {columns[i] + "_mean", columns[i] + "_std"});
  }
  std::string text = csv_line(header);
  for (const std::vector<Moments>& row : *averages) {
    std::vector<std::string> fields = {std::to_string(std::llround(row[kStep].mean)),
                                       std::to_string(std::llround(row[kStep].count))};
    for (std::size_t i = kTime; i < row.size(); ++i) {
      fields.insert(fields.end(), {exact(row[i].mean), exact(row[i].spread())});
    }
    text += csv_line(fields);
  }
  replace_file(result, text);
}

}  // namespace binodal
