// The parallel Fourier transform of a real field.
//
// The field is dealt out in layers along its slowest axis, and ranks beyond their number wait
// during the first stage. A single line is first folded into layers by the factors of its length.
// So no rank holds a whole field, unless it is a line of a prime number of cells.
#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <span>

#include "measure/modes.hpp"

namespace binodal {

using Complex = std::complex<double>;

/// FFTW transforms the layers, FFTW-MPI transposes the stack, and FFTW transforms the columns. Each
/// layer and each bundle of columns goes through the same untimed plan wherever it lies, so the
/// result has the same bits on any number of ranks, which one FFTW-MPI plan for the whole would not
/// give. All calls are collective.
class FourierTransform {
 public:
  /// Takes the amplitudes of consecutive slots, while they are in cache.
  using Receiver = std::function<void(Index first_slot, std::span<const Complex> amplitudes)>;

  /// `modes` must outlive the transform. Here alone, a rank's Grid::local may be empty.
  explicit FourierTransform(const Modes& modes);
  ~FourierTransform();
  FourierTransform(const FourierTransform&) = delete;
  FourierTransform& operator=(const FourierTransform&) = delete;

  static double memory_needed(const Modes& modes);

  /// Hands Σ δq e^(−ik·x) to `receive`, for q over Grid::local, and returns the mean of q.
  double apply(const double* field, const Receiver& receive);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// Replaces a short series, held by one rank, with Σ_n q_n e^(2πi mn/N) for each m.
void transform_series(std::span<Complex> series);

}  // namespace binodal
