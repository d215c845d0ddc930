// The observers that await an event, as judges of one state after another. They write nothing.
#pragma once

#include "run/setup.hpp"

namespace binodal::splitting {

/// Every call is collective.
class EventDetector final : Output, TimeSeries {
 public:
  /// The solver holds the initial state. Refuses a case without an event.
  explicit EventDetector(Setup& setup);

  /// The sections of their settings.
  [[nodiscard]] std::vector<std::string> names() const;
  /// They forget all but the initial state, which tells the census a new film from an old one.
  void reset();
  /// Shows the solver's state to those whose NAME.every steps have passed, or `most` if fewer.
  std::optional<std::string> look(Count most);

 private:
  struct Entry {
    std::string name;
    Count every;
    std::unique_ptr<Observer> observer = {};
    std::optional<Count> seen_step = {};
  };

  [[nodiscard]] std::filesystem::path path(const std::string& file_name) const override;
  TimeSeries& series(const std::string& /*name*/,
                     const std::vector<std::string>& /*columns*/) override {
    return *this;
  }
  void append(const Clock& /*clock*/, std::span<const double> /*values*/) override {}

  Setup& setup_;
  std::vector<Entry> entries_;
  std::vector<std::vector<double>> first_values_;
  FieldArrays<const double> first_fields_;
};

}  // namespace binodal::splitting
