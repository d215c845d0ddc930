// The staggered scheme's free energy at one temperature, and its first two derivatives:
//
//   F/ΔV = Σ_cells [f(ρ) + u + Aφ(ρ) − ρ g·x − μ₀ρ]
//
// with u the energy that the terms store, such as ½κ|∇ρ|².
// With open sides μ₀ is the reservoir's, and F the grand
// potential. In a closed box the mass is fixed, and μ₀ only keeps the sum small.
#pragma once

#include "schemes/staggered/term_energy.hpp"
#include "study/barrier/conditions.hpp"

namespace binodal::barrier {

struct State {
  Values density;
  Values gradient;   ///< μ − g·x, less `potential`
  double energy;     ///< F/ΔV
  double potential;  ///< the reservoir's μ − g·x, or in a closed box its mean
};

/// ∂²F/∂ρ_i∂ρ_j over ΔV.
struct Hessian {
  Values local;  ///< the part of the bulk and the walls, which lies in each cell
  std::shared_ptr<const staggered::StencilMatrix> of_terms;
};

/// Every call that takes or returns a field is collective.
class Landscape : public Space {
 public:
  /// A face that a fluid cell has on a wall with an energy.
  struct WettedFace {
    Index cell;
    double weight;  ///< its area and strength, over the cell's volume
    const WallDensity* wall;

    [[nodiscard]] WallDensity::Energy at(double density) const;
  };

  /// The conditions must have two phases, and outlive it.
  explicit Landscape(const Conditions& conditions);

  [[nodiscard]] State at(Values density) const;
  [[nodiscard]] Hessian hessian(const Values& density) const;
  void apply_hessian(const Hessian& hessian, const Values& x, Values& result) const;
  /// The terms' part of the latest Hessian, times x: −κDG x for the gradient energy.
  [[nodiscard]] Values capillary_term(const Values& x) const;
  /// The inverse of a positive stand-in for the Hessian's diagonal, over its value in the bulk.
  [[nodiscard]] Values preconditioner(const Hessian& hessian) const;
  /// The change of x, centred, as it moves along an axis.
  [[nodiscard]] Values translation(const Values& x, int axis) const;
  /// An orthonormal basis of the changes that the box rules out: of its mass, if it is closed.
  [[nodiscard]] const std::vector<Values>& forbidden() const { return forbidden_; }

  [[nodiscard]] const Conditions& conditions() const { return conditions_; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const EquationOfState& eos() const { return eos_; }
  [[nodiscard]] bool is_closed() const { return !forbidden_.empty(); }
  [[nodiscard]] Values zeros() const { return Values(fluid_.size()); }
  /// 1 in the fluid.
  [[nodiscard]] const Values& fluid() const { return fluid_; }
  /// Of a fluid cell: bit n is set if it borders the wall or opening n of surfaces.hpp.
  [[nodiscard]] unsigned surfaces_at(Index cell) const { return surfaces_[cell]; }
  [[nodiscard]] const std::vector<WettedFace>& wetted() const { return wetted_; }

  // The scales of the problem.
  [[nodiscard]] double jump() const { return jump_; }    ///< ρ_l − ρ_v
  [[nodiscard]] double width() const { return width_; }  ///< of an interface
  [[nodiscard]] double tension() const { return tension_; }
  /// κ/w², which is of the order of ∂μ/∂ρ.
  [[nodiscard]] double typical_stiffness() const { return typical_stiffness_; }
  /// The norm of a gradient that is all round-off.
  [[nodiscard]] double round_off() const { return round_off_; }

 private:
  void note_surfaces(const Index3& cell, Index i);
  /// The terms' part of the Hessian. It is found again only if it has changed, which that of an
  /// energy quadratic in the density never does.
  void follow_terms(const Values& density) const;
  [[nodiscard]] Values potential_of_terms(const Values& density) const;

  const Conditions& conditions_;
  const Grid& grid_;
  const EquationOfState& eos_;
  double jump_;
  double width_;
  double tension_;
  double typical_stiffness_;
  double base_potential_;  ///< μ₀
  double base_pressure_;
  double round_off_;
  mutable staggered::TermEnergy terms_;
  mutable staggered::PaddedField padded_;
  mutable struct {
    std::shared_ptr<const staggered::StencilMatrix> matrix;
    Values density;    ///< at which it was found
    Values potential;  ///< the terms' there
    double largest_entry = 0;
  } terms_hessian_;
  Values fluid_;
  Values fall_;  ///< g·x
  std::vector<Values> forbidden_;
  std::vector<std::uint8_t> surfaces_;
  std::vector<WettedFace> wetted_;
};

}  // namespace binodal::barrier
