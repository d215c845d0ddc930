// status.ini: where a run stands. Nothing here communicates.
#pragma once

#include <binodal/simulation.hpp>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "base/warnings.hpp"

namespace binodal {

struct Status {
  RunState state = RunState::kRunning;
  std::int64_t step = 0;
  double time = 0;
  std::string reason = {};
  std::map<std::string, double> results = {};
  Warnings warnings = {};
};

const char* state_name(RunState state);
/// Whether the run has reached its end or its event.
inline bool is_complete(RunState state) {
  return state == RunState::kFinished || state == RunState::kEvent;
}

void write_status(const std::filesystem::path& directory, const Status& status);
/// None if there is no such file. Refuses a newer format.
std::optional<Status> read_status(const std::filesystem::path& directory);

}  // namespace binodal
