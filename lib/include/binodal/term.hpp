// The terms of the right-hand side, chosen by physics.terms. See docs/modules.md.
#pragma once

#include <binodal/batches.hpp>
#include <binodal/context.hpp>
#include <binodal/registry.hpp>

namespace binodal {

/// What a term asks of the engine, in its constructor.
class Needs {
 public:
  virtual ~Needs() = default;

  /// The term reads cells up to `cells` beyond a face; one unless it says so.
  virtual void stencil_width(int cells) = 0;
  /// A field of the term's own, to fill in derive_fields. Faces and nodes can read it in the cells
  /// that touch them. It is even at walls.
  virtual Field field() = 0;

  /// Noise for a flux down the gradient of `variable`. On a wall it is multiplied by √2 where that
  /// variable is fixed, and by 0 where its gradient is.
  virtual FaceNoise face_noise(Field variable) = 0;
  virtual FaceVectorNoise face_noise(VelocityField variable) = 0;
  /// Noise for an isotropic stress, multiplied by √2 for each wall that the node lies on.
  virtual NodeNoise node_noise() = 0;

  /// The conserved energy includes what add_stored_energy gives.
  virtual void conserve_stored_energy() = 0;

  /// Declares coefficients of the term's own, for the theory beside measurements and the checks.
  virtual void contribute(const TermCoefficients& coefficients) = 0;
};

/// What a stage asks of a term, in the precision of its fluxes.
template <class Real>
class TermOf {
 public:
  virtual ~TermOf() = default;

  virtual void derive_fields(CellsOf<Real>& /*cells*/) const {}
  virtual void add_node_stresses(NodeStressesOf<Real>& /*nodes*/) const {}
  virtual void add_fluxes(FacesOf<Real>& /*faces*/) const {}
  virtual void add_sources(SourcesOf<Real>& /*sources*/) const {}
};

/// Override what the term has, here and in TermOf. The engine calls each for runs of points that it
/// has in cache; some are padding, with values that mean nothing, so a kernel must not throw or
/// keep totals.
class Term : public TermOf<double> {
 public:
  static constexpr const char* kKind = "term";
  /// A term hides this with its own, as coefficients.hpp describes.
  static constexpr std::optional<TermRoles> kRoles = std::nullopt;
  struct Context : ModuleContext {
    Needs& needs;
  };

  /// Energy held outside the equation of state, as a function of the density field alone.
  virtual void add_stored_energy(StoredEnergy& /*energy*/) const {}
  virtual void limit_step(StepLimits& /*limits*/) const {}
};

/// The base of a term for both precisions, to register as TermFrom<it>. It has the functions of
/// Term, but those of TermOf take `auto&`, and none is virtual.
class GenericTerm {
 public:
  using Context = Term::Context;
  static constexpr std::optional<TermRoles> kRoles = std::nullopt;

  void derive_fields(auto& /*cells*/) const {}
  void add_node_stresses(auto& /*nodes*/) const {}
  void add_fluxes(auto& /*faces*/) const {}
  void add_sources(auto& /*sources*/) const {}
  void add_stored_energy(StoredEnergy& /*energy*/) const {}
  void limit_step(StepLimits& /*limits*/) const {}
};

template <std::derived_from<GenericTerm> Generic>
class TermFrom final : public Term, public TermOf<float> {
 public:
  static constexpr std::optional<TermRoles> kRoles = Generic::kRoles;

  explicit TermFrom(const Context& context) : term_(context) {}

  void derive_fields(Cells& to) const override { term_.derive_fields(to); }
  void derive_fields(CellsOf<float>& to) const override { term_.derive_fields(to); }
  void add_node_stresses(NodeStresses& to) const override { term_.add_node_stresses(to); }
  void add_node_stresses(NodeStressesOf<float>& to) const override { term_.add_node_stresses(to); }
  void add_fluxes(Faces& to) const override { term_.add_fluxes(to); }
  void add_fluxes(FacesOf<float>& to) const override { term_.add_fluxes(to); }
  void add_sources(Sources& to) const override { term_.add_sources(to); }
  void add_sources(SourcesOf<float>& to) const override { term_.add_sources(to); }
  void add_stored_energy(StoredEnergy& to) const override { term_.add_stored_energy(to); }
  void limit_step(StepLimits& to) const override { term_.limit_step(to); }

 private:
  Generic term_;
};

}  // namespace binodal
