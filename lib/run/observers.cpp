#include "run/observers.hpp"

#include <algorithm>
#include <cmath>

#include "base/timed.hpp"
#include "diagnostics/run_length.hpp"

namespace binodal {
namespace {

constexpr const char* kEventUnseen = "event_unseen";

}  // namespace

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

Count Observers::event_stride() const {
  Count stride = 0;
  for (const Entry& entry : entries_) {
    if (entry.observer->awaits_event()) stride = std::max(stride, entry.every);
  }
  return stride;
}

void Observers::open(Output& output) {
  for (const Entry& entry : entries_) entry.observer->open(output);
}

void Observers::sample(Solver& solver, bool is_last) {
  const Clock& clock = solver.clock();
  for (Entry& entry : entries_) {
    const bool looks = clock.step % entry.every == 0 || (is_last && entry.observer->awaits_event());
    if (!looks || clock.step == entry.seen_step) continue;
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
    if (entry.event_unseen) results[entry.name + "." + kEventUnseen] = 1;
  }
  return results;
}

void Observers::save(const DataGroup& state) const {
  for (const Entry& entry : entries_) {
    const DataGroup group = state.add_group(entry.name);
    entry.observer->save(group);
    if (entry.event_unseen) group.set_attribute(kEventUnseen, Count{1});
  }
}

std::vector<std::string> Observers::restore(const DataGroup& state, const Clock& clock,
                                            const std::vector<SettingChange>& changes) {
  std::vector<std::string> afresh;
  for (Entry& entry : entries_) {
    if (!state.contains(entry.name)) continue;
    if (clock.step % entry.every == 0) entry.seen_step = clock.step;
    entry.is_restored = entry.observer->restore(state.group(entry.name));
    if (!entry.is_restored) afresh.push_back(entry.name);
    const std::optional<std::string> event = entry.observer->event();
    if (!event) continue;
    if (!event_) event_ = event;
    entry.event_unseen = state.has_attribute(kEventUnseen, entry.name) ||
                         std::ranges::any_of(changes, [&](const SettingChange& change) {
                           return change.name.starts_with(entry.name + ".stop_");
                         });
  }
  return afresh;
}

std::vector<std::string> Observers::averaging(const Settings& settings, Count step) const {
  std::vector<std::string> result;
  for (const Entry& entry : entries_) {
    if (entry.is_restored && count_named(settings, entry.name + ".start").value_or(step) < step) {
      result.push_back(entry.name);
    }
  }
  return result;
}

}  // namespace binodal
