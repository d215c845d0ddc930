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
};

/// Override what the term has. The engine calls each for runs of points that it has in cache; some
/// are padding, with values that mean nothing, so a kernel must not throw or keep totals.
class Term {
 public:
  static constexpr const char* kKind = "term";
  struct Context : ModuleContext {
    Needs& needs;
  };

  virtual ~Term() = default;

  virtual void derive_fields(Cells& /*cells*/) const {}
  virtual void add_node_stresses(NodeStresses& /*nodes*/) const {}
  virtual void add_fluxes(Faces& /*faces*/) const {}
  virtual void add_sources(Sources& /*sources*/) const {}
  /// Energy held outside the equation of state, as a function of the density field alone.
  virtual void add_stored_energy(StoredEnergy& /*energy*/) const {}
  virtual void limit_step(StepLimits& /*limits*/) const {}
};

}  // namespace binodal
