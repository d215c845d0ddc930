// The equations to solve: a grid, a fluid and the terms. It holds no field.
#pragma once

#include <binodal/context.hpp>
#include <memory>

#include "grid/reservoirs.hpp"
#include "grid/state_fields.hpp"

namespace binodal {

class BoundaryValues;
class Decomposition;
class Geometry;
class TermSet;
class WallRules;

class Model {
 public:
  /// Collective. `settings` must outlive the model, which records computed defaults in it.
  Model(Settings& settings, MPI_Comm comm);
  ~Model();
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  [[nodiscard]] Settings& settings() const { return settings_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const Fluid& fluid() const { return fluid_; }
  [[nodiscard]] ModuleContext context() const { return {settings_, grid_, fluid_}; }

  [[nodiscard]] const Decomposition& decomposition() const { return *decomposition_; }
  /// The grid and the boxes of the state, which also has the cells beyond open low sides.
  [[nodiscard]] const Grid& state_grid() const { return state_grid_; }
  [[nodiscard]] const Decomposition& state_decomposition() const { return *state_decomposition_; }
  [[nodiscard]] const Geometry& geometry() const { return *geometry_; }
  [[nodiscard]] const TermSet& terms() const { return *terms_; }
  [[nodiscard]] const StateFields& state_fields() const;
  /// The values of the state that this rank holds.
  [[nodiscard]] Index state_size() const {
    return state_fields().count() * state_grid_.local.count();
  }
  [[nodiscard]] const WallRules& wall_rules() const { return *wall_rules_; }
  /// What the boundaries have at the time to which the solver has set them.
  [[nodiscard]] BoundaryValues& boundary_values() const { return *boundary_values_; }
  /// At that time. Empty until fill_reservoirs(), since they may follow from the initial state.
  [[nodiscard]] const Reservoirs& reservoirs() const;
  void fill_reservoirs(const SideStates& initial);
  /// Whether the stages find their fluxes in single precision.
  [[nodiscard]] bool is_mixed() const { return is_mixed_; }
  /// How many cells beyond its own a rank reads.
  [[nodiscard]] int stencil_width() const;

 private:
  Settings& settings_;
  Grid grid_;
  Grid state_grid_;
  Fluid fluid_;
  bool is_mixed_ = false;
  std::unique_ptr<Geometry> geometry_;
  std::unique_ptr<TermSet> terms_;
  std::unique_ptr<WallRules> wall_rules_;
  std::unique_ptr<BoundaryValues> boundary_values_;
  std::unique_ptr<Decomposition> decomposition_;
  std::unique_ptr<Decomposition> state_decomposition_;
};

}  // namespace binodal
