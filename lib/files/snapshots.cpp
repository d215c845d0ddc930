#include "files/snapshots.hpp"

#include <binodal/error.hpp>
#include <charconv>

#include "files/disk.hpp"
#include "files/layout.hpp"
#include "files/xdmf.hpp"

namespace binodal {

namespace fs = std::filesystem;

fs::path snapshot_path(const fs::path& root, std::int64_t step) {
  return root / layout::kFields / layout::snapshot(step);
}

std::set<std::int64_t> snapshot_steps(const fs::path& root) {
  std::set<std::int64_t> steps;
  if (!fs::is_directory(root / layout::kFields)) return steps;
  for (const auto& entry : fs::directory_iterator(root / layout::kFields)) {
    const std::string name = entry.path().filename().string();
    const std::string digits = name.substr(name.find('_') + 1);
    std::int64_t step = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), step);
    if (name == layout::snapshot(step)) steps.insert(step);
  }
  return steps;
}

Snapshots::Snapshots(fs::path root, const Grid& grid, SnapshotContent content,
                     std::int64_t last_step)
    : root_(std::move(root)), grid_(grid), content_(std::move(content)) {
  on_first_rank(grid_.comm, [&] {
    fs::create_directories(root_ / layout::kFields);
    for (const std::int64_t step : snapshot_steps(root_)) {
      if (step <= last_step) {
        take_over(step);
      } else {
        fs::remove(snapshot_path(root_, step));
      }
    }
  });
  list();
}

// Each file is asked what it holds, since the choice of fields may have changed on a resume.
void Snapshots::take_over(std::int64_t step) {
  try {
    const DataFile file = DataFile::open(snapshot_path(root_, step), MPI_COMM_SELF);
    std::map<std::string, Precision> datasets;
    for (const std::string& name : file.datasets()) {
      const bool plain = name.find_first_of("<>&\":") == std::string::npos;
      const bool fits = name == "velocity" || file.shape(name) == local_block(grid_).whole;
      if (plain && fits) datasets[name] = file.precision(name);
    }
    enter(step, file.attribute<double>("time"), datasets);
  } catch (const InputError&) {
    ++unlisted_;  // a snapshot that somebody has spoilt leaves the list, and stops nothing
  }
}

void Snapshots::enter(std::int64_t step, double time,
                      const std::map<std::string, Precision>& datasets) {
  entries_[step] = xdmf_entry(grid_, snapshot_path("", step).string(), time, datasets);
  ++unlisted_;
}

bool Snapshots::has(std::int64_t step) const {
  return ask_first_rank(grid_.comm, [&] { return entries_.contains(step); });
}

void Snapshots::write(const Clock& clock, const FieldArrays<const double>& fields) {
  DataFile file = DataFile::create(snapshot_path(root_, clock.step), grid_.comm);
  file.set_attribute("step", clock.step);
  file.set_attribute("time", clock.time);
  file.describe(grid_);
  std::map<std::string, Precision> written;
  const auto offer = [&](const std::string& name, const double* values, const char* unit) {
    if (!content_.datasets.contains(name)) return;
    file.write(name, local_block(grid_), values, unit, content_.precision);
    written[name] = content_.precision;
  };
  offer("density", fields.density, "g/cm^3");
  offer("temperature", fields.temperature, "K");
  offer("pressure", fields.pressure, "dyn/cm^2");
  if (grid_.solids) offer("solid", grid_.solids->level.data(), "");
  std::vector<std::string> components;
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    const std::string name = std::string("velocity_") + kAxisNames[axis];
    offer(name, fields.velocity[axis], "cm/s");
    if (written.contains(name)) components.push_back(name);
    if (grid_.staggered) offer("face_" + name, fields.face_velocity[axis], "cm/s");
  }
  for (const auto& [name, unit, values] : fields.added) offer(name, values, unit.c_str());
  if (std::ssize(components) == grid_.dimension) {
    file.add_vector("velocity", components);
    file.set_attribute("units", "cm/s", "velocity");
    written["velocity"] = content_.precision;
  }
  file.commit();

  // The list is rewritten whole, so that no kill can tear it; but only when it has grown by a
  // hundredth, so that the cost of a snapshot does not grow with their number.
  const bool due = ask_first_rank(grid_.comm, [&] {
    enter(clock.step, clock.time, written);
    return 100 * unlisted_ >= entries_.size();
  });
  if (due) list();
}

void Snapshots::list() {
  on_first_rank(grid_.comm, [&] {
    if (unlisted_ == 0) return;
    std::string text;
    for (const auto& [step, entry] : entries_) text += entry;
    replace_file(root_ / layout::kXdmf, xdmf_document(text));
    unlisted_ = 0;
  });
}

}  // namespace binodal
