#include "study/status_tally.hpp"

#include "base/text.hpp"

namespace binodal {

StatusTally::StatusTally(Count count, std::string preposition, std::string parts)
    : count_(count), preposition_(std::move(preposition)), parts_(std::move(parts)) {}

void StatusTally::add(const Status& part, const std::string& name) {
  ++states_[part.state];
  for (const auto& [kind, text] : part.warnings) {
    if (warned_[kind]++ == 0) first_warnings_[kind] = name + ": " + text;
  }
}

Status StatusTally::whole() const {
  std::map<std::string, Count> by_name;
  Count waiting = count_;
  Count ended = 0;
  for (const auto& [state, count] : states_) {
    by_name[state_name(state)] = count;
    waiting -= count;
    if (is_complete(state) || state == RunState::kFailed) ended += count;
  }
  if (waiting > 0) by_name[kWaiting] = waiting;
  std::vector<std::string> counts;
  counts.reserve(by_name.size());
  for (const auto& [name, count] : by_name) {
    counts.push_back(std::to_string(count) + (name == "event" ? " with an event" : " " + name));
  }
  Status status = {.state = ended < count_                        ? RunState::kInterrupted
                            : states_.contains(RunState::kFailed) ? RunState::kFailed
                                                                  : RunState::kFinished,
                   .reason = joined(counts, ", ")};
  for (const auto& [kind, first] : first_warnings_) {
    status.warnings[kind] = preposition_ + " " + std::to_string(warned_.at(kind)) + " of " +
                            std::to_string(count_) + " " + parts_ + ", as " + preposition_ + " " +
                            first;
  }
  return status;
}

}  // namespace binodal
