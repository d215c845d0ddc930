// Power spectra of several fields on one grid, averaged over time.
#pragma once

#include <binodal/data_file.hpp>
#include <functional>
#include <string>
#include <vector>

#include "measure/blocks.hpp"
#include "measure/fourier.hpp"
#include "measure/shells.hpp"

namespace binodal {

/// Adds |Σ δq e^(−ik·x)|² to `power`, by slot, and returns the mean of q. Collective.
double add_power(FourierTransform& transform, const double* field, std::span<double> power);

/// A measured spectrum over its theory, shell by shell, averaged with the shells' populations.
struct MeanRatio {
  double value;
  double error;
};

/// `scale` ⟨|Σ δq e^(−ik·x)|²⟩ of each named field. Every call that touches a spectrum is
/// collective.
class Spectra {
 public:
  using Theory = std::function<double(const Index3& mode)>;
  class Writer;

  Spectra(const Grid& grid, Shells::Frozen frozen, const std::vector<std::string>& names,
          double scale);
  static double memory_needed(const Grid& grid, std::size_t fields);

  /// Takes a sample of one field, and returns its mean over the cells.
  double add(std::size_t field, const double* values);
  [[nodiscard]] const Blocks& blocks(std::size_t field) const { return averages_[field].blocks; }

  void save(const DataGroup& state) const;
  void restore(const DataGroup& state);

 private:
  struct Average {
    std::string name;
    std::vector<double> power;  // summed over the samples, by slot
    Blocks blocks;              // of its shell averages
  };

  Modes modes_;
  FourierTransform transform_;
  Shells shells_;
  double scale_;
  std::vector<Average> averages_;
};

class Redistribution;

/// Writes whole spectra to a file, in the order of numpy.fft.fftn, and their shells to its group
/// `shells`.
class Spectra::Writer {
 public:
  Writer(const Spectra& spectra, const DataGroup& file);
  ~Writer();
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  /// Writes `dataset`, and in `shells` the field's NAME, NAME_error and NAME_blocks.
  void measured(std::size_t field, const std::string& dataset, const std::string& unit) const;
  /// Writes a function of the mode, even in k, as `dataset`. If `in_shells` is a name, writes its
  /// shell averages too, and returns them.
  std::vector<double> computed(const Theory& theory, const std::string& dataset,
                               const std::string& in_shells, const std::string& unit) const;
  [[nodiscard]] MeanRatio ratio(std::size_t field, const std::vector<double>& shell_theory) const;

 private:
  [[nodiscard]] std::vector<double> mean(std::size_t field) const;

  const Spectra& spectra_;
  DataGroup file_;
  DataGroup shells_;
  std::unique_ptr<Redistribution> to_slots_;
};

}  // namespace binodal
