#include "study/barrier/search.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "study/barrier/report.hpp"
#include "study/barrier/result_checks.hpp"
#include "study/barrier/settings.hpp"
#include "study/barrier/sites.hpp"

namespace binodal::barrier {
namespace {

class Search {
 public:
  Search(const Conditions& conditions, const Listener& listener)
      : conditions_(conditions),
        settings_(conditions.settings),
        grid_(conditions.model.grid()),
        listener_(listener),
        found_{.landscape = std::make_unique<Landscape>(conditions)},
        landscape_(*found_.landscape),
        minimiser_(landscape_, [this] {
          listener_.pulse(stage_ + ", Newton step " + std::to_string(minimiser_.steps()));
        }) {}

  Findings run() {
    if (relax() && is_metastable()) find_path(climb_at_sites());
    found_.newton_steps = minimiser_.steps();
    if (found_.path) found_.warnings.merge(check_result(found_));
    return std::move(found_);
  }

 private:
  bool conclude(Findings::Outcome outcome, std::string reason) {
    found_.outcome = outcome;
    found_.reason = std::move(reason);
    return false;
  }

  [[nodiscard]] std::string new_phase() const {
    return conditions_.is_liquid ? "vapour" : "liquid";
  }

  // A symmetric start can come to rest on a saddle, so the lowest mode is tried too.
  bool relax() {
    stage_ = "Relaxing the initial state";
    const double typical = landscape_.typical_stiffness();
    const auto has_escaped = [&](const State& state) {
      return (touched_by_new_phase(landscape_, state.density) & openings_of(grid_)) != 0;
    };
    const Goal goal = {
        .residual = 1e-2 * settings_[kTolerance] * typical * landscape_.jump(),
        .most_steps = static_cast<int>(std::min<Count>(settings_[kMaxIterations], 1e9)),
        .gives_up = has_escaped};
    State state = landscape_.at(conditions_.density);
    for (int pushes = 0;; ++pushes) {
      const bool rests = minimiser_.minimise(state, {}, goal);
      if (has_escaped(state)) {
        return conclude(Findings::kUnstable, "from the initial state the " + new_phase() +
                                                 " grows by itself, until it reaches an opening");
      }
      if (!rests || pushes == 5) {
        return conclude(Findings::kNotConverged, "the initial state has not come to rest");
      }
      const Hessian hessian = landscape_.hessian(state.density);
      Values soft = landscape_.zeros();
      std::ranges::transform(hessian.local, soft.begin(),
                             [](double one) { return one < 0 ? 1 : 0; });
      Mode lowest =
          lowest_mode(minimiser_, hessian, landscape_.forbidden(),
                      plus(scrambled(landscape_, soft, 0), 0.1, soft), 0.05, 0.01 * typical);
      if (lowest.eigenvalue > -1e-3 * typical) {
        if (lowest.has_converged) break;
        found_.warnings["stability_unchecked"] =
            "the lowest mode of the relaxed initial state has not converged, so that state may be "
            "unstable. Raise barrier.max_iterations";
        break;
      }
      scale(lowest.shape, 0.05 * landscape_.jump() / landscape_.largest(lowest.shape));
      state = minimiser_.moved(state, lowest.shape).value_or(state);
    }
    found_.metastable = std::make_unique<Metastable>(landscape_, std::move(state));
    listener_.say(metastable_text(found_));
    return true;
  }

  /// The fraction of the cells that are in the new phase.
  [[nodiscard]] double fraction_transformed(const Values& density) const {
    const Spinodal limits = conditions_.limits.value_or(Spinodal{});
    const auto count = std::ranges::count_if(density, [&](double rho) {
      return conditions_.is_liquid ? rho > 0 && rho < limits.vapour_density
                                   : rho > limits.liquid_density;
    });
    return landscape_.sum(static_cast<double>(count)) /
           static_cast<double>(conditions_.fluid.count);
  }

  // A wall that the new phase likes can make a stable fluid metastable, in a narrow enough gap.
  bool is_metastable() {
    const Metastable& metastable = *found_.metastable;
    const double before = fraction_transformed(conditions_.density);
    const double after = fraction_transformed(metastable.state.density);
    has_formed_ = after > 2 * before;
    if (has_formed_ || after < before / 2) {
      found_.warnings["relaxed_state"] =
          "as the initial state relaxes, the " + new_phase() + " goes from " +
          rounded(100 * before, 2) + "% to " + rounded(100 * after, 2) +
          "% of the fluid, without a barrier. All that follows starts from there (metastable.h5)";
    }
    const bool is_driven = metastable.drive > 1e-9 * landscape_.tension() / landscape_.width();
    const bool has_wetting = landscape_.most(landscape_.wetted().empty() ? 0 : 1) > 0;
    const bool has_gravity = conditions_.model.fluid().terms.acceleration != Vector3{};
    if (metastable.room > 0 && (is_driven || has_wetting || has_gravity)) return true;
    return conclude_without_saddle();
  }

  bool conclude_without_saddle() {
    const Metastable& metastable = *found_.metastable;
    if (has_formed_) {
      found_.warnings.erase("relaxed_state");
      return conclude(Findings::kUnstable,
                      "from the initial state the " + new_phase() + " forms by itself");
    }
    if (metastable.drive <= 1e-9 * landscape_.tension() / landscape_.width()) {
      return conclude(Findings::kStable, "the fluid is stable at " +
                                             rounded(metastable.bulk_density) + " g/cm^3 and " +
                                             rounded(conditions_.temperature, 7) + " K");
    }
    std::string reason = "the free energy only rises as a nucleus grows";
    if (is_cramped_) {
      reason = std::string("a nucleus reaches ") +
               (settings_[kSite] == "bulk" ? "a surface" : "an opening") +
               " before it is critical. Enlarge the box";
    } else if (landscape_.is_closed()) {
      reason += ", since that relieves the fluid in this closed box. Enlarge or open the box";
    }
    if (metastable.bulk_nucleus) {
      reason += ". In an endless fluid the critical radius is " +
                rounded(metastable.bulk_nucleus->radius, 3) + " cm";
    }
    return conclude(Findings::kNoSaddle, reason);
  }

  // An opening draws a nucleus as a neutral wall does, which real surroundings would not.
  [[nodiscard]] unsigned surfaces_to_keep_off() const {
    return settings_[kSite] == "bulk" ? (1U << kSurfaces) - 1 : openings_of(grid_);
  }

  Climb climb_at(const Site& site) {
    const Metastable& metastable = *found_.metastable;
    Climb result = {Climb::kNoTop, metastable.state};
    // In a closed box the first guess may lie beyond both the saddle and the stable nucleus.
    for (const double magnified : {1.0, 0.6, 0.3}) {
      Values seed = seed_at(landscape_, metastable, site, magnified);
      const std::optional<State> start = minimiser_.moved(metastable.state, seed);
      if (!start || metastable.distance(start->density) < 1e-3 * landscape_.jump()) continue;
      ClimbOptions options = {.keep_off = surfaces_to_keep_off()};
      while ((result = climb(minimiser_, metastable, *start, options)).outcome == Climb::kStrayed) {
        const unsigned touched = metastable.touched(result.state.density, 0.5) & options.keep_off;
        for (int surface = 0; surface < kSurfaces; ++surface) {
          if ((touched >> surface & 1) == 0) continue;
          options.fixed_axes |= surface == kSolidSurface ? 7 : 1U << axis_of(surface);
        }
        if (options.fixed_axes == result.fixed_axes) break;
      }
      is_cramped_ = is_cramped_ || result.outcome == Climb::kStrayed;
      if (result.outcome != Climb::kNoTop) break;
    }
    return result;
  }

  [[nodiscard]] Attempt attempt_of(const State& saddle, double rise) const {
    const Metastable& metastable = *found_.metastable;
    const unsigned touched = metastable.touched(saddle.density, 0.25) & ~openings_of(grid_);
    std::vector<std::string> names;
    for (int surface = 0; surface < kSurfaces; ++surface) {
      if ((touched >> surface & 1) != 0) names.push_back(surface_name(surface));
    }
    return {names.empty() ? "bulk" : joined(names, " "), metastable.centre(saddle.density),
            rise * grid_.cell_volume()};
  }

  /// The saddles, the lowest first.
  std::vector<Climb> climb_at_sites() {
    const std::vector<Site> sites = sites_to_try(landscape_, *found_.metastable);
    std::vector<Climb> saddles;
    std::string failure;
    for (const Site& site : sites) {
      const std::string place = position_text(grid_, site.position);
      stage_ = "Climbing from " + place;
      Climb result = climb_at(site);
      if (result.outcome == Climb::kSaddle) {
        const double rise = result.state.energy - found_.metastable->state.energy;
        found_.attempts.push_back(attempt_of(result.state, rise));
        listener_.say("Saddle: " + attempt_text(conditions_, found_.attempts.back()));
        saddles.push_back(std::move(result));
        continue;
      }
      found_.attempts.push_back({"", site.position, NAN});
      listener_.say("No saddle from " + place);
      if (result.outcome == Climb::kStrayed && site.is_on_surface) {
        found_.warnings["site_cramped"] = "a lower saddle may have been missed: the nucleus from " +
                                          place + " has no room before the end of the box";
      }
      if (result.outcome != Climb::kNotConverged) continue;
      failure = "the search from " + place + " has stopped at a residual of " +
                rounded(result.residual, 2) + ". Raise barrier.max_iterations or barrier.tolerance";
    }
    if (saddles.empty()) {
      found_.warnings.erase("site_cramped");
      failure.empty() ? conclude_without_saddle() : conclude(Findings::kNotConverged, failure);
    } else if (!failure.empty()) {
      found_.warnings["site_not_converged"] = "a lower saddle may have been missed: " + failure;
    }
    std::ranges::stable_sort(saddles, {}, [](const Climb& one) { return one.state.energy; });
    return saddles;
  }

  // A site's path may hold a higher saddle than its first, and then the next site may be better.
  void find_path(std::vector<Climb> saddles) {
    const Metastable& metastable = *found_.metastable;
    double last = -INFINITY;
    for (Climb& one : saddles) {
      const double height = one.state.energy - metastable.state.energy;
      if (found_.path && height > (1 - 1e-6) * found_.path->barrier()) break;
      if (height - last < 1e-6 * std::abs(height)) continue;
      last = height;
      stage_ = "Finding the saddle's modes";
      Saddle saddle = examine(minimiser_, metastable, std::move(one), surfaces_to_keep_off());
      stage_ = "Descending from the saddle";
      Path path = path_through(minimiser_, metastable, std::move(saddle));
      if (!found_.path || path.barrier() < found_.path->barrier()) found_.path = std::move(path);
    }
    if (!found_.path) return;
    found_.lowest = attempt_of(found_.path->saddle.climb.state, found_.path->barrier());
  }

  const Conditions& conditions_;
  const Settings& settings_;
  const Grid& grid_;
  const Listener& listener_;
  Findings found_;
  const Landscape& landscape_;
  std::string stage_;
  Minimiser minimiser_;
  bool is_cramped_ = false;  ///< a nucleus has reached a surface although its position was fixed
  bool has_formed_ = false;  ///< the new phase, as the initial state relaxed
};

}  // namespace

std::optional<Findings> foregone_conclusion(const Conditions& conditions) {
  const std::string at = " at " + rounded(conditions.temperature, 7) + " K";
  if (!conditions.phases || !conditions.limits) {
    return Findings{Findings::kStable, "the fluid has only one phase" + at};
  }
  const auto [low, high] = *conditions.limits;
  const auto unstable = std::ranges::count_if(
      conditions.density,
      [low = low, high = high](double rho) { return rho >= low && rho <= high; });
  const Grid& grid = conditions.model.grid();
  if (grid.has_openings() || Space(grid.comm).sum(static_cast<double>(unstable)) <
                                 0.9 * static_cast<double>(conditions.fluid.count)) {
    return std::nullopt;
  }
  return Findings{Findings::kUnstable, "the initial state is inside the spinodal, which" + at +
                                           " runs from " + rounded(low) + " to " + rounded(high) +
                                           " g/cm^3, so it separates by itself"};
}

Findings search(const Conditions& conditions, const Listener& listener) {
  if (std::optional<Findings> plain = foregone_conclusion(conditions)) return std::move(*plain);
  return Search(conditions, listener).run();
}

}  // namespace binodal::barrier
