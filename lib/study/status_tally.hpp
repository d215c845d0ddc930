// The status of an ensemble or a sweep, from those of its members or points.
#pragma once

#include <binodal/settings.hpp>

#include "files/status.hpp"

namespace binodal {

/// The state of a member or a point that has not begun, and so has no status.
inline constexpr const char* kWaiting = "waiting";

class StatusTally {
 public:
  /// A warning is said to be, for instance, "in" 2 of `count` "members".
  StatusTally(Count count, std::string preposition, std::string parts);

  /// Those that are never added are waiting. `name` is such as "seed 7".
  void add(const Status& part, const std::string& name);
  /// Its reason counts the states. Of each kind of warning it has the first, and how many have one.
  [[nodiscard]] Status whole() const;

 private:
  Count count_;
  std::string preposition_;
  std::string parts_;
  std::map<RunState, Count> states_;
  Warnings first_warnings_;
  std::map<std::string, Count> warned_;
};

}  // namespace binodal
