#include "measure/sampling.hpp"

namespace binodal {

Declaration every_setting(const std::string& section, const std::string& what) {
  return {.name = section + ".every",
          .help = "Steps between samples of " + what + "; 0 takes none.",
          .fallback = "0",
          .range = kNonNegative,
          .passive = true};
}

Declaration start_setting(const std::string& section) {
  return {.name = section + ".start",
          .help = "The step from which samples enter the time averages.",
          .fallback = "0",
          .range = kNonNegative,
          .passive = true};
}

int chosen_axis(const ModuleContext& context, const Setting<std::string>& setting, int fallback) {
  const std::string name = context.settings.resolve<std::string>(setting, kAxisNames.at(fallback));
  for (int axis = 0; axis < context.grid.dimension; ++axis) {
    if (name == kAxisNames.at(axis)) return axis;
  }
  context.settings.refuse(setting, "the grid has no such axis");
}

void require_periodic(const ModuleContext& context, const Setting<Count>& every) {
  const std::string instead = "; use layers.every or census.every";
  if (context.grid.solids)
    context.settings.refuse(every, "a spectrum needs a box without solids" + instead);
  for (int axis = 0; axis < context.grid.dimension; ++axis) {
    if (context.grid.periodic.at(axis)) continue;
    context.settings.refuse(every, std::string("a spectrum needs periodic axes, but boundary.") +
                                       kAxisNames.at(axis) + " is a wall or open" + instead);
  }
}

const double* Field::of(const FieldArrays<const double>& fields) const {
  if (quantity == Quantity::kDensity) return fields.density;
  if (quantity == Quantity::kTemperature) return fields.temperature;
  if (quantity == Quantity::kPressure) return fields.pressure;
  const double* on_faces = fields.face_velocity.at(axis);
  return on_faces != nullptr ? on_faces : fields.velocity.at(axis);
}

std::vector<Field> state_fields(const Grid& grid) {
  std::vector<Field> fields = {{Quantity::kDensity, 0, "density", "g/cm^3"},
                               {Quantity::kTemperature, 0, "temperature", "K"}};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    fields.push_back(
        {Quantity::kVelocity, axis, std::string("velocity_") + kAxisNames.at(axis), "cm/s"});
  }
  return fields;
}

double white_spectrum(const Field& field, const EquationOfState& eos, double density,
                      double temperature) {
  const double of_velocity = kBoltzmann * temperature / density;
  if (field.quantity == Quantity::kVelocity) return of_velocity;
  if (field.quantity != Quantity::kTemperature) return kUndefined;
  return of_velocity * temperature / eos.heat_capacity(density, temperature);
}

void SampleCount::add(const Clock& clock) {
  if (count_++ == 0) first_step_ = clock.step;
  last_step_ = clock.step;
}

void SampleCount::save(const DataGroup& group) const {
  group.set_attribute("samples", count_);
  group.set_attribute("first_step", first_step_);
  group.set_attribute("last_step", last_step_);
}

bool SampleCount::restore(const DataGroup& group, Count start) {
  const auto count = group.attribute<Count>("samples");
  const auto first_step = group.attribute<Count>("first_step");
  if (count > 0 && first_step < start) return false;
  count_ = count;
  first_step_ = first_step;
  last_step_ = group.attribute<Count>("last_step");
  return true;
}

}  // namespace binodal
