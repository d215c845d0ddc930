#include "run/observers.hpp"

#include <algorithm>

#include "base/timed.hpp"
#include "settings/catalogue.hpp"

namespace binodal {

std::vector<std::string> forgotten_observers(const Settings& settings) {
  std::vector<std::string> warnings;
  for (const std::string& name : Registry<Observer>::names()) {
    const std::string every = name + ".every";
    if (settings.is_given(every) || settings.find<Count>(every).value_or(0) > 0) continue;
    for (const auto& [setting, declared] : declared_settings()) {
      if (!setting.starts_with(name + ".") || !settings.is_given(setting)) continue;
      warnings.push_back(setting + " has no effect without " + every);
    }
  }
  return warnings;
}

Observers::Observers(const ModuleContext& context) {
  for (const std::string& name : Registry<Observer>::names()) {
    const std::string setting = name + ".every";
    const Count every = context.settings.find<Count>(setting).value_or(0);
    if (every <= 0) continue;
    entries_.push_back({name, every, Registry<Observer>::create(name, context, setting)});
  }
}

std::vector<std::string> Observers::names() const {
  std::vector<std::string> result;
  result.reserve(entries_.size());
  for (const Entry& entry : entries_) result.push_back(entry.name);
  return result;
}

double Observers::memory_needed() const {
  double bytes = 0;
  for (const Entry& entry : entries_) bytes += entry.observer->memory_needed();
  return bytes;
}

bool Observers::await_event() const {
  return std::ranges::any_of(entries_,
                             [](const Entry& entry) { return entry.observer->awaits_event(); });
}

void Observers::open(Output& output) {
  for (const Entry& entry : entries_) entry.observer->open(output);
}

void Observers::sample(Solver& solver) {
  const Clock& clock = solver.clock();
  for (Entry& entry : entries_) {
    if (clock.step % entry.every != 0 || clock.step == entry.seen_step) continue;
    entry.seen_step = clock.step;
    if (!entry.observer->due(clock)) continue;
    const FieldArrays<const double>& fields = solver.fields();
    const Timed timed(Work::kMeasurements);
    entry.observer->sample(clock, fields);
    if (!event_) event_ = entry.observer->event();
  }
}

std::map<std::string, double> Observers::write(const Output& output) {
  std::map<std::string, double> results;
  for (const Entry& entry : entries_) {
    entry.observer->write(output);
    for (const auto& [name, value] : entry.observer->results()) {
      results[entry.name + "." + name] = value;
    }
  }
  return results;
}

void Observers::save(const DataGroup& state) const {
  for (const Entry& entry : entries_) entry.observer->save(state.add_group(entry.name));
}

std::vector<std::string> Observers::restore(const DataGroup& state, const Clock& clock) {
  std::vector<std::string> afresh;
  for (Entry& entry : entries_) {
    if (!state.contains(entry.name)) continue;
    entry.seen_step = clock.step;
    if (!entry.observer->restore(state.group(entry.name))) afresh.push_back(entry.name);
    if (!event_) event_ = entry.observer->event();
  }
  return afresh;
}

}  // namespace binodal
