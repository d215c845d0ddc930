#include "fluid/initial_formulas.hpp"

#include <muParser.h>

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/thermodynamics.hpp>
#include <bit>
#include <cctype>
#include <cmath>
#include <numbers>

namespace binodal {
namespace {

struct FieldFormula {
  FieldFormula(const std::string& field, const std::string& unit)
      : field(field),
        setting({.name = "initial." + field + "_formula",
                 .help = "The " + field + " in " + unit +
                         " as a formula of x, y, z and Lx, Ly, Lz in cm. It replaces that of "
                         "initial.shape, which it can use by the name " +
                         field + "."}) {}

  std::string field;
  Setting<std::string> setting;
};

constexpr int kFirstVelocity = 2;
const std::array kFormulas = {FieldFormula("density", "g/cm^3"), FieldFormula("temperature", "K"),
                              FieldFormula("velocity_x", "cm/s"),
                              FieldFormula("velocity_y", "cm/s"),
                              FieldFormula("velocity_z", "cm/s")};

bool any_formula_uses(const Settings& settings, const std::string& name) {
  const auto in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  for (const FieldFormula& formula : kFormulas) {
    const std::string text = " " + settings.find(formula.setting).value_or("") + " ";
    for (auto at = text.find(name); at != std::string::npos; at = text.find(name, at + 1)) {
      if (!in_name(text[at - 1]) && !in_name(text[at + name.size()])) return true;
    }
  }
  return false;
}

using Constants = std::map<std::string, double>;

Constants constants_of(const ModuleContext& context) {
  Constants constants = {{"pi", std::numbers::pi}, {"nm", 1e-7}, {"um", 1e-4}};
  for (int axis = 0; axis < context.grid.dimension; ++axis) {
    constants[std::string("L") + kAxisNames[axis]] = context.grid.length[axis];
  }
  const auto is_used = [&](const char* name) { return any_formula_uses(context.settings, name); };
  if (std::ranges::none_of(std::array{"liquid", "vapour", "vapor", "width"}, is_used)) {
    return constants;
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

/// What a formula can depend on in a cell.
struct Variables {
  Vector3 position = {};
  std::array<double, kFormulas.size()> fields = {};  ///< of the shape
};

/// For a comparison in which a NaN equals itself.
auto bits_of(const Variables& variables) {
  return std::bit_cast<std::array<std::uint64_t, sizeof(Variables) / 8>>(variables);
}

/// One formula, which muParser evaluates for the present values of `variables`.
class Evaluator {
 public:
  Evaluator(const ModuleContext& context, const Setting<std::string>& formula,
            const Constants& constants, Variables& variables)
      : settings_(context.settings), formula_(formula), variables_(variables) {
    for (int axis = 0; axis < context.grid.dimension; ++axis) {
      parser_.DefineVar(kAxisNames[axis], &variables.position[axis]);
    }
    for (int field = 0; field < kFirstVelocity + context.grid.dimension; ++field) {
      parser_.DefineVar(kFormulas[field].field, &variables.fields[field]);
    }
    for (const auto& [name, value] : constants) parser_.DefineConst(name, value);
    try {
      parser_.SetExpr(settings_[formula]);
    } catch (const mu::ParserError& error) {
      refuse(error);
    }
  }

  [[nodiscard]] double evaluate() const {
    const Variables before = variables_;
    double value = 0;
    try {
      value = parser_.Eval();
    } catch (const mu::ParserError& error) {
      refuse(error);
    }
    if (bits_of(variables_) != bits_of(before)) {
      settings_.refuse(formula_, "= assigns; to compare, write ==");
    }
    if (parser_.GetNumResults() != 1) {
      settings_.refuse(formula_, "a comma splits it in two; the decimal mark is a point");
    }
    return value;
  }

 private:
  [[noreturn]] void refuse(const mu::ParserError& error) const {
    std::string reason = error.GetMsg();
    if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN) {
      reason += " The names are";
      for (const auto& variable : parser_.GetVar()) reason += " " + variable.first;
      for (const auto& constant : parser_.GetConst()) {
        if (!constant.first.starts_with('_')) reason += " " + constant.first;
      }
      if (!parser_.GetConst().contains("liquid")) {
        reason += ", and liquid vapour width where the phases coexist at initial.temperature";
      }
    }
    settings_.refuse(formula_, reason);
  }

  const Settings& settings_;
  const Setting<std::string>& formula_;
  const Variables& variables_;
  mu::Parser parser_;
};

class WithFormulas final : public InitialState {
 public:
  WithFormulas(const Context& context, std::unique_ptr<InitialState> shape)
      : context_(context), shape_(std::move(shape)), constants_(constants_of(context)) {
    for (int axis = context.grid.dimension; axis < 3; ++axis) {
      const Setting<std::string>& formula = kFormulas[kFirstVelocity + axis].setting;
      if (context.settings.find(formula)) {
        context.settings.refuse(formula, "the grid has no such axis");
      }
    }
  }

  void fill(const FieldArrays<double>& fields) const override {
    shape_->fill(fields);
    std::vector<double*> arrays = {fields.density, fields.temperature};
    std::copy_n(fields.velocity.begin(), context_.grid.dimension, std::back_inserter(arrays));
    collectively(context_.grid.comm, [&] { apply_formulas(arrays); });
    for (int axis = 0; context_.grid.staggered && axis < context_.grid.dimension; ++axis) {
      if (!context_.settings.find(kFormulas[kFirstVelocity + axis].setting)) continue;
      std::fill_n(fields.face_velocity[axis], context_.grid.local.count(), NAN);
    }
  }

 private:
  // Every formula sees the shape's values, so their order does not matter.
  void apply_formulas(const std::vector<double*>& arrays) const {
    Variables variables;
    std::map<std::size_t, Evaluator> evaluators;
    for (std::size_t field = 0; field < arrays.size(); ++field) {
      const Setting<std::string>& formula = kFormulas[field].setting;
      if (!context_.settings.find(formula)) continue;
      evaluators.try_emplace(field, context_, formula, constants_, variables);
    }
    const Grid& grid = context_.grid;
    grid.local.for_each([&](const Index3& cell, Index offset) {
      for (int axis = 0; axis < 3; ++axis) variables.position[axis] = grid.centre(axis, cell[axis]);
      for (std::size_t field = 0; field < arrays.size(); ++field) {
        variables.fields[field] = arrays[field][offset];
      }
      for (const auto& [field, formula] : evaluators) arrays[field][offset] = formula.evaluate();
    });
  }

  ModuleContext context_;
  std::unique_ptr<InitialState> shape_;
  Constants constants_;
};

}  // namespace

bool formula_replaces(const Settings& settings, const std::string& field) {
  return settings.find<std::string>("initial." + field + "_formula") &&
         !any_formula_uses(settings, field);
}

std::unique_ptr<InitialState> make_initial_state(const ModuleContext& context) {
  const std::string setting = "initial.shape";
  auto shape =
      Registry<InitialState>::create(context.settings.get<std::string>(setting), context, setting);
  const auto is_given = [&](const FieldFormula& formula) {
    return context.settings.find(formula.setting).has_value();
  };
  if (std::ranges::none_of(kFormulas, is_given)) return shape;
  return std::make_unique<WithFormulas>(context, std::move(shape));
}

}  // namespace binodal
