#include "fluid/initial_formulas.hpp"

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/formula.hpp>
#include <cmath>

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
  return std::ranges::any_of(kFormulas, [&](const FieldFormula& formula) {
    return mentions(settings.find(formula.setting).value_or(""), name);
  });
}

class WithFormulas final : public InitialState {
 public:
  WithFormulas(const Context& context, std::unique_ptr<InitialState> shape)
      : context_(context), shape_(std::move(shape)) {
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
    std::vector<std::string> names(arrays.size());
    for (std::size_t field = 0; field < names.size(); ++field)
      names[field] = kFormulas[field].field;
    std::map<std::size_t, Formula> formulas;
    for (std::size_t field = 0; field < arrays.size(); ++field) {
      const Setting<std::string>& formula = kFormulas[field].setting;
      if (context_.settings.find(formula))
        formulas.try_emplace(field, context_, formula.name(), names);
    }
    const Grid& grid = context_.grid;
    std::vector<double> values(arrays.size());
    grid.local.for_each([&](const Index3& cell, Index offset) {
      for (std::size_t field = 0; field < arrays.size(); ++field)
        values[field] = arrays[field][offset];
      for (const auto& [field, formula] : formulas) {
        arrays[field][offset] = formula(grid.centre(cell), values);
      }
    });
  }

  ModuleContext context_;
  std::unique_ptr<InitialState> shape_;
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
