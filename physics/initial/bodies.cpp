#include "bodies.hpp"

#include <algorithm>
#include <binodal/initial_state.hpp>
#include <cmath>

namespace binodal {
namespace {

using Numbers = std::vector<double>;

const Setting<double> kThickness{{
    .name = "initial.thickness",
    .help = "The distance between a slab's two faces.",
    .unit = "cm",
    .range = kPositive,
}};
const Setting<std::string> kAxis{{
    .name = "initial.axis",
    .help = "The normal to a slab, by default the grid's last axis; or the axis of a cylinder, by "
            "default z.",
    .words = {"x", "y", "z"},
}};
const Setting<double> kRadius{{
    .name = "initial.radius",
    .help = "The radius of a cylinder, or of a sphere, which in 2D is a disc.",
    .unit = "cm",
    .range = kPositive,
}};
const Setting<Numbers> kRadii{{
    .name = "initial.radii",
    .help = "In place of initial.radius, one for each of initial.centres.",
    .unit = "cm",
    .range = kPositive,
}};
const Setting<Numbers> kSemiAxes{{
    .name = "initial.semi_axes",
    .help = "An ellipsoid's radius along each axis of the grid: one set for all bodies, or one for "
            "each of initial.centres.",
    .unit = "cm",
    .range = kPositive,
}};
const Setting<Numbers> kCentre{{
    .name = "initial.centre",
    .help = "The centre of a slab, cylinder, sphere or ellipsoid, from the grid's low corner; for "
            "a slab, one number will do. By default the middle of the grid.",
    .unit = "cm",
}};
const Setting<Numbers> kCentres{{
    .name = "initial.centres",
    .help = "In place of initial.centre, one point after another, each the centre of a body of "
            "initial.shape.",
    .unit = "cm",
}};
const Setting<Numbers> kInsideVelocity{{
    .name = "initial.inside_velocity",
    .help = "The velocity of each body in turn, with a component for each axis of the grid. By "
            "default initial.velocity, which the fluid around them has.",
    .unit = "cm/s",
}};

const std::string kInCm = " (a bare number is in cm)";

std::vector<int> bounded_axes(const ModuleContext& context, Shape shape) {
  const int dimension = context.grid.dimension;
  std::vector<int> axes = {0, 1, 2};
  axes.resize(dimension);
  if (shape != Shape::kSlab && shape != Shape::kCylinder) return axes;

  const std::string fallback = kAxisNames[shape == Shape::kSlab ? dimension - 1 : 2];
  const int axis = context.settings.resolve(kAxis, fallback)[0] - 'x';
  if (shape == Shape::kSlab) {
    if (axis >= dimension) context.settings.refuse(kAxis, "the grid has no such axis");
    return {axis};
  }
  std::erase(axes, axis);
  if (axes.empty()) context.settings.refuse(kAxis, "a cylinder along it covers a grid in 1D");
  return axes;
}

class Reader {
 public:
  Reader(const ModuleContext& context, Shape shape)
      : settings_(context.settings), grid_(context.grid), dimension_(grid_.dimension) {
    const Body first = {.axes = bounded_axes(context, shape),
                        .velocity = initial_velocity(context)};
    if (replaces(kCentres, kCentre.name())) {
      place_several(first);
    } else {
      place_one(first);
    }
    read_sizes(shape);
    read_velocities();
    for (std::size_t n = 0; n < bodies_.size(); ++n) {
      check(bodies_[n], bodies_.size() > 1 ? "body " + std::to_string(n + 1) : "it");
    }
  }

  [[nodiscard]] const std::vector<Body>& bodies() const { return bodies_; }

 private:
  [[nodiscard]] bool replaces(const Setting<Numbers>& plural, const std::string& singular) const {
    if (!settings_.is_given(plural.name())) return false;
    if (settings_.is_given(singular)) {
      settings_.refuse(
          plural, singular + " is given too. Take one back, as with --" + singular + "=default");
    }
    return true;
  }

  void place_one(Body body) {
    Numbers middle(dimension_);
    for (std::size_t axis = 0; axis < dimension_; ++axis) middle[axis] = grid_.length[axis] / 2;
    const Numbers given = settings_.resolve(kCentre, middle);
    if (given.size() == dimension_) {
      std::ranges::copy(given, body.centre.begin());
    } else if (given.size() == 1 && body.axes.size() == 1) {
      body.centre[body.axes.front()] = given.front();
    } else {
      settings_.refuse(
          kCentre,
          "it needs one number for each axis, and the grid has " + std::to_string(dimension_) +
              (given.size() >= 2 * dimension_ ? ". For several, give initial.centres" : ""));
    }
    bodies_ = {body};
  }

  void place_several(const Body& body) {
    centre_setting_ = kCentres.name();
    const Numbers given = settings_[kCentres];
    if (given.empty() || given.size() % dimension_ != 0) {
      settings_.refuse(kCentres, "each centre needs one number for each of the grid's " +
                                     std::to_string(dimension_) + " axes, and the list has " +
                                     std::to_string(given.size()));
    }
    bodies_.assign(given.size() / dimension_, body);
    deal_out(given, &Body::centre);
  }

  void read_sizes(Shape shape) {
    if (shape == Shape::kEllipsoid) {
      size_setting_ = kSemiAxes.name();
      const Numbers given = settings_[kSemiAxes];
      if (given.size() != dimension_) require(kSemiAxes, dimension_);
      return deal_out(given, &Body::semi_axes);
    }
    Numbers radii;
    if (shape == Shape::kSlab) {
      size_setting_ = kThickness.name();
      radii.assign(bodies_.size(), settings_[kThickness] / 2);
    } else if (replaces(kRadii, kRadius.name())) {
      size_setting_ = kRadii.name();
      require(kRadii, 1);
      radii = settings_[kRadii];
    } else {
      radii.assign(bodies_.size(), settings_[kRadius]);
    }
    for (std::size_t n = 0; n < bodies_.size(); ++n) bodies_[n].semi_axes.fill(radii[n]);
  }

  void read_velocities() {
    const auto given = settings_.find(kInsideVelocity);
    if (!given) return;
    require(kInsideVelocity, dimension_);
    deal_out(*given, &Body::velocity);
  }

  /// Refuses a list that has not `each` numbers for every body.
  void require(const Setting<Numbers>& list, std::size_t each) const {
    const std::size_t count = settings_[list].size();
    if (count == each * bodies_.size()) return;
    const std::string bodies =
        bodies_.size() > 1
            ? "each of the " + std::to_string(bodies_.size()) + " bodies of initial.centres"
            : "the one body (for several, give initial.centres)";
    settings_.refuse(list, "it needs " + std::to_string(each) +
                               (each == 1 ? " number for " : " numbers for ") + bodies +
                               ", and the list has " + std::to_string(count));
  }

  /// Gives each body the next vector of the list, or all of them its only one.
  void deal_out(const Numbers& list, Vector3 Body::*member) {
    for (std::size_t n = 0; n < bodies_.size(); ++n) {
      std::copy_n(&list[n * dimension_ % list.size()], dimension_, (bodies_[n].*member).begin());
    }
  }

  /// Lengths given in cells, nanometres or metres, without a unit, end here. A centre in the next
  /// image of a periodic box is taken as meant.
  void check(const Body& body, const std::string& subject) const {
    const std::string off_grid = subject + " is off the grid" + kInCm;
    double nearest = 0;
    double finest = INFINITY;
    for (const int axis : body.axes) {
      const double length = grid_.length[axis];
      const double beyond = std::max(0.0, std::abs(body.centre[axis] - length / 2) - length / 2);
      finest = std::min(finest, grid_.spacing[axis]);
      if (!grid_.periodic[axis]) {
        nearest = std::hypot(nearest, beyond);
      } else if (beyond > kFarOff * length) {
        settings_.refuse(centre_setting_, off_grid);
      } else if (beyond > length) {
        settings_.warn(centre_setting_, off_grid + ", and is wrapped into it");
      }
    }
    if (body.least_semi_axis() > farthest_from(body, grid_)) {
      settings_.refuse(size_setting_, subject + " covers the grid" + kInCm);
    }
    if (body.greatest_semi_axis() < nearest) settings_.refuse(centre_setting_, off_grid);
    if (2 * body.least_semi_axis() < finest) {
      settings_.warn(size_setting_, subject + " is smaller than a cell" + kInCm);
    }
  }

  Settings& settings_;
  const Grid& grid_;
  std::size_t dimension_;
  std::vector<Body> bodies_;
  std::string centre_setting_ = kCentre.name();
  std::string size_setting_ = kRadius.name();
};

}  // namespace

std::vector<Body> read_bodies(const ModuleContext& context, Shape shape) {
  return Reader(context, shape).bodies();
}

double farthest_from(const Body& body, const Grid& grid) {
  double farthest = 0;
  for (const int axis : body.axes) {
    const double half = grid.length[axis] / 2;
    const double off_middle = grid.periodic[axis] ? 0 : std::abs(body.centre[axis] - half);
    farthest = std::hypot(farthest, off_middle + half);
  }
  return farthest;
}

}  // namespace binodal
