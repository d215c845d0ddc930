#include "study/barrier/sites.hpp"

#include <algorithm>
#include <map>

#include "study/barrier/settings.hpp"

namespace binodal::barrier {
namespace {

double length_of(const Vector3& v) { return std::sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]); }

/// The surface that barrier.site names, if any.
std::optional<int> named_surface(const Settings& settings) {
  for (int surface = 0; surface < kSurfaces; ++surface) {
    if (surface_name(surface) == settings[kSite]) return surface;
  }
  return std::nullopt;
}

class SiteFinder {
 public:
  SiteFinder(const Landscape& landscape, const Metastable& metastable)
      : landscape_(landscape),
        grid_(landscape.grid()),
        metastable_(metastable),
        old_phase_(landscape.zeros()),
        wall_cost_(landscape.zeros()) {
    const Values& density = metastable.state.density;
    const double jump = metastable.bulk_density - metastable.new_density;
    for (Index i = 0; i < grid_.local.count(); ++i) {
      const double fraction = std::clamp((density[i] - metastable.new_density) / jump, 0.0, 1.0);
      old_phase_[i] = landscape.fluid()[i] * fraction;
    }
    for (const Landscape::WettedFace& face : landscape.wetted()) {
      wall_cost_[face.cell] +=
          face.at(metastable.new_density).per_area - face.at(density[face.cell]).per_area;
    }
    double longest = 0;
    for (int d = 0; d < grid_.dimension; ++d) {
      longest = std::max(longest, grid_.length[d]);
      coarsest_ = std::max(coarsest_, grid_.cells[d] > 1 ? grid_.spacing[d] : 0);
    }
    radius_ = metastable.bulk_nucleus ? metastable.bulk_nucleus->radius
              : grid_.dimension == 1  ? 1.5 * landscape.width()
                                      : longest / 8;
    radius_ = std::max(std::min(radius_, longest / 2), coarsest_);
  }

  [[nodiscard]] Site at(const Vector3& position) const { return {position, radius_}; }

  /// Of a lattice of points, the farthest from all surfaces and from the new phase.
  [[nodiscard]] Site in_bulk() const {
    const Index half = grid_.dimension == 3 ? 4 : 8;
    Box lattice;
    for (int d = 0; d < grid_.dimension; ++d) {
      if (grid_.cells[d] == 1) continue;
      lattice.start[d] = 1 - half;
      lattice.size[d] = 2 * half - (grid_.periodic[d] ? 0 : 1);
    }
    std::vector<Index3> steps;
    lattice.for_each([&](const Index3& step, Index /*offset*/) { steps.push_back(step); });
    std::ranges::stable_sort(
        steps, {}, [](const Index3& n) { return n[0] * n[0] + n[1] * n[1] + n[2] * n[2]; });
    std::vector<Vector3> points(steps.size());
    for (std::size_t n = 0; n < steps.size(); ++n) {
      for (int d = 0; d < grid_.dimension; ++d) {
        const Index halves = grid_.cells[d] + 2 * (steps[n][d] * grid_.cells[d] / (2 * half));
        points[n][d] = static_cast<double>(halves) * grid_.spacing[d] / 2;
      }
    }
    std::vector<double> clearance(points.size(), INFINITY);
    grid_.local.for_each([&](const Index3& cell, Index i) {
      if (landscape_.surfaces_at(i) == 0 && old_phase_[i] > 0.5) return;
      for (std::size_t n = 0; n < points.size(); ++n) {
        clearance[n] = std::min(clearance[n], length_of(offset_to(grid_, points[n], cell)));
      }
    });
    landscape_.reduce(clearance, MPI_MIN);
    const double enough = (1 - 1e-9) * std::ranges::max(clearance);
    return at(points[std::ranges::find_if(clearance, [&](double c) { return c >= enough; }) -
                     clearance.begin()]);
  }

  /// The places on these surfaces where the classical barrier has a minimum, the lowest first. Of
  /// those that are alike, it keeps one.
  [[nodiscard]] std::vector<Site> on(unsigned surfaces, Count most) const {
    const std::vector<Index3> cells = spaced_cells(surfaces);
    const std::vector<Estimate> estimates = estimate(cells);
    const auto [least, greatest] = std::ranges::minmax_element(estimates, {}, &Estimate::barrier);
    std::multimap<std::pair<double, double>, std::size_t> ranking;
    for (std::size_t n = 0; n < cells.size(); ++n) {
      const double unit = 1e-7 * (std::abs(least->barrier) + std::abs(greatest->barrier));
      const Vector3 middle = {grid_.length[0] / 2, grid_.length[1] / 2, grid_.length[2] / 2};
      ranking.emplace(std::pair(std::rint((estimates[n].barrier - least->barrier) / unit),
                                length_of(offset_to(grid_, middle, cells[n]))),
                      n);
    }
    std::vector<Site> sites;
    std::vector<Index3> better;
    double last = -1;
    for (const auto& [rank, n] : ranking) {
      const Vector3 position = grid_.centre(cells[n]);
      const auto is_near = [&](const Index3& other) {
        return length_of(offset_to(grid_, position, other)) < 2.5 * stride();
      };
      if (rank.first != last && std::ranges::none_of(better, is_near)) {
        sites.push_back({position, estimates[n].radius, true});
        last = rank.first;
      }
      if (std::ssize(sites) == most) break;
      better.push_back(cells[n]);
    }
    return sites;
  }

 private:
  struct Estimate {
    double barrier;
    double radius;
  };

  [[nodiscard]] double stride() const { return std::max(radius_ / 3, coarsest_); }

  [[nodiscard]] bool is_near_opening(const Index3& cell) const {
    for (int side = 0; side < kSides; ++side) {
      const int d = axis_of(side);
      const double from_low = grid_.centre(d, cell[d]);
      const double gap = end_of(side) == kLow ? from_low : grid_.length[d] - from_low;
      const double margin = std::min(radius_ + 2 * landscape_.width(), grid_.length[d] / 3);
      if (is_open(grid_, side) && gap < margin) return true;
    }
    return false;
  }

  /// In each block of the size of stride(), the cell on those surfaces that the new phase likes
  /// best. It leaves out those in a pocket of the new phase, and those near an opening.
  [[nodiscard]] std::vector<Index3> spaced_cells(unsigned surfaces) const {
    Index3 size = {1, 1, 1};
    Box blocks;
    for (int d = 0; d < grid_.dimension; ++d) {
      size[d] = std::max<Index>(1, std::llround(stride() / grid_.spacing[d]));
      blocks.size[d] = (grid_.cells[d] + size[d] - 1) / size[d];
    }
    const Box whole = {.size = grid_.cells};
    const auto for_each_candidate = [&](auto visit) {
      grid_.local.for_each([&](const Index3& cell, Index i) {
        if ((landscape_.surfaces_at(i) & surfaces) == 0 || old_phase_[i] < 0.1) return;
        if (is_near_opening(cell)) return;
        int count = 0;
        for (unsigned bits = landscape_.surfaces_at(i); bits != 0; bits >>= 1) count += bits & 1;
        const double scaled = wall_cost_[i] * coarsest_ / landscape_.tension();
        visit(blocks.offset({cell[0] / size[0], cell[1] / size[1], cell[2] / size[2]}),
              std::rint(100 * scaled) - 100 * count, whole.offset(cell));
      });
    };
    std::vector<double> best(blocks.count(), INFINITY);
    std::vector<double> first = best;
    for_each_candidate([&](Index block, double cost, Index /*number*/) {
      best[block] = std::min(best[block], cost);
    });
    landscape_.reduce(best, MPI_MIN);
    for_each_candidate([&](Index block, double cost, Index number) {
      if (cost == best[block]) first[block] = std::min(first[block], static_cast<double>(number));
    });
    landscape_.reduce(first, MPI_MIN);
    std::vector<Index3> cells;
    for (const double number : first) {
      if (std::isfinite(number)) cells.push_back(whole.cell(std::llround(number)));
    }
    return cells;
  }

  /// The greatest of σ dV/dR − Δp V + the walls' energy, for a ball about each cell that the walls
  /// cut. Beyond an opening the fluid goes on, so that no site gains from one.
  [[nodiscard]] std::vector<Estimate> estimate(const std::vector<Index3>& cells) const {
    constexpr int kShells = 8;
    const double thickness = std::max(radius_ / 5, coarsest_);
    const double drive = grid_.dimension > 1
                             ? (grid_.dimension - 1) * landscape_.tension() / radius_
                             : metastable_.drive;
    std::vector<double> sums(cells.size() * kShells);
    for (std::size_t n = 0; n < cells.size(); ++n) {
      for_each_within(cells[n], (kShells + 1) * thickness, [&](Index i, double r) {
        for (int shell = 0; shell < kShells; ++shell) {
          const double x = std::clamp(shell + 1 - r / thickness, -1.0, 1.0);
          const double inside = 0.5 + x * (3 - x * x) / 4;
          const double edge = 3 * (1 - x * x) / (4 * thickness);
          sums[n * kShells + shell] += inside * (wall_cost_[i] - drive * old_phase_[i]) +
                                       edge * landscape_.tension() * old_phase_[i];
        }
      });
    }
    landscape_.reduce(sums, MPI_SUM);
    std::vector<Estimate> estimates;
    for (auto first = sums.begin(); first != sums.end(); first += kShells) {
      const auto top = std::max_element(first, first + kShells);
      const double radius = static_cast<double>(top - first + 1) * thickness;
      estimates.push_back({*top, std::clamp(radius, radius_ / 2, 1.2 * radius_)});
    }
    return estimates;
  }

  /// Calls visit(i, distance) for this rank's cells.
  template <class Visit>
  void for_each_within(const Index3& centre, double reach, Visit visit) const {
    std::array<std::vector<std::pair<Index, double>>, 3> layers;
    for (int d = 0; d < 3; ++d) {
      const Index count = grid_.cells[d];
      const auto most = count > 1 ? static_cast<Index>(reach / grid_.spacing[d]) : 0;
      for (Index step = -most; step <= most; ++step) {
        Index layer = centre[d] + step;
        if (grid_.periodic[d] && (2 * step > count || 2 * step <= -count)) continue;
        if (grid_.periodic[d]) layer = (layer + count) % count;
        if (layer < 0 && grid_.open[d][kLow]) layer = 0;
        if (layer >= count && grid_.open[d][kHigh]) layer = count - 1;
        if (layer < grid_.local.start[d] || layer >= grid_.local.start[d] + grid_.local.size[d]) {
          continue;
        }
        layers[d].emplace_back(layer, static_cast<double>(step) * grid_.spacing[d]);
      }
    }
    for (const auto& [z, dz] : layers[2]) {
      for (const auto& [y, dy] : layers[1]) {
        for (const auto& [x, dx] : layers[0]) {
          const double distance = length_of({dx, dy, dz});
          if (distance < reach) visit(grid_.local.offset({x, y, z}), distance);
        }
      }
    }
  }

  const Landscape& landscape_;
  const Grid& grid_;
  const Metastable& metastable_;
  Values old_phase_;  ///< its fraction of each cell
  Values wall_cost_;  ///< per volume, of putting the new phase there
  double coarsest_ = 0;
  double radius_;
};

}  // namespace

void refuse_absent_site(const Model& model) {
  const Settings& settings = model.settings();
  const Grid& grid = model.grid();
  if (const auto surface = named_surface(settings); surface && !is_wall(grid, *surface)) {
    settings.refuse(kSite, "the box has no such wall");
  }
  const auto position = settings.find(kPosition);
  if (!position) return;
  if (settings.is_given(kSite.name())) {
    settings.refuse(kPosition, "give either this or " + kSite.name());
  }
  if (std::ssize(*position) != grid.dimension) {
    settings.refuse(kPosition, "it needs one number for each axis, and the grid has " +
                                   std::to_string(grid.dimension));
  }
  for (int d = 0; d < grid.dimension; ++d) {
    if ((*position)[d] >= 0 && (*position)[d] <= (1 + 1e-12) * grid.length[d]) continue;
    settings.refuse(kPosition, "that is outside the box (a bare number is in cm)");
  }
}

std::vector<Site> sites_to_try(const Landscape& landscape, const Metastable& metastable) {
  const Settings& settings = landscape.conditions().settings;
  const SiteFinder finder(landscape, metastable);
  if (const auto given = settings.find(kPosition)) {
    Vector3 position = {};
    std::ranges::copy(*given, position.begin());
    return {finder.at(position)};
  }
  if (const auto surface = named_surface(settings)) {
    std::vector<Site> sites = finder.on(1U << *surface, settings[kSiteCount]);
    if (sites.empty())
      settings.refuse(kSite,
                      "the metastable phase does not touch that surface, away from the openings");
    return sites;
  }
  std::vector<Site> sites;
  if (settings[kSite] != "bulk") {
    sites = finder.on(~openings_of(landscape.grid()), settings[kSiteCount]);
  }
  sites.push_back(finder.in_bulk());
  return sites;
}

Values seed_at(const Landscape& landscape, const Metastable& metastable, const Site& site,
               double magnified) {
  const double radius = magnified * site.radius;
  const double jump = metastable.new_density - metastable.bulk_density;
  const std::optional<Nucleus>& bulk = metastable.bulk_nucleus;
  // The fraction of the new phase: the bulk nucleus's with its edge moved, or else a flat
  // interface's.
  const auto fraction_at = [&](double r) {
    if (!bulk) return (1 - std::tanh((r - radius) / landscape.width())) / 2;
    const auto beyond = std::ranges::upper_bound(
        bulk->profile, std::max(0.0, r - radius + bulk->radius), {}, &ProfilePoint::position);
    if (beyond == bulk->profile.end() || beyond == bulk->profile.begin()) return 0.0;
    return (std::prev(beyond)->density + beyond->density - 2 * metastable.bulk_density) /
           (2 * jump);
  };
  const Grid& grid = landscape.grid();
  Values change = landscape.zeros();
  grid.local.for_each([&](const Index3& cell, Index i) {
    const double fraction = fraction_at(length_of(offset_to(grid, site.position, cell)));
    change[i] =
        landscape.fluid()[i] * fraction * (metastable.new_density - metastable.state.density[i]);
  });
  return change;
}

}  // namespace binodal::barrier
