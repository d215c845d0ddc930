#include "study/point.hpp"

#include <algorithm>
#include <sstream>

#include "base/excerpt.hpp"
#include "base/text.hpp"
#include "files/csv.hpp"
#include "files/disk.hpp"
#include "grid/grid_settings.hpp"
#include "run/resumption.hpp"
#include "run/run_settings.hpp"
#include "settings/editor.hpp"
#include "study/task.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;
using namespace run_settings;

/// A task settles these for good at its start if they are not given, and a barrier its layout even
/// if it is.
void keep_settled(const std::string& saved, Settings& settings) {
  const Settings before = parse_saved(saved);
  if (settings[kCommand] == "barrier") settings.assign("grid.layout", "default");
  for (const char* name : {"grid.layout", "fluid.name"}) {
    if (before.is_given(name) && !settings.is_given(name)) {
      settings.assign(name, SettingsEditor::stated_value(before, name));
    }
  }
}

/// The text of the settings of each point that has begun, by its number.
std::map<Count, std::string> begun_points(const fs::path& root, MPI_Comm world) {
  std::istringstream numbers(from_first_rank(world, [&] {
    std::string found;
    for (const Count number : numbered_entries(root / layout::kPoints, layout::point)) {
      if (has_begun(root / layout::kPoints / layout::point(number))) {
        found += std::to_string(number) + ' ';
      }
    }
    return found;
  }));
  std::map<Count, std::string> begun;
  for (Count number = 0; numbers >> number;) {
    begun[number] = saved_settings(root / layout::kPoints / layout::point(number), world);
  }
  return begun;
}

std::string title_of(Count number, const std::vector<std::string>& names, SweptValues place) {
  for (std::size_t i = 0; i < names.size(); ++i) place[i] = names[i] + " = " + excerpt(place[i]);
  return "point " + std::to_string(number) + " (" + joined(place, ", ") + ")";
}

/// A point is listed under its present values, and a resume may have set those after it had run.
void refuse_relabelling(const std::vector<Point>& points, const std::vector<std::string>& names,
                        const fs::path& root) {
  const std::set<std::string> given = physics_changed_in(root);
  for (const Point& point : points) {
    const std::set<std::string> changed = physics_changed_in(point.settings()[kDirectory]);
    for (std::size_t i = 0; i < names.size(); ++i) {
      const bool only_follows = point.place()[i] == "default" && !given.contains(names[i]);
      if (!changed.contains(names[i]) || only_follows) continue;
      throw InputError(point.title() + " has run with another " + names[i] +
                       ", which a resume has changed, so the table cannot list it under one value. "
                       "Start another sweep");
    }
  }
}

/// Ensembles that differ only in their first seed count as independent samples.
void refuse_shared_members(const std::vector<Point>& points,
                           const std::vector<std::string>& names) {
  const auto axis = std::ranges::find(names, "noise.seed") - names.begin();
  if (axis == std::ssize(names)) return;
  std::map<SweptValues, std::map<Count, const Point*>> alike;
  for (const Point& point : points) {
    if (point.plan() == nullptr) continue;
    SweptValues others = point.place();
    others.erase(others.begin() + axis);
    alike[others][point.plan()->first_seed] = &point;
  }
  for (const auto& [others, by_seed] : alike) {
    const Point* before = nullptr;
    for (const auto& [seed, point] : by_seed) {
      if (before != nullptr && seed - before->plan()->first_seed < before->jobs()) {
        throw InputError(before->title() + " and " + point->title() + " would both run the seed " +
                         std::to_string(seed) + ". Keep the values of noise.seed at least " +
                         std::to_string(before->jobs()) + " apart, which is ensemble.members");
      }
      before = point;
    }
  }
}

}  // namespace

std::set<std::string> physics_changed_in(const fs::path& directory) {
  const fs::path path = directory / layout::kChanges;
  std::istringstream lines(fs::exists(path) ? read_file(path) : "");
  std::set<std::string> names;
  std::string line;
  std::getline(lines, line);  // step, time, setting, old, new
  while (std::getline(lines, line)) {
    const std::vector<std::string> cells = csv_fields(line);
    const Declared* declared = cells.size() > 2 ? find_setting(cells[2]) : nullptr;
    if (declared != nullptr && !declared->passive) names.insert(cells[2]);
  }
  return names;
}

Point::Point(Count number, std::string title, SweptValues place, Settings settings,
             std::string saved)
    : number_(number),
      title_(std::move(title)),
      place_(std::move(place)),
      settings_(std::move(settings)),
      saved_(std::move(saved)) {
  naming_point_in_errors([&] {
    if (!saved_.empty()) keep_settled(saved_, settings_);
    if (settings_[kCommand] == "run" && settings_[kMembers] > 0) {
      ensemble_.emplace(settings_, saved_);
    } else if (settings_[kCommand] != "rate") {  // which forms teams of its own
      settings_.assign(kMemberRanks.name(), "default");
    }
  });
}

void Point::naming_point_in_errors(const std::function<void()>& work) const {
  try {
    work();
  } catch (const GridTooLarge& error) {
    throw GridTooLarge(title_ + ": " + error.what());
  } catch (const InputError& error) {
    throw InputError(title_ + ": " + error.what());
  } catch (const UnphysicalError& error) {
    throw UnphysicalError(title_ + ": " + error.what());
  }
}

Dispatcher::Job Point::job(Count index) const {
  if (!ensemble_) return {settings_, name() + ": "};
  Dispatcher::Job member = ensemble_->member(index);
  member.label.insert(0, name() + ", ");
  return member;
}

DryRun Point::dry_run(MPI_Comm team, double memory) {
  DryRun found;
  naming_point_in_errors([&] {
    if (ensemble_) {
      found = ensemble_->dry_run(team, memory);
    } else if (saved_.empty() || !allowed_changes(saved_, settings_).empty()) {
      found = task_of(settings_)->dry_run(settings_, saved_, team, memory);
    }
  });
  return found;
}

void Point::reopen(MPI_Comm team) const {
  Console console(team, name() + ": ");
  if (ensemble_ && !saved_.empty()) ensemble_->open(console, team);
}

// Teams that come to it together write the same files, each in one step. So no member ever lies in
// a directory without the settings that say which point it is.
void Point::begin(MPI_Comm team, double memory) {
  if (!ensemble_ || ask_first_rank(team, [&] { return has_begun(settings_[kDirectory]); })) return;
  if (!ensemble_->has_had_dry_run()) ensemble_->dry_run(team, memory);
  Console console(team, name() + ": ");
  ensemble_->open(console, team);
}

void Point::conclude(const std::function<bool()>& has_work_left, MPI_Comm team) {
  if (!ensemble_ || !ask_first_rank(team, [&] { return has_begun(settings_[kDirectory]); })) return;
  Console console(team, name() + ": ");
  const RunDirectory directory(settings_[kDirectory], RunDirectory::Use::kResume, team);
  ensemble_->conclude(ask_first_rank(team, has_work_left), directory, console, team);
}

// A point's own settings say which it is, so no list of the numbers can go out of date.
std::vector<Point> points_in(const Settings& sweep, bool resumes, Console& console,
                             MPI_Comm world) {
  const fs::path root = sweep[kDirectory];
  const std::vector<std::string> names = swept_names(sweep);
  std::map<Count, std::string> begun;
  if (resumes) begun = begun_points(root, world);
  std::map<SweptValues, Count> numbers;
  for (const auto& [number, saved] : begun) {
    numbers.emplace(place_of(parse_saved(saved), names), number);
  }

  std::vector<Point> points;
  std::map<Count, std::string> unclaimed = begun;
  Count next = 0;
  for (const SweptValues& values : points_of(sweep)) {
    Settings settings = at_point(sweep, values);
    const SweptValues place = place_of(settings, names);
    while (begun.contains(next)) ++next;
    const Count number = numbers.contains(place) ? numbers[place] : next++;
    settings.set(kDirectory, root / layout::kPoints / layout::point(number));
    points.emplace_back(number, title_of(number, names, place), place, std::move(settings),
                        unclaimed.erase(number) > 0 ? begun[number] : "");
  }
  for (const auto& [number, saved] : unclaimed) {
    console.warn(title_of(number, names, place_of(parse_saved(saved), names)) +
                 " is no longer in the sweep. Its files stay, but the table leaves it out");
  }
  std::ranges::sort(points, {}, &Point::number);
  refuse_shared_members(points, names);
  if (resumes) on_first_rank(world, [&] { refuse_relabelling(points, names, root); });
  return points;
}

}  // namespace binodal
