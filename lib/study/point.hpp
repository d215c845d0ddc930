// One point of a sweep: a run, an ensemble, or the task of another command.
#pragma once

#include <set>

#include "settings/sweep_axes.hpp"
#include "study/ensemble.hpp"

namespace binodal {

/// The calls that take a team are collective over it, and come in this order on the same ranks.
class Point {
 public:
  /// `settings` are the point's alone, and `saved` is its settings.ini if it has begun.
  Point(Count number, std::string title, SweptValues place, Settings settings, std::string saved);

  [[nodiscard]] Count number() const { return number_; }
  /// "point 3 (initial.density = 0.4)"
  [[nodiscard]] const std::string& title() const { return title_; }
  [[nodiscard]] const SweptValues& place() const { return place_; }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  /// Whether no earlier launch has begun it.
  [[nodiscard]] bool is_new() const { return saved_.empty(); }
  /// Null unless it is an ensemble.
  [[nodiscard]] const EnsemblePlan* plan() const {
    return ensemble_ ? &ensemble_->plan() : nullptr;
  }

  [[nodiscard]] Count jobs() const { return ensemble_ ? ensemble_->plan().members : 1; }
  [[nodiscard]] Dispatcher::Job job(Count index) const;

  /// Throws what its jobs would refuse. Writes no file.
  DryRun dry_run(MPI_Comm team, double memory);
  /// If it is an ensemble that an earlier launch has begun: gives its files the new settings.
  void reopen(MPI_Comm team) const;
  /// If it is a new ensemble: writes its files. Any team calls this before it runs a member.
  void begin(MPI_Comm team, double memory);
  /// If it is an ensemble that has begun: writes its statistics.
  void conclude(const std::function<bool()>& has_work_left, MPI_Comm team);

 private:
  [[nodiscard]] std::string name() const { return "point " + std::to_string(number_); }
  /// Names the point in the message of an error of `work`.
  void naming_point_in_errors(const std::function<void()>& work) const;

  Count number_;
  std::string title_;
  SweptValues place_;
  Settings settings_;
  std::string saved_;
  std::optional<Ensemble> ensemble_;
};

/// The settings of the physics that resumes have changed in a directory. Not collective.
std::set<std::string> physics_changed_in(const std::filesystem::path& directory);

/// All points of a sweep, by number. In the directory of one that `resumes`, those that have begun
/// keep theirs. Collective.
std::vector<Point> points_in(const Settings& sweep, bool resumes, Console& console, MPI_Comm world);

}  // namespace binodal
