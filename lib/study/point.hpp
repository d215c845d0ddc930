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
  /// Null unless it is an ensemble.
  [[nodiscard]] const EnsemblePlan* plan() const {
    return ensemble_ ? &ensemble_->plan() : nullptr;
  }

  [[nodiscard]] Count jobs() const { return ensemble_ ? ensemble_->plan().members : 1; }
  [[nodiscard]] Dispatcher::Job job(Count index) const;

  /// Throws what its jobs would refuse, and returns what they would warn of. Writes no file.
  std::vector<std::string> try_out(MPI_Comm team, double memory);
  void open(MPI_Comm team) const;
  void conclude(bool has_work_left, MPI_Comm team);

 private:
  [[nodiscard]] std::string name() const { return "point " + std::to_string(number_); }
  /// Names the point in the message of an error of `work`.
  void taking_blame(const std::function<void()>& work) const;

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
