#include "schemes/staggered/wall_values.hpp"

#include <algorithm>
#include <binodal/error.hpp>

#include "base/text.hpp"
#include "fluid/limits.hpp"

namespace binodal::staggered {

WallValues::WallValues(const Model& model)
    : grid_(model.grid()), rules_(model.wall_rules()), eos_(*model.fluid().eos) {
  last_index_.fill(-1);
  for (int surface = 0; surface < kSurfaces; ++surface) {
    const std::optional<Formula>& formula = rules_.heating(surface).formula;
    const auto uses = [&](const char* name) { return formula && formula->uses(name); };
    is_uniform_[surface] = std::ranges::none_of(kAxisNames, uses);
    changes_[surface] = uses("t");
    any_changes_ = any_changes_ || changes_[surface];
  }
}

int WallValues::add(int surface, const Vector3& position) {
  if (!is_uniform_[surface] || last_index_[surface] < 0) {
    last_index_[surface] = static_cast<int>(places_.size());
    places_.push_back({&rules_.heating(surface), position, changes_[surface]});
  }
  return last_index_[surface];
}

// Time moves on, so the earliest moment makes room.
WallValues::Moment& WallValues::at(double time) {
  if (!any_changes_) time = 0;
  const auto known = std::ranges::find(moments_, time, &Moment::time);
  if (known != moments_.end()) return *known;
  Moment& moment = *std::ranges::min_element(
      moments_, {}, [](const Moment& one) { return std::isnan(one.time) ? -1 : one.time; });
  const bool is_new = std::isnan(moment.time);
  moment.time = time;
  moment.checked = false;
  moment.values.resize(places_.size());
  for (std::size_t n = 0; n < places_.size(); ++n) {
    const auto& [heating, position, changes] = places_[n];
    if (!is_new && !changes) continue;
    moment.values[n] =
        heating->formula ? (*heating->formula)(position, {&time, 1}) : heating->value;
  }
  return moment;
}

void WallValues::check(std::initializer_list<double> times) {
  current_ = nullptr;
  for (const double time : times) {
    current_ = nullptr;
    Moment& moment = at(time);
    if (moment.checked) continue;
    collectively(grid_.comm, [&] { refuse_impossible(moment); });
    moment.checked = true;
  }
}

void WallValues::refuse_impossible(const Moment& moment) const {
  const double least = least_temperature(eos_);
  for (std::size_t n = 0; n < places_.size(); ++n) {
    const auto& [heating, position, changes] = places_[n];
    const double value = moment.values[n];
    const bool is_flux = heating->kind == Heating::kFlux;
    const bool is_valid = std::isfinite(value) && (is_flux || value > 0);
    if (!heating->formula || (is_valid && (is_flux || value >= least))) continue;
    const std::string fault = is_valid ? below_least_temperature(eos_) : "no temperature";
    heating->formula->refuse(value, position,
                             (changes ? " when t = " + rounded(moment.time) + " s" : "") +
                                 (is_flux ? "" : ", which is " + fault));
  }
}

}  // namespace binodal::staggered
