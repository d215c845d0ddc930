#include "study/splitting/estimate.hpp"

#include <set>

#include "base/text.hpp"
#include "files/csv.hpp"
#include "study/averages.hpp"
#include "study/event_rate.hpp"

namespace binodal::splitting {
namespace {

constexpr double kFewAncestors = 5;

/// If a mean over the box moves along the chains of first paths: by how much of itself.
std::optional<double> drift(const std::vector<Outcome>& outcomes, double Outcome::*mean) {
  constexpr double kSignificant = 6;  // standard errors
  constexpr double kNegligible = 1e-4;
  Moments change;
  for (std::size_t first = 0; first + kChain <= outcomes.size(); first += kChain) {
    change.add(outcomes[first + kChain - 1].*mean / outcomes[first].*mean - 1);
  }
  const double least = kSignificant * change.spread() / std::sqrt(change.count);
  if (change.count < 4 || std::abs(change.mean) < std::max(least, kNegligible)) return std::nullopt;
  return change.mean;
}

Warnings rate_warnings(const Population& population) {
  Warnings warnings;
  if (const double ancestors = population.levels().back().ancestors; ancestors < kFewAncestors) {
    warnings["few_ancestors"] =
        "the reactive paths descend from only " + rounded(ancestors, 2) +
        " of the first paths, by effective number, so the rate may be far too low and its interval "
        "too narrow. Take more rate.paths";
  }
  for (const auto& [name, mean] :
       {std::pair("temperature", &Outcome::temperature), std::pair("density", &Outcome::density)}) {
    if (const auto change = drift(population.first_outcomes(), mean)) {
      warnings.emplace("unsteady", std::string("the mean ") + name + " has moved by " +
                                       rounded(100 * *change, 2) +
                                       "% after the fluid should have settled, so the rate mixes "
                                       "different states. If it comes to rest later, raise "
                                       "rate.settling_time");
    }
  }
  if (population.unphysical() > 0) {
    warnings["rate_failed"] =
        "some trial paths became unphysical and were dropped, " +
        rounded(100 * population.unphysical(), 2) +
        "% by the sum over the levels. If the nucleus caused that, the rate is too low";
  }
  return warnings;
}

}  // namespace

std::string level_table(const Population& population) {
  std::string text = csv_line({"level", "progress", "crossing", "probability", "ancestors", "steps",
                               "core_acceptance", "tail_acceptance"});
  Count number = 0;
  for (const Level& level : population.levels()) {
    text += csv_line({std::to_string(++number), exact(level.progress), exact(level.crossing),
                      exact(level.probability), exact(level.ancestors), exact(level.steps),
                      exact(level.core_acceptance), exact(level.tail_acceptance)});
  }
  return text;
}

// An ancestor's descendants are a rare and independent piece of luck, as an ensemble's event is. So
// the interval is that of as many events as give the same variance.
Estimate::Estimate(const Population& population, const Plan& plan, double volume)
    : warnings(rate_warnings(population)) {
  const Level& last = population.levels().back();
  Moments dt;
  for (const Outcome& outcome : population.first_outcomes()) dt.add(outcome.dt);
  Moments duration;
  for (const Path& path : population.paths()) duration.add(path.outcome.duration);
  const double window = dt.mean * static_cast<double>(plan.window);
  const EventRate rate =
      event_rate(last.ancestors, last.ancestors * volume * window / last.probability);

  const std::vector<std::pair<std::string, double>> columns = {
      {"rate", rate.rate},
      {"rate_low", rate.low},
      {"rate_high", rate.high},
      {"volume", volume},
      {"probability", last.probability},
      {"window", window},
      {"path_time", duration.mean},
      {"paths", static_cast<double>(plan.paths)},
      {"levels", static_cast<double>(population.levels().size())},
      {"ancestors", last.ancestors},
      {"steps", last.steps}};
  std::vector<std::string> names;
  std::vector<std::string> values;
  for (const auto& [name, value] : columns) {
    names.push_back(name);
    values.push_back(exact(value));
    results[name] = value;
  }
  table = csv_line(names) + csv_line(values);
  summary = rate_text(rate) + "\nThe box waits " + rounded(1 / (rate.rate * volume), 3) +
            " s on average, and the way to the event then takes " + rounded(duration.mean, 3) +
            " s";
}

}  // namespace binodal::splitting
