// How far a state has come towards a rare event, for `binodal rate`. Chosen by rate.coordinate.
#pragma once

#include <binodal/context.hpp>

namespace binodal {

/// A poor one costs time and widens the rate's interval; the event itself is an observer's.
class ProgressCoordinate {
 public:
  static constexpr const char* kKind = "progress coordinate";
  struct Context : ModuleContext {
    /// The state that the case reaches without noise. Copy what you need of it.
    const FieldArrays<const double>& at_rest;
    bool seeks_bubble;  ///< and not a drop
    double radius;      ///< roughly the critical nucleus's, cm
  };

  virtual ~ProgressCoordinate() = default;

  /// Finite, higher nearer the event, and a function of the fields alone. Collective. It must have
  /// the same bits on all ranks and any rank count, as a maximum or an ExactSum does.
  virtual double of(const FieldArrays<const double>& fields) = 0;
};

}  // namespace binodal
