// The right-hand side R(U, W): one pass that calls every term for each batch of points.
#pragma once

#include "noise/stage_noise.hpp"
#include "rhs/scheme.hpp"

namespace binodal {

class RightHandSide {
 public:
  /// `normals` is null if the noise is off for good.
  RightHandSide(std::unique_ptr<Scheme> scheme, std::unique_ptr<Normals> normals);

  [[nodiscard]] Scheme& scheme() const { return *scheme_; }

  /// Sets the noise of the next three stages; `scale` is amplitude/√(ΔV Δt), or zero for none.
  void begin_step(std::int64_t step, double scale) { noise_.begin_step(step, scale); }
  /// Collective. With noise, the stages must come in order.
  void evaluate(const double* state, double time, int stage, const Update& update);

 private:
  template <class Real>
  void update_batch(GridPass<Real>& pass, const Rows& rows, const double* state,
                    const Update& update);
  void plan_prefetches(const Rows& rows, const double* state, const Update& update);

  std::unique_ptr<Scheme> scheme_;
  const Grid& grid_;
  const StateFields& fields_;
  Scheme::StagePass pass_;
  StageNoise noise_;
  bool outgrows_cache_;
  std::vector<const double*> ahead_;  ///< the rows that the next kernels will prefetch
};

}  // namespace binodal
