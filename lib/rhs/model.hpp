// The equations to solve: a grid, a fluid and the terms. It holds no field.
#pragma once

#include <binodal/context.hpp>
#include <memory>

namespace binodal {

class Decomposition;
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
  [[nodiscard]] const TermSet& terms() const { return *terms_; }
  [[nodiscard]] const WallRules& wall_rules() const { return *wall_rules_; }
  /// How many cells beyond its own a rank reads.
  [[nodiscard]] int stencil_width() const;

 private:
  Settings& settings_;
  Grid grid_;
  Fluid fluid_;
  std::unique_ptr<TermSet> terms_;
  std::unique_ptr<WallRules> wall_rules_;
  std::unique_ptr<Decomposition> decomposition_;
};

}  // namespace binodal
