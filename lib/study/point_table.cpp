#include "study/point_table.hpp"

#include <algorithm>
#include <fstream>

#include "base/text.hpp"
#include "files/directory.hpp"
#include "run/run_settings.hpp"
#include "settings/characters.hpp"
#include "study/averages.hpp"
#include "study/status_tally.hpp"
#include "study/task.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;
using Figures = std::map<std::string, double>;

/// Empty for a file that has several rows a step. A line that a kill has cut short is no row.
Figures last_row(const fs::path& path) {
  std::ifstream file(path);
  std::string header;
  std::getline(file, header);
  std::string last;
  for (std::string line; std::getline(file, line) && !file.eof(); last = line) {
    if (header.starts_with("step,") && last.starts_with(line.substr(0, line.find(',') + 1))) {
      return {};
    }
  }
  const std::vector<std::string> names = csv_fields(header);
  const std::vector<std::string> cells = csv_fields(last);
  Figures row;
  for (std::size_t i = 0; i < names.size() && names.size() == cells.size(); ++i) {
    if (const auto value = number_in(cells[i])) row[names[i]] = *value;
  }
  return row;
}

/// A run's results, where it stands, and the end of each of its time series.
Figures figures_of_run(const fs::path& directory, const Status& status) {
  Figures figures = status.results;
  figures["step"] = static_cast<double>(status.step);
  figures["time"] = status.time;
  for (const std::string& file : measurement_files(directory)) {
    if (!file.ends_with(".csv") || file.ends_with("_objects.csv")) continue;
    for (const auto& [column, value] : last_row(directory / file)) {
      if (column == "step" || column == "time") continue;
      figures.emplace(fs::path(file).stem().string() + '.' + column, value);
    }
  }
  return figures;
}

Figures figures_of_ensemble(const EnsemblePlan& plan) {
  std::map<std::string, Moments> moments;
  Figures figures = {{"members", 0}};
  for (const auto& [seed, member] : plan.read_members()) {
    if (member.state == RunState::kFailed) continue;
    ++figures["members"];
    for (const auto& [name, value] : figures_of_run(plan.directory_of(seed), member)) {
      if (!std::isnan(value)) moments[name].add(value);
    }
  }
  for (const auto& [name, each] : moments) {
    figures[name] = each.mean;
    figures[name + "_error"] = each.spread() / std::sqrt(each.count);
  }
  Figures rate = last_row(plan.root / layout::kStatistics / "rate.csv");
  for (const auto& [name, value] : rate) {
    if (name.starts_with("rate") || name == "events") figures[name] = value;
  }
  if (!rate.empty()) figures["exposure"] = rate["volume"] * rate["total_time"];
  return figures;
}

Figures figures_of(const Point& point, const std::optional<Status>& status) {
  if (!status) return {};
  if (point.plan() != nullptr) return figures_of_ensemble(*point.plan());
  if (status->state == RunState::kFailed) return {};
  if (point.settings()[kCommand] != "run") return status->results;
  return figures_of_run(point.settings()[run_settings::kDirectory], *status);
}

struct PointRow {
  const Point* point;
  std::optional<Status> status;
  Figures figures;

  [[nodiscard]] std::string state() const { return status ? state_name(status->state) : kWaiting; }
};

/// The figures of the point as a whole come before those of its measurements.
std::vector<std::string> figure_names(const std::vector<PointRow>& rows) {
  std::set<std::string> all;
  for (const PointRow& row : rows) {
    for (const auto& [name, value] : row.figures) all.insert(name);
  }
  std::vector<std::string> names(all.begin(), all.end());
  std::stable_partition(names.begin(), names.end(), [](const std::string& name) {
    return name.find('.') == std::string::npos;
  });
  return names;
}

std::string table_of(const std::vector<PointRow>& rows, const std::vector<std::string>& swept) {
  const std::vector<std::string> figures = figure_names(rows);
  std::vector<std::string> header = {"point", "state"};
  header.insert(header.end(), swept.begin(), swept.end());
  for (const std::string& name : figures) {
    header.push_back(std::ranges::count(header, name) > 0 ? name + "_result" : name);
  }
  std::string text = csv_line(header);
  for (const PointRow& row : rows) {
    std::vector<std::string> cells = {std::to_string(row.point->number()), row.state()};
    for (const std::string& value : row.point->place()) cells.push_back(unquoted(value));
    for (const std::string& name : figures) {
      cells.push_back(row.figures.contains(name) ? exact(row.figures.at(name)) : "nan");
    }
    text += csv_line(cells);
  }
  return text;
}

}  // namespace

PointTable::PointTable(const std::vector<Point>& points, const std::vector<std::string>& names,
                       const std::set<Count>& unfinished) {
  std::vector<PointRow> rows;
  StatusTally tally(std::ssize(points), "at", "points");
  for (const Point& point : points) {
    std::optional<Status> own = read_status(point.settings()[run_settings::kDirectory]);
    if (own && is_complete(own->state) && unfinished.contains(point.number())) {
      own->state = RunState::kInterrupted;
    }
    if (own) tally.add(*own, point.title());
    rows.push_back({&point, own, figures_of(point, own)});
  }
  text = table_of(rows, names);
  status = tally.whole();
}

}  // namespace binodal
