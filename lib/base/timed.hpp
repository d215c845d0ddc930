// The lines that -log_view shows for Binodal's own work.
#pragma once

namespace binodal {

enum class Work { kPrimitives, kNoise, kFluxes, kHalo, kStepLimit, kMeasurements, kOutput };

/// Charges its lifetime to a PETSc log event. Without -log_view it costs one test of a flag.
class Timed {
 public:
  explicit Timed(Work work) : work_(work) {
    if (enabled) begin(work_);
  }
  ~Timed() {
    if (enabled) end(work_);
  }
  Timed(const Timed&) = delete;
  Timed& operator=(const Timed&) = delete;

  /// Registers the events if PETSc is logging. Call it after PetscInitialize.
  static void set_up();

 private:
  static void begin(Work work);
  static void end(Work work) noexcept;

  static bool enabled;
  Work work_;
};

}  // namespace binodal
