// Fields given as formulas of x, y and z, which muParser evaluates at the centres of the cells.
#include <muParser.h>

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/initial_state.hpp>
#include <binodal/thermodynamics.hpp>
#include <numbers>

namespace binodal {
namespace {

Setting<std::string> formula_of(const std::string& field, const std::string& unit,
                                const std::string& otherwise) {
  return Setting<std::string>({.name = "initial." + field + "_formula",
                               .help = "The " + field + " in " + unit +
                                       " as a formula of x, y, z and Lx, Ly, Lz in cm. " +
                                       "Without it, " + otherwise + " holds."});
}

const auto kDensity = formula_of("density", "g/cm^3", "initial.density");
const auto kTemperature = formula_of("temperature", "K", "initial.temperature");
const std::array kVelocity = {formula_of("velocity_x", "cm/s", "initial.velocity"),
                              formula_of("velocity_y", "cm/s", "initial.velocity"),
                              formula_of("velocity_z", "cm/s", "initial.velocity")};

using Constants = std::map<std::string, double>;

Constants constants_of(const ModuleContext& context) {
  Constants constants = {{"pi", std::numbers::pi}, {"nm", 1e-7}, {"um", 1e-4}};
  for (int axis = 0; axis < context.grid.dimension; ++axis) {
    constants[std::string("L") + kAxisNames[axis]] = context.grid.length[axis];
  }
  const auto temperature = context.settings.find<double>("initial.temperature");
  const EquationOfState& eos = *context.fluid.eos;
  if (const auto phases = temperature ? coexistence(eos, *temperature) : std::nullopt) {
    constants["liquid"] = phases->liquid_density;
    constants["vapour"] = constants["vapor"] = phases->vapour_density;
    constants["width"] = interface_width(eos, *phases, context.fluid.kappa);
  }
  return constants;
}

class FromFormulas final : public InitialState {
 public:
  explicit FromFormulas(const Context& context)
      : settings_(context.settings),
        grid_(context.grid),
        constants_(constants_of(context)),
        velocity_(initial_velocity(context)) {
    if (!settings_.find(kDensity)) {
      density_ = checked_density(context.settings, *context.fluid.eos, "initial.density",
                                 uniform("initial.density"));
    }
    if (!settings_.find(kTemperature)) temperature_ = uniform("initial.temperature");
    for (int axis = grid_.dimension; axis < 3; ++axis) {
      if (settings_.find(kVelocity[axis])) {
        settings_.refuse(kVelocity[axis], "the grid has no such axis");
      }
    }
  }

  void fill(const FieldArrays<double>& fields) const override {
    collectively(grid_.comm, [&] {
      fill_field(kDensity, density_, fields.density);
      fill_field(kTemperature, temperature_, fields.temperature);
      for (int axis = 0; axis < grid_.dimension; ++axis) {
        fill_field(kVelocity[axis], velocity_[axis], fields.velocity[axis]);
      }
    });
  }

 private:
  [[nodiscard]] double uniform(const std::string& name) const {
    if (const auto value = settings_.find<double>(name)) return *value;
    settings_.refuse("initial.shape", "it needs " + name + "_formula or " + name);
  }

  void fill_field(const Setting<std::string>& formula, double otherwise, double* field) const {
    if (!settings_.find(formula)) {
      std::fill_n(field, grid_.local.count(), otherwise);
      return;
    }
    try {
      evaluate(formula, field);
    } catch (const mu::ParserError& error) {
      std::string reason = error.GetMsg();
      if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN) reason += " The names are" + known_names();
      settings_.refuse(formula, reason);
    }
  }

  void evaluate(const Setting<std::string>& formula, double* field) const {
    mu::Parser parser;
    Vector3 position = {0, 0, 0};
    for (int axis = 0; axis < grid_.dimension; ++axis) {
      parser.DefineVar(kAxisNames[axis], &position[axis]);
    }
    for (const auto& [name, value] : constants_) parser.DefineConst(name, value);
    parser.SetExpr(settings_[formula]);
    grid_.local.for_each([&](const Index3& cell, Index offset) {
      for (int axis = 0; axis < 3; ++axis) position[axis] = grid_.centre(axis, cell[axis]);
      const Vector3 before = position;
      field[offset] = parser.Eval();
      if (position != before) settings_.refuse(formula, "= assigns; to compare, write ==");
    });
    if (parser.GetNumResults() != 1) {
      settings_.refuse(formula, "a comma splits it in two; the decimal mark is a point");
    }
  }

  [[nodiscard]] std::string known_names() const {
    std::string names;
    for (int axis = 0; axis < grid_.dimension; ++axis) names += std::string(" ") + kAxisNames[axis];
    for (const auto& constant : constants_) names += " " + constant.first;
    return names;
  }

  const Settings& settings_;
  const Grid& grid_;
  Constants constants_;
  double density_ = 0;
  double temperature_ = 0;
  Vector3 velocity_;
};

const Registration<InitialState, FromFormulas> kFromFormulas{
    "formula", "Formulas of x, y and z: initial.density_formula and its like."};

}  // namespace
}  // namespace binodal
