#include "measure/spectra.hpp"

#include <binodal/error.hpp>
#include <numeric>

#include "measure/redistribution.hpp"
#include "measure/sampling.hpp"

namespace binodal {
namespace {

/// Ties the modes that have the indices of this rank's cells to their slots.
std::unique_ptr<Redistribution> tie_to_slots(const Modes& modes) {
  const Grid& grid = modes.grid();
  return std::make_unique<Redistribution>(
      grid.comm, grid.local.count(), modes.slots(),
      [&](Index offset) { return modes.place_of_mode(grid.local.cell(offset)); });
}

void write_by_mode(const Grid& grid, const Redistribution& to_slots, const DataGroup& group,
                   const std::string& name, const std::vector<double>& by_slot,
                   const std::string& unit) {
  std::vector<double> values;
  collectively(grid.comm, [&] { values.resize(grid.local.count()); });
  to_slots.fetch(by_slot.data(), values.data());
  group.write(name, local_block(grid), values.data(), unit);
}

}  // namespace

double add_power(FourierTransform& transform, const double* field, std::span<double> power) {
  return transform.apply(field, [&](Index first_slot, std::span<const Complex> amplitudes) {
    double* sums = power.data() + first_slot;
    for (const Complex& amplitude : amplitudes) {
      *sums++ += amplitude.real() * amplitude.real() + amplitude.imag() * amplitude.imag();
    }
  });
}

Spectra::Spectra(const Grid& grid, Shells::Frozen frozen, const std::vector<std::string>& names,
                 double scale)
    : modes_(grid), transform_(modes_), shells_(modes_, frozen), scale_(scale) {
  collectively(grid.comm, [&] {
    for (const std::string& name : names) {
      averages_.push_back({name, std::vector<double>(modes_.slots()), Blocks(shells_.size())});
    }
  });
}

double Spectra::memory_needed(const Grid& grid, std::size_t fields) {
  constexpr Index kBytesToWriteACell = 48;
  const Modes modes(grid);
  // Writing takes one more spectrum, and one more set of blocks.
  return FourierTransform::memory_needed(modes) + Shells::memory_needed(modes) +
         static_cast<double>(fields + 1) * Blocks::memory_needed(Shells::most(grid)) +
         static_cast<double>((fields + 1) * modes.slots() * sizeof(double)) +
         static_cast<double>(kBytesToWriteACell * grid.local.count());
}

double Spectra::add(std::size_t field, const double* values) {
  Average& average = averages_[field];
  const double mean = add_power(transform_, values, average.power);
  average.blocks.add([&] { return shells_.averages(average.power); });
  return mean;
}

void Spectra::save(const DataGroup& state) const {
  const auto to_slots = tie_to_slots(modes_);
  for (const Average& average : averages_) {
    write_by_mode(modes_.grid(), *to_slots, state, average.name, average.power, "");
    average.blocks.save(state, average.name + "_blocks");
  }
}

void Spectra::restore(const DataGroup& state) {
  const Grid& grid = modes_.grid();
  const auto to_slots = tie_to_slots(modes_);
  std::vector<double> values;
  collectively(grid.comm, [&] { values.resize(grid.local.count()); });
  for (Average& average : averages_) {
    state.read(average.name, local_block(grid), values.data());
    to_slots->send(values.data(), average.power.data());
    average.blocks.restore(state, average.name + "_blocks");
  }
}

Spectra::Writer::Writer(const Spectra& spectra, const DataGroup& file)
    : spectra_(spectra),
      file_(file),
      shells_(file.add_group("shells")),
      to_slots_(tie_to_slots(spectra.modes_)) {
  shells_.write("k", spectra.shells_.wavenumbers(), "1/cm");
  shells_.write("modes", spectra.shells_.populations());
}

Spectra::Writer::~Writer() = default;

std::vector<double> Spectra::Writer::mean(std::size_t field) const {
  const Average& average = spectra_.averages_[field];
  const Index samples = average.blocks.samples();
  const double factor = samples > 0 ? spectra_.scale_ / static_cast<double>(samples) : kUndefined;
  std::vector<double> result = average.power;
  for (double& value : result) value *= factor;
  return result;
}

void Spectra::Writer::measured(std::size_t field, const std::string& dataset,
                               const std::string& unit) const {
  const auto& [name, power, blocks] = spectra_.averages_[field];
  const std::vector<double> by_slot = mean(field);
  write_by_mode(spectra_.modes_.grid(), *to_slots_, file_, dataset, by_slot, unit);
  file_.set_attribute("samples", blocks.samples(), dataset);
  shells_.write(name, spectra_.shells_.averages(by_slot), unit);

  std::vector<double> errors = blocks.errors();
  for (double& error : errors) error *= spectra_.scale_;
  shells_.write(name + "_error", errors, unit);
  std::vector<double> block_means;
  for (Index block = 0; block < blocks.count(); ++block) {
    for (std::size_t shell = 0; shell < errors.size(); ++shell) {
      block_means.push_back(spectra_.scale_ * blocks.mean(block, shell));
    }
  }
  shells_.write(name + "_blocks", block_means, unit, {blocks.count(), std::ssize(errors)});
  blocks.describe(shells_, name + "_blocks");
}

std::vector<double> Spectra::Writer::computed(const Theory& theory, const std::string& dataset,
                                              const std::string& in_shells,
                                              const std::string& unit) const {
  std::vector<double> by_slot(spectra_.modes_.slots());
  spectra_.modes_.for_each(
      [&](Index slot, const Index3& mode, int /*weight*/) { by_slot[slot] = theory(mode); });
  write_by_mode(spectra_.modes_.grid(), *to_slots_, file_, dataset, by_slot, unit);
  if (in_shells.empty()) return {};
  std::vector<double> averages = spectra_.shells_.averages(by_slot);
  shells_.write(in_shells, averages, unit);
  return averages;
}

MeanRatio Spectra::Writer::ratio(std::size_t field, const std::vector<double>& shell_theory) const {
  const std::vector<Index>& populations = spectra_.shells_.populations();
  const auto modes = static_cast<double>(std::reduce(populations.begin(), populations.end()));
  const auto ratio_of = [&](const std::function<double(std::size_t)>& in_shell) {
    double sum = 0;
    for (std::size_t shell = 0; shell < populations.size(); ++shell) {
      if (!(shell_theory[shell] > 0)) return kUndefined;
      sum += static_cast<double>(populations[shell]) * in_shell(shell) / shell_theory[shell];
    }
    return modes > 0 ? sum / modes : kUndefined;
  };
  const Blocks& blocks = spectra_.blocks(field);
  const std::vector<double> averages = spectra_.shells_.averages(mean(field));
  return {ratio_of([&](std::size_t shell) { return averages[shell]; }),
          blocks.error([&](Index block) {
            return spectra_.scale_ *
                   ratio_of([&](std::size_t shell) { return blocks.mean(block, shell); });
          })};
}

}  // namespace binodal
