// What each cell in and around a rank's box is: fluid, solid, or part of a reservoir.
#pragma once

#include <binodal/context.hpp>
#include <memory>

#include "grid/halo.hpp"

namespace binodal {

/// solid.formula or solid.file, whichever is given; otherwise empty.
std::string solids_setting(const Settings& settings);

class Geometry {
 public:
  /// How far beyond Grid::local it can be asked.
  static constexpr int kReach = 4;

  enum Kind : std::int8_t { kReservoir = -1, kSolid = 0, kFluid = 1 };
  struct Occupant {
    Kind kind;
    int surface;  ///< the wall or opening that it belongs to, as walls.hpp numbers them
  };

  /// Collective. Reads the solids, and refuses any that leave no fluid or cover an opening.
  Geometry(const ModuleContext& context, const Decomposition& decomposition);

  /// For Grid::solids.
  [[nodiscard]] std::shared_ptr<const Solids> solids() const { return solids_; }

  /// A wall runs on beside a reservoir, and so does a solid that reaches the opening.
  [[nodiscard]] Occupant at(Index3 cell) const;
  /// The true area of a solid's surface over that of the face between two cells, 1/Σ|n_d|.
  [[nodiscard]] double true_area(const Index3& cell, const Index3& next) const;
  /// Whether a solid anywhere has steps one cell high, as a slope or a curve does.
  [[nodiscard]] bool has_steps() const { return has_steps_; }

 private:
  [[nodiscard]] double level(const Index3& cell) const { return *halo_->at(cell).first; }
  [[nodiscard]] bool is_riser(const Index3& cell, const Index3& next) const;
  void survey(Settings& settings);

  const Grid& grid_;
  std::shared_ptr<Solids> solids_;
  std::unique_ptr<Halo> halo_;
  bool has_steps_ = false;
};

}  // namespace binodal
