#include "study/splitting/event_detector.hpp"

#include <algorithm>

namespace binodal::splitting {

EventDetector::EventDetector(Setup& setup) : setup_(setup), first_fields_(setup.solver.fields()) {
  for (const std::string& name : setup.observers.names()) {
    if (!Registry<Observer>::create(name, setup.model.context(), name + ".every")->awaits_event()) {
      continue;
    }
    entries_.push_back({name, setup.settings.get<Count>(name + ".every")});
  }
  if (entries_.empty()) {
    throw InputError(
        "a rate needs an event: give census.every, and census.stop_bubble_radius or "
        "census.stop_drop_radius");
  }

  const auto keep = [&](const double*& field) {
    if (field == nullptr) return;
    field = first_values_.emplace_back(field, field + setup.model.grid().local.count()).data();
  };
  keep(first_fields_.density);
  keep(first_fields_.temperature);
  keep(first_fields_.pressure);
  for (const double*& field : first_fields_.velocity) keep(field);
  for (const double*& field : first_fields_.face_velocity) keep(field);

  reset();
  for (const Entry& entry : entries_) {
    if (const auto event = entry.observer->event()) {
      throw InputError("the initial state already has the event: " + *event);
    }
  }
}

std::vector<std::string> EventDetector::names() const {
  std::vector<std::string> names;
  names.reserve(entries_.size());
  for (const Entry& entry : entries_) names.push_back(entry.name);
  return names;
}

void EventDetector::reset() {
  for (Entry& entry : entries_) {
    entry.observer =
        Registry<Observer>::create(entry.name, setup_.model.context(), entry.name + ".every");
    entry.observer->open(*this);
    if (entry.observer->due(Clock())) entry.observer->sample(Clock(), first_fields_);
    entry.seen_step.reset();
  }
}

std::optional<std::string> EventDetector::look(Count most) {
  const Clock& clock = setup_.solver.clock();
  for (Entry& entry : entries_) {
    if (entry.seen_step && clock.step < *entry.seen_step + std::min(entry.every, most)) continue;
    entry.seen_step = clock.step;
    if (!entry.observer->due(clock)) continue;
    entry.observer->sample(clock, setup_.solver.fields());
    if (auto event = entry.observer->event()) return event;
  }
  return std::nullopt;
}

std::filesystem::path EventDetector::path(const std::string& /*file_name*/) const {
  return "/dev/null";
}

}  // namespace binodal::splitting
