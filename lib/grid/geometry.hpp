// What each cell in and around a rank's box is: fluid, solid, or part of a reservoir.
#pragma once

#include <binodal/context.hpp>
#include <memory>

#include "grid/halo.hpp"
#include "grid/solid_input.hpp"

namespace binodal {

class SolidSurface;

class Geometry {
 public:
  /// How far beyond Grid::local it can be asked.
  static constexpr int kReach = 4;

  enum Kind : std::int8_t { kReservoir = -1, kSolid = 0, kFluid = 1 };
  struct Occupant {
    Kind kind;
    int surface;  ///< the wall or opening that it belongs to, as walls.hpp numbers them
  };

  /// Collective. Reads the solids, refuses any that leave no fluid or cover an opening, and warns
  /// of what the cells do not resolve.
  Geometry(const ModuleContext& context, const Decomposition& decomposition);
  ~Geometry();

  /// For Grid::solids.
  [[nodiscard]] std::shared_ptr<const Solids> solids() const { return solids_; }

  /// A wall runs on beside a reservoir, and so does a solid that reaches the opening.
  [[nodiscard]] Occupant at(Index3 cell) const;
  /// The true area of a solid's surface over that of the face between a solid cell and a fluid
  /// one. The fluid cell may lie two cells beyond Grid::local.
  [[nodiscard]] double true_area(const Index3& cell, const Index3& next) const;
  /// Whether a solid anywhere has steps one cell high, as a slope or a curve does.
  [[nodiscard]] bool has_steps() const { return has_steps_; }

 private:
  void close_faces();
  void classify_surface(Settings& settings);
  void check_room_for_fluid(Settings& settings) const;

  const Grid& grid_;
  std::shared_ptr<Solids> solids_;
  std::unique_ptr<Halo> halo_;
  std::unique_ptr<SolidSurface> surface_;
  bool has_steps_ = false;
  std::array<bool, 3> is_edge_a_wall_ = {};  ///< a slab ends on this axis's periodic edge
};

}  // namespace binodal
