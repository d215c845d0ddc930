// One density within a distance of a plane (a slab) or of a point (a sphere), and another beyond.
#include <algorithm>
#include <binodal/initial_state.hpp>
#include <binodal/thermodynamics.hpp>
#include <cmath>

namespace binodal {
namespace {

const Setting<double> kThickness{{
    .name = "initial.thickness",
    .help = "The distance between a slab's two faces.",
    .unit = "cm",
    .range = kPositive,
}};
const Setting<std::string> kAxis{{
    .name = "initial.axis",
    .help = "The normal to a slab. By default the grid's last axis.",
    .words = {"x", "y", "z"},
}};
const Setting<double> kRadius{{
    .name = "initial.radius",
    .help = "The radius of a sphere, which in 2D is a disc.",
    .unit = "cm",
    .range = kPositive,
}};
const Setting<std::vector<double>> kCentre{{
    .name = "initial.centre",
    .help = "The centre of a slab or sphere, from the grid's low corner; for a slab, one number "
            "will do. By default the middle of the grid.",
    .unit = "cm",
}};
const Setting<NumberOrWord> kWidth{{
    .name = "initial.width",
    .help = "The w of the edge tanh(x/w) of a slab or sphere; equilibrium is the width of the "
            "fluid's own interface.",
    .unit = "cm",
    .fallback = "equilibrium",
    .range = kNonNegative,
    .words = {"equilibrium", "sharp"},
}};
const Setting<NumberOrWord> kInside{{
    .name = "initial.inside_density",
    .help = "The density in a slab or sphere; a word means that phase's coexistence density.",
    .unit = "g/cm^3",
    .fallback = "liquid",
    .range = kPositive,
    .words = {"liquid", "vapour", "vapor"},
}};
const Setting<NumberOrWord> kOutside{{
    .name = "initial.outside_density",
    .help = "The density around a slab or sphere. By default initial.density if that is given, and "
            "otherwise the other phase's coexistence density.",
    .unit = "g/cm^3",
    .range = kPositive,
    .words = {"liquid", "vapour", "vapor"},
}};

/// A length of this many boxes is a mistake of units.
constexpr double kFarOff = 10;
const std::string kOffGrid = "it is off the grid (a bare number is in cm)";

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
  return interface_width(*context.fluid.eos, phases_for(context, kWidth), context.fluid.kappa);
}

/// ρ = ρ_out + (ρ_in − ρ_out) [1 − tanh((r − R)/w)] / 2, where r is the distance from the nearest
/// periodic image of the centre, measured along `axes` only.
class Inclusion : public InitialState {
 public:
  void fill(const FieldArrays<double>& fields) const final {
    background_.fill(fields);
    grid_.local.for_each([&](const Index3& cell, Index offset) {
      const double beyond = distance(cell) - radius_;
      const double sharp = beyond < 0 ? inside_ : outside_;
      fields.density[offset] =
          width_ > 0 ? std::lerp(outside_, inside_, (1 - std::tanh(beyond / width_)) / 2) : sharp;
    });
  }

 protected:
  /// R is `share` of the setting `size`.
  Inclusion(const Context& context, std::vector<int> axes, const Setting<double>& size,
            double share)
      : grid_(context.grid),
        background_(context),
        axes_(std::move(axes)),
        radius_(share * context.settings[size]),
        inside_(density_of(context, kInside)),
        outside_(outside_density(context, inside_)),
        width_(edge_width(context)) {
    place_centre(context.settings);
    check_periodic_centre(context.settings);
    check_edge(context.settings, size);
    if (formula_replaces(context.settings, "density")) {
      context.settings.warn("initial.shape",
                            "it has no effect, since initial.density_formula replaces its density. "
                            "To build on the shape, use the name density in the formula");
    }
  }

 private:
  void place_centre(Settings& settings) {
    std::vector<double> middle(grid_.dimension);
    for (int axis = 0; axis < grid_.dimension; ++axis) middle[axis] = grid_.length[axis] / 2;
    const auto given = settings.resolve(kCentre, middle);
    if (given.size() == middle.size()) {
      std::ranges::copy(given, centre_.begin());
    } else if (given.size() == 1 && axes_.size() == 1) {
      centre_[axes_.front()] = given.front();
    } else {
      settings.refuse(kCentre, "it needs one number for each axis, and the grid has " +
                                   std::to_string(grid_.dimension));
    }
  }

  /// A centre in the next image of the box is taken as meant.
  void check_periodic_centre(Settings& settings) const {
    for (const int axis : axes_) {
      if (!grid_.periodic[axis]) continue;
      const double boxes_beyond = std::abs(centre_[axis] / grid_.length[axis] - 0.5) - 0.5;
      if (boxes_beyond > kFarOff) settings.refuse(kCentre, kOffGrid);
      if (boxes_beyond > 1) settings.warn(kCentre.name(), kOffGrid + ", and is wrapped into it");
    }
  }

  /// Lengths given in cells, nanometres or metres, without a unit, end here.
  void check_edge(Settings& settings, const Setting<double>& size) const {
    double nearest = 0;
    double farthest = 0;
    double finest = INFINITY;
    for (const int axis : axes_) {
      const double half = grid_.length[axis] / 2;
      const double off_middle = grid_.periodic[axis] ? 0 : std::abs(centre_[axis] - half);
      nearest = std::hypot(nearest, std::max(0.0, off_middle - half));
      farthest = std::hypot(farthest, off_middle + half);
      finest = std::min(finest, grid_.spacing[axis]);
    }
    if (radius_ > farthest) settings.refuse(size, "it covers the grid (a bare number is in cm)");
    if (radius_ < nearest) settings.refuse(kCentre, kOffGrid);
    if (2 * radius_ < finest) {
      settings.warn(size.name(), "the shape is smaller than a cell (a bare number is in cm)");
    }
    const std::string too_wide = "the edge is wider than the grid";
    if (settings.is_given(kWidth.name()) && width_ > kFarOff * 2 * farthest) {
      settings.refuse(kWidth, too_wide + " (a bare number is in cm)");
    }
    if (width_ > 2 * farthest) settings.warn(kWidth.name(), too_wide);
  }

  [[nodiscard]] double distance(const Index3& cell) const {
    double squared = 0;
    for (const int axis : axes_) {
      double offset = grid_.centre(axis, cell[axis]) - centre_[axis];
      if (grid_.periodic[axis]) offset = std::remainder(offset, grid_.length[axis]);
      squared += offset * offset;
    }
    return std::sqrt(squared);
  }

  const Grid& grid_;
  InitialBackground background_;
  std::vector<int> axes_;
  double radius_;
  double inside_;
  double outside_;
  double width_;
  Vector3 centre_ = {0, 0, 0};
};

class Slab final : public Inclusion {
 public:
  explicit Slab(const Context& context) : Inclusion(context, {normal(context)}, kThickness, 0.5) {}

 private:
  static int normal(const Context& context) {
    const int dimension = context.grid.dimension;
    const int axis =
        context.settings.resolve(kAxis, std::string(kAxisNames[dimension - 1]))[0] - 'x';
    if (axis >= dimension) context.settings.refuse(kAxis, "the grid has no such axis");
    return axis;
  }
};

class Sphere final : public Inclusion {
 public:
  explicit Sphere(const Context& context)
      : Inclusion(context, all_axes(context.grid), kRadius, 1) {}

 private:
  static std::vector<int> all_axes(const Grid& grid) {
    std::vector<int> axes = {0, 1, 2};
    axes.resize(grid.dimension);
    return axes;
  }
};

const Registration<InitialState, Slab> kSlab{
    "slab", "A layer of initial.thickness, normal to initial.axis; by default liquid in vapour."};
const Registration<InitialState, Sphere> kSphere{
    "sphere", "A drop or bubble of initial.radius; by default liquid in vapour."};

}  // namespace
}  // namespace binodal
