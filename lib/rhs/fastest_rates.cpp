#include "rhs/fastest_rates.hpp"

#include <binodal/error.hpp>

#include "rhs/term_set.hpp"

namespace binodal {
namespace {

// How far the three-stage scheme is stable along the imaginary and the real axis: √3 and 2.5127.
constexpr double kWaveLimit = 1.7;
constexpr double kDampingLimit = 2.5127;

}  // namespace

FastestRates::FastestRates(const Model& model)
    : model_(model),
      records_(model.terms().end() - model.terms().begin()),
      fastest_(records_.size() + 1),
      rates_(fastest_.size() + 1) {}

void FastestRates::reset() { std::fill(fastest_.begin(), fastest_.end(), Pack{}); }

detail::LimitRecord& FastestRates::record(std::size_t term, double* row) {
  records_[term] = {};
  records_[term].damping.rows = row;
  records_[term].damping.components = 1;
  return records_[term];
}

double FastestRates::advection() const {
  double factor = 0;
  for (const detail::LimitRecord& record : records_) factor = std::max(factor, record.advection);
  return factor;
}

const StepLimit* FastestRates::limit(bool has_fault, double of_reservoirs) {
  const std::size_t waves = records_.size();
  for (std::size_t n = 0; n <= waves; ++n) {
    rates_[n] = 0;
    for (int lane = 0; lane < kLanes; ++lane) rates_[n] = std::max(rates_[n], fastest_[n][lane]);
    rates_[n] /= n == waves ? kWaveLimit : kDampingLimit;
  }
  rates_.back() = has_fault ? 1 : 0;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, rates_.data(), static_cast<int>(rates_.size()), MPI_DOUBLE,
                          MPI_MAX, model_.grid().comm));
  if (rates_.back() != 0) return nullptr;

  const std::size_t worst = std::max_element(rates_.begin(), rates_.end() - 1) - rates_.begin();
  if (of_reservoirs / kDampingLimit > rates_[worst]) {
    limit_ = {kDampingLimit / of_reservoirs, "reservoir.impedance", 1 / rates_[waves]};
    return &limit_;
  }
  limit_.dt = 1 / rates_[worst];
  limit_.of_waves = 1 / rates_[waves];
  limit_.cause.clear();
  std::size_t n = 0;
  for (const auto& entry : model_.terms()) {
    if (n == worst || (worst == waves && (records_[n].waves || records_[n].advection > 0))) {
      limit_.cause.append(limit_.cause.empty() ? "" : " and ").append(entry.name);
    }
    ++n;
  }
  return &limit_;
}

}  // namespace binodal
