// One density within slabs, cylinders, spheres or ellipsoids, and another around them.
#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/initial_state.hpp>
#include <binodal/thermodynamics.hpp>
#include <cmath>

#include "bodies.hpp"

namespace binodal {
namespace {

const Setting<NumberOrWord> kWidth{{
    .name = "initial.width",
    .help = "The w of the edge tanh(x/w) of a body, such as a slab or sphere; equilibrium is the "
            "width of the fluid's own interface.",
    .unit = "cm",
    .fallback = "equilibrium",
    .range = kNonNegative,
    .words = {"equilibrium", "sharp"},
}};
const Setting<NumberOrWord> kInside{{
    .name = "initial.inside_density",
    .help = "The density in a body, such as a slab or sphere; a word means that phase's "
            "coexistence density.",
    .unit = "g/cm^3",
    .fallback = "liquid",
    .range = kPositive,
    .words = {"liquid", "vapour", "vapor"},
}};
const Setting<NumberOrWord> kOutside{{
    .name = "initial.outside_density",
    .help = "The density around the bodies. By default initial.density if that is given, and "
            "otherwise the other phase's coexistence density.",
    .unit = "g/cm^3",
    .range = kPositive,
    .words = {"liquid", "vapour", "vapor"},
}};

/// Coexistence at the initial temperature, on which the value of `setting` depends.
Coexistence phases_for(const ModuleContext& context, const Setting<NumberOrWord>& setting) {
  const auto phases =
      coexistence(*context.fluid.eos, context.settings.get<double>("initial.temperature"));
  if (!phases) {
    context.settings.refuse(
        setting, "liquid and vapour do not coexist at initial.temperature, so give a number");
  }
  return *phases;
}

double density_of(const ModuleContext& context, const Setting<NumberOrWord>& setting) {
  const NumberOrWord value = context.settings[setting];
  if (const auto* number = std::get_if<double>(&value)) {
    return checked_density(context.settings, *context.fluid.eos, setting.name(), *number);
  }
  const Coexistence phases = phases_for(context, setting);
  return std::get<std::string>(value) == "liquid" ? phases.liquid_density : phases.vapour_density;
}

double outside_density(const ModuleContext& context, double inside) {
  if (context.settings.is_given(kOutside.name())) return density_of(context, kOutside);
  const auto critical = context.fluid.eos->critical_point();
  NumberOrWord other = std::string(critical && inside < critical->density ? "liquid" : "vapour");
  if (const auto given = context.settings.find<double>("initial.density")) {
    other = checked_density(context.settings, *context.fluid.eos, "initial.density", *given);
  }
  context.settings.resolve(kOutside, other);
  return density_of(context, kOutside);
}

/// Zero for a sharp edge.
double edge_width(const ModuleContext& context) {
  const NumberOrWord value = context.settings[kWidth];
  if (const auto* number = std::get_if<double>(&value)) return *number;
  if (std::get<std::string>(value) == "sharp" || context.fluid.kappa == 0) return 0;
  return interface_width(*context.fluid.eos, phases_for(context, kWidth),
                         context.fluid.kappa_curve());
}

/// ρ = ρ_out + (ρ_in − ρ_out) s and ρv = ρ_out v_out (1 − s) + ρ_in v_in s, with the fraction
/// s = [1 − tanh(d/w)]/2, where d is the least of the bodies' distances. So bodies that overlap
/// form their union, and each has the momentum of its own mass.
class Inclusions : public InitialState {
 public:
  void fill(const FieldArrays<double>& fields) const final {
    background_.fill(fields);
    std::vector<double> own_cells(bodies_.size());
    grid_.local.for_each([&](const Index3& cell, Index i) {
      const Point point = at(cell);
      fields.density[i] = point.density;
      if (point.within && !grid_.is_solid(i)) ++own_cells[*point.within];
      if (moving_) set_velocity(fields, cell, point);
    });
    if (bodies_.size() > 1 || grid_.solids) warn_of_hidden(std::move(own_cells));
  }

 protected:
  Inclusions(const Context& context, Shape shape)
      : settings_(context.settings),
        grid_(context.grid),
        background_(context),
        bodies_(read_bodies(context, shape)),
        inside_(density_of(context, kInside)),
        outside_(outside_density(context, inside_)),
        width_(edge_width(context)),
        moving_(settings_.is_given("initial.inside_velocity")),
        outside_velocity_(initial_velocity(context)) {
    check_width();
    warn_of_one_phase(*context.fluid.eos);
    if (formula_replaces(settings_, "density")) {
      settings_.warn("initial.shape",
                     "it has no effect, since initial.density_formula replaces its density. "
                     "To build on the shape, use the name density in the formula");
    }
    for (int axis = 0; moving_ && axis < grid_.dimension; ++axis) {
      const std::string field = std::string("velocity_") + kAxisNames[axis];
      const auto moves = [&](const Body& body) { return body.velocity[axis] != 0; };
      if (!formula_replaces(settings_, field) || std::ranges::none_of(bodies_, moves)) continue;
      settings_.warn("initial.inside_velocity", "its " + field + " has no effect, since initial." +
                                                    field + "_formula replaces it");
    }
  }

 private:
  struct Point {
    double density;
    Vector3 velocity;
    std::optional<std::size_t> within;  ///< the body in which it lies deepest
  };

  [[nodiscard]] double fraction_at(double distance) const {
    if (width_ == 0) return distance < 0 ? 1 : 0;
    return (1 - std::tanh(distance / width_)) / 2;
  }

  // Where bodies meet, v_in is the mean of their velocities, weighted by their fractions.
  [[nodiscard]] Point at(const Index3& cell) const {
    constexpr double kReach = 20;  // widths, beyond which tanh rounds to ±1
    Point point = {.density = 0, .velocity = outside_velocity_, .within = {}};
    double least = INFINITY;
    double fractions = 0;
    Vector3 relative = {0, 0, 0};
    for (std::size_t n = 0; n < bodies_.size(); ++n) {
      const double distance = bodies_[n].distance(grid_, cell, kReach * width_);
      if (distance < std::min(least, 0.0)) point.within = n;
      least = std::min(least, distance);
      const double fraction = moving_ ? fraction_at(distance) : 0;
      fractions += fraction;
      for (int c = 0; c < 3; ++c) {
        relative[c] += fraction * (bodies_[n].velocity[c] - outside_velocity_[c]);
      }
    }
    const double fraction = fraction_at(least);
    point.density = std::lerp(outside_, inside_, fraction);
    for (int c = 0; fractions > 0 && c < 3; ++c) {
      point.velocity[c] += inside_ * fraction / point.density * relative[c] / fractions;
    }
    return point;
  }

  /// A face has the mean of its cells' momenta, so that both layouts have the same total.
  void set_velocity(const FieldArrays<double>& fields, const Index3& cell,
                    const Point& point) const {
    const Index i = grid_.local.offset(cell);
    for (int c = 0; c < grid_.dimension; ++c) {
      fields.velocity[c][i] = point.velocity[c];
      if (!grid_.staggered) continue;
      Index3 next = cell;
      ++next[c];
      const Point beyond = at(next);
      fields.face_velocity[c][i] = std::lerp(point.velocity[c], beyond.velocity[c],
                                             beyond.density / (point.density + beyond.density));
    }
  }

  void check_width() const {
    const double across = 2 * farthest_from(bodies_.front(), grid_);
    const std::string too_wide = "the edge is wider than the grid";
    if (settings_.is_given(kWidth.name()) && width_ > kFarOff * across) {
      settings_.refuse(kWidth, too_wide + " (a bare number is in cm)");
    }
    if (width_ > across) settings_.warn(kWidth.name(), too_wide);
  }

  /// A number for the inside is taken as meant, as for a pulse of sound.
  void warn_of_one_phase(const EquationOfState& eos) const {
    if (std::holds_alternative<double>(settings_[kInside])) return;
    const auto limits = spinodal(eos, settings_.get<double>("initial.temperature"));
    if (!limits) return;
    const bool liquid = std::min(inside_, outside_) > limits->liquid_density;
    if (!liquid && std::max(inside_, outside_) > limits->vapour_density) return;
    settings_.warn(kInside.name(),
                   liquid ? "the fluid around it is liquid too. For a bubble, give vapour"
                          : "the fluid around it is vapour too. For a drop, give liquid");
  }

  void warn_of_hidden(std::vector<double> own_cells) const {
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, own_cells.data(), static_cast<int>(own_cells.size()),
                            MPI_DOUBLE, MPI_SUM, grid_.comm));
    for (std::size_t n = 0; n < own_cells.size(); ++n) {
      if (own_cells[n] > 0) continue;
      settings_.warn("initial.shape",
                     (own_cells.size() > 1 ? "body " + std::to_string(n + 1) : "the body") +
                         " has no cell of its own: it lies within a solid or another body, or "
                         "between the cells' centres");
    }
  }

  Settings& settings_;
  const Grid& grid_;
  InitialBackground background_;
  std::vector<Body> bodies_;
  double inside_;
  double outside_;
  double width_;
  bool moving_;
  Vector3 outside_velocity_;
};

template <Shape kShape>
struct InclusionsOf final : Inclusions {
  explicit InclusionsOf(const Context& context) : Inclusions(context, kShape) {}
};

const Registration<InitialState, InclusionsOf<Shape::kSlab>> kSlab{
    "slab", "A layer of initial.thickness, normal to initial.axis; by default liquid in vapour."};
const Registration<InitialState, InclusionsOf<Shape::kCylinder>> kCylinder{
    "cylinder", "A thread of initial.radius along initial.axis; by default liquid in vapour."};
const Registration<InitialState, InclusionsOf<Shape::kSphere>> kSphere{
    "sphere", "A drop or bubble of initial.radius; by default liquid in vapour."};
const Registration<InitialState, InclusionsOf<Shape::kEllipsoid>> kEllipsoid{
    "ellipsoid", "A drop or bubble with initial.semi_axes; by default liquid in vapour."};

}  // namespace
}  // namespace binodal
