#include "study/ensemble_statistics.hpp"

#include <algorithm>
#include <sstream>

#include "base/text.hpp"
#include "base/timed.hpp"
#include "files/directory.hpp"
#include "files/status.hpp"
#include "study/averages.hpp"
#include "study/dispatcher.hpp"
#include "study/series_average.hpp"
#include "study/status_tally.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;

bool counts(const Status& member) { return member.state != RunState::kFailed; }

std::map<std::string, Moments> results_of(const Members& members) {
  std::map<std::string, Moments> results;
  for (const auto& [seed, member] : members) {
    for (const auto& [name, value] : member.results) {
      Moments& moments = results[name];
      if (counts(member) && !std::isnan(value)) moments.add(value);
    }
  }
  return results;
}

std::string member_table(const EnsemblePlan& plan, const Members& members) {
  const std::map<std::string, Moments> results = results_of(members);
  std::vector<std::string> header = {"seed", "state", "step", "time"};
  for (const auto& [name, moments] : results) header.push_back(name);
  std::string text = csv_line(header);
  const auto after_seed = [&](const char* state, const Status& status) {
    std::vector<std::string> row = {"", state, std::to_string(status.step), exact(status.time)};
    for (const auto& [name, moments] : results) {
      row.push_back(status.results.contains(name) ? exact(status.results.at(name)) : "nan");
    }
    return csv_line(row);
  };
  const std::string waiting = after_seed(kWaiting, {});
  for (Count seed = plan.first_seed; seed < plan.first_seed + plan.members; ++seed) {
    text += std::to_string(seed);
    if (const auto member = members.find(seed); member != members.end()) {
      text += after_seed(state_name(member->second.state), member->second);
    } else {
      text += waiting;
    }
  }
  return text;
}

std::string result_table(const Members& members) {
  std::string text = csv_line({"name", "members", "mean", "std", "error"});
  for (const auto& [name, moments] : results_of(members)) {
    if (moments.count == 0) continue;
    text += csv_line({name, std::to_string(std::llround(moments.count)), exact(moments.mean),
                      exact(moments.spread()), exact(moments.spread() / std::sqrt(moments.count))});
  }
  return text;
}

/// Returns a summary for people.
std::string write_ensemble_status(const EnsemblePlan& plan, const Members& members,
                                  Warnings warnings) {
  StatusTally tally(plan.members, "in", "members");
  for (const auto& [seed, member] : members) tally.add(member, "seed " + std::to_string(seed));
  Status status = tally.whole();
  if (plan.has_work_left) status.state = RunState::kInterrupted;
  warnings.merge(status.warnings);
  status.warnings = std::move(warnings);
  write_status(plan.root, status);
  if (status.state != RunState::kInterrupted) return "Members: " + status.reason;
  return "Members: " + status.reason + ". Continue with: " + resume_command(plan.root);
}

}  // namespace

Members EnsemblePlan::read_members() const {
  Members begun;
  for (const Count seed : numbered_entries(root / layout::kMembers, layout::member)) {
    if (seed < first_seed || seed - first_seed >= members) continue;
    if (auto status = read_status(directory_of(seed))) begun[seed] = std::move(*status);
  }
  return begun;
}

void write_statistics(const EnsemblePlan& plan, const Output& output, Console& console,
                      MPI_Comm comm) {
  const Timed timed(Work::kOutput);
  const fs::path statistics = plan.root / layout::kStatistics;
  Members members;
  std::map<std::string, std::vector<Count>> sources;  // the seeds that have each file
  const std::string seeds = from_first_rank(comm, [&] {
    std::string counted;
    members = plan.read_members();
    for (const auto& [seed, member] : members) {
      if (!counts(member)) continue;
      for (const std::string& name : measurement_files(plan.directory_of(seed))) {
        counted += std::to_string(seed) + ' ' + name + '\n';
      }
    }
    return counted;
  });
  std::istringstream lines(seeds);
  std::string name;
  for (Count seed = 0; lines >> seed && std::getline(lines >> std::ws, name);) {
    sources[name].push_back(seed);
  }

  const auto target = [&](const std::string& file) {
    return output.path(std::string(layout::kStatistics) + "/" + file);
  };
  std::optional<RateReport> rate;
  on_first_rank(comm, [&] {
    for (const std::string& stale : measurement_files(plan.root)) fs::remove(plan.root / stale);
    fs::create_directories(statistics);
    replace_file(plan.root / layout::kMemberTable, member_table(plan, members));
    replace_file(target("results.csv"), result_table(members));
    if (plan.event_stride > 0) {
      replace_file(target("rate.csv"),
                   rate.emplace(members, plan.members, plan.volume, plan.event_stride).table);
    }
    for (const auto& [file, owners] : sources) {
      if (!file.ends_with(".csv")) continue;
      std::vector<SeriesFile> series;
      for (const Count seed : owners) {
        const bool finished = members[seed].state == RunState::kFinished;
        series.push_back({plan.directory_of(seed) / file, finished});
      }
      average_series(series, plan.fixed_step, target(file));
    }
  });
  for (const auto& [file, owners] : sources) {
    if (!file.ends_with(".h5")) continue;
    std::vector<fs::path> paths;
    for (const Count seed : owners) paths.push_back(plan.directory_of(seed) / file);
    average_data(paths, target(file), comm);
  }
  on_first_rank(comm, [&] {
    console.say(write_ensemble_status(plan, members, rate ? rate->warnings : Warnings{}));
    if (!rate) return;
    console.say(rate->summary);
    for (const auto& [kind, text] : rate->warnings) console.warn(text);
  });
}

}  // namespace binodal
