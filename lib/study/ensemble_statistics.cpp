#include "study/ensemble_statistics.hpp"

#include <algorithm>
#include <sstream>

#include "base/text.hpp"
#include "base/timed.hpp"
#include "files/directory.hpp"
#include "files/status.hpp"
#include "run/console.hpp"
#include "study/averages.hpp"
#include "study/event_rate.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;

/// By seed; none for a member that has not started.
using Members = std::map<Count, std::optional<Status>>;

bool counts(const std::optional<Status>& member) {
  return member && member->state != RunState::kFailed;
}

std::map<std::string, Moments> results_of(const Members& members) {
  std::map<std::string, Moments> results;
  for (const auto& [seed, member] : members) {
    if (!member) continue;
    for (const auto& [name, value] : member->results) {
      Moments& moments = results[name];
      if (counts(member) && !std::isnan(value)) moments.add(value);
    }
  }
  return results;
}

std::string member_table(const Members& members) {
  const std::map<std::string, Moments> results = results_of(members);
  std::vector<std::string> header = {"seed", "state", "step", "time"};
  for (const auto& [name, moments] : results) header.push_back(name);
  std::string text = csv_line(header);
  for (const auto& [seed, member] : members) {
    const Status status = member.value_or(Status{});
    std::vector<std::string> row = {std::to_string(seed),
                                    member ? state_name(status.state) : "waiting",
                                    std::to_string(status.step), exact(status.time)};
    for (const auto& [name, moments] : results) {
      row.push_back(status.results.contains(name) ? exact(status.results.at(name)) : "nan");
    }
    text += csv_line(row);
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

/// Returns a line for people.
std::string write_rate(const fs::path& file, const Members& members, double volume) {
  Count watched = 0;
  Count events = 0;
  double total_time = 0;
  for (const auto& [seed, member] : members) {
    if (!member || !counts(member)) continue;
    ++watched;
    events += member->state == RunState::kEvent ? 1 : 0;
    total_time += member->time;
  }
  const EventRate rate = event_rate(events, volume * total_time);
  replace_file(
      file,
      csv_line({"members", "events", "total_time", "volume", "rate", "rate_low", "rate_high"}) +
          csv_line({std::to_string(watched), std::to_string(events), exact(total_time),
                    exact(volume), exact(rate.rate), exact(rate.low), exact(rate.high)}));
  return "\nNucleation rate " + rounded(rate.rate, 3) + " /(cm^3 s), 95% confidence interval " +
         rounded(rate.low, 3) + " to " + rounded(rate.high, 3);
}

/// Returns a summary for people.
std::string write_ensemble_status(const EnsemblePlan& plan, const Members& members) {
  std::map<std::string, Count> tally;
  Status status = {.state = plan.has_work_left ? RunState::kInterrupted : RunState::kFinished};
  for (const auto& [seed, member] : members) {
    ++tally[member ? state_name(member->state) : "waiting"];
    if (member && member->state == RunState::kFailed) {
      if (status.state == RunState::kFinished) status.state = RunState::kFailed;
    } else if (!member || !is_complete(member->state)) {
      status.state = RunState::kInterrupted;
    }
  }
  std::vector<std::string> parts;
  parts.reserve(tally.size());
  for (const auto& [state, count] : tally) {
    parts.push_back(std::to_string(count) + (state == "event" ? " with an event" : " " + state));
  }
  status.reason = joined(parts, ", ");
  write_status(plan.root, status);
  if (status.state != RunState::kInterrupted) return "Members: " + status.reason;
  return "Members: " + status.reason + ". Continue with: binodal resume " + shell_word(plan.root);
}

}  // namespace

std::string write_statistics(const EnsemblePlan& plan, const Output& output, MPI_Comm comm) {
  const Timed timed(Work::kOutput);
  const fs::path statistics = plan.root / layout::kStatistics;
  Members members;
  std::map<std::string, std::vector<fs::path>> sources;  // the members' files, by name
  const std::string seeds = from_first_rank(comm, [&] {
    std::string counted;
    for (Count seed = plan.first_seed; seed < plan.first_seed + plan.members; ++seed) {
      members[seed] = read_status(plan.directory_of(seed));
      if (!counts(members[seed])) continue;
      for (const std::string& name : measurement_files(plan.directory_of(seed))) {
        counted += std::to_string(seed) + ' ' + name + '\n';
      }
    }
    return counted;
  });
  std::istringstream lines(seeds);
  std::string name;
  for (Count seed = 0; lines >> seed && std::getline(lines >> std::ws, name);) {
    sources[name].push_back(plan.directory_of(seed) / name);
  }

  const auto target = [&](const std::string& file) {
    return output.path(std::string(layout::kStatistics) + "/" + file);
  };
  std::string summary;
  on_first_rank(comm, [&] {
    for (const std::string& stale : measurement_files(plan.root)) fs::remove(plan.root / stale);
    fs::create_directories(statistics);
    replace_file(plan.root / layout::kMemberTable, member_table(members));
    replace_file(target("results.csv"), result_table(members));
    if (plan.awaits_event) summary += write_rate(target("rate.csv"), members, plan.volume);
    for (const auto& [file, paths] : sources) {
      if (file.ends_with(".csv")) average_series(paths, target(file));
    }
  });
  for (const auto& [file, paths] : sources) {
    if (file.ends_with(".h5")) average_data(paths, target(file), comm);
  }
  on_first_rank(comm, [&] { summary = write_ensemble_status(plan, members) + summary; });
  return summary;
}

}  // namespace binodal
