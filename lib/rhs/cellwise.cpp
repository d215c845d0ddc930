#include "rhs/cellwise.hpp"

#include <binodal/error.hpp>

#include "base/timed.hpp"
#include "rhs/by_dimension.hpp"
#include "rhs/term_set.hpp"

namespace binodal {
namespace {

constexpr Index kRun = 256;

// How far the three-stage scheme is stable along the imaginary and the real axis: √3 and 2.5127.
constexpr double kWaveLimit = 1.7;
constexpr double kDampingLimit = 2.5127;

/// The largest Σ (|v_d| + c)/Δx_d.
template <int D>
BINODAL_HOT_LOOP Pack fastest_wave(const detail::Batch& batch, const double* speed_squared,
                                   double advection) {
  Pack fastest = {};
  for (int i = 0; i < batch.count; i += kLanes) {
    const Cell<D> cell(batch, i);
    const Pack speed = rough_sqrt(cell.from(speed_squared));
    fastest = max(fastest, sum_over<D>([&](int d) {
                    return cell.inverse_spacing(d) * (advection * abs(cell(kVelocity[d])) + speed);
                  }));
  }
  return fastest;
}

Pack largest(const double* values, int count) {
  Pack result = {};
  for (int i = 0; i < count; i += kLanes) result = max(result, load(values + i));
  return result;
}

}  // namespace

Cellwise::Cellwise(const Model& model, Primitives& primitives)
    : model_(model),
      primitives_(primitives),
      fields_(model.terms().field_count()),
      scratch_(model.grid().dimension + 2),
      batch_(batch_for(model.grid())),
      records_(model.terms().end() - model.terms().begin()) {
  batch_.fields = fields_[0];
  batch_.indices = {scratch_[0], scratch_[0]};
  fastest_.resize(records_.size() + 1);
  rates_.resize(fastest_.size());
}

template <class Visit>
void Cellwise::for_each_run(const double* state, Visit visit) {
  const Grid& grid = model_.grid();
  const Index cells = grid.local.count();
  for (Index first = 0; first < cells; first += kRun) {
    const Index count = std::min(kRun, cells - first);
    batch_.count = static_cast<int>(whole_packs(count));
    CellValues run = {state + first, cells};
    if (count < batch_.count) {  // the last cell stands in for those that the last pack lacks
      for (int n = 0; n < grid.dimension + 2; ++n) {
        double* end = std::copy_n(run.first + n * cells, count, scratch_[n]);
        std::fill_n(end, batch_.count - count, end[-1]);
      }
      run = {scratch_[0], detail::kFieldStride};
    }
    if (!primitives_.convert(batch_.count, run.first, run.field_stride, fields_[0])) {
      for (Index i = 0; i < count; ++i)
        primitives_.inspect(fields_[0] + i, grid.local.cell(first + i));
    }
    visit(first, count);
  }
  primitives_.end_pass();
}

void Cellwise::primitive_fields(const double* state, const FieldArrays<double>& fields) {
  const Timed timed(Work::kPrimitives);
  for_each_run(state, [&](Index first, Index count) {
    const auto copy = [&](Field field, double* to) {
      if (to != nullptr) std::copy_n(fields_[field.slot], count, to + first);
    };
    copy(kDensity, fields.density);
    for (int c = 0; c < 3; ++c) copy(kVelocity[c], fields.velocity[c]);
    copy(kTemperature, fields.temperature);
    copy(kPressure, fields.pressure);
  });
}

void Cellwise::find_rates() {
  model_.fluid().eos->response(batch_.count, fields_[kDensity.slot], fields_[kTemperature.slot],
                               fields_[kSoundSpeedSquared.slot], fields_[kHeatCapacity.slot]);
  detail::Sum speed_squared = {scratch_[0], 1};
  double advection = 0;
  std::size_t n = 0;
  for (const auto& entry : model_.terms()) {
    detail::LimitRecord& record = records_[n] = {.damping = {scratch_[1], 1}};
    StepLimits limits(batch_, speed_squared, record);
    entry.term->limit_step(limits);
    advection = std::max(advection, record.advection);
    if (!record.damping.empty) fastest_[n] = max(fastest_[n], largest(scratch_[1], batch_.count));
    ++n;
  }
  speed_squared.clear_if_empty(batch_.count);
  by_dimension(batch_.dimension, [&]<int D>() {
    fastest_[n] = max(fastest_[n], fastest_wave<D>(batch_, speed_squared.rows, advection));
  });
}

const StepLimit& Cellwise::step_limit(const double* state) {
  const Timed timed(Work::kStepLimit);
  std::fill(fastest_.begin(), fastest_.end(), Pack{});
  for_each_run(state, [&](Index /*first*/, Index /*count*/) { find_rates(); });

  const std::size_t waves = records_.size();
  for (std::size_t n = 0; n <= waves; ++n) {
    rates_[n] = 0;
    for (int lane = 0; lane < kLanes; ++lane) rates_[n] = std::max(rates_[n], fastest_[n][lane]);
    rates_[n] /= n == waves ? kWaveLimit : kDampingLimit;
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, rates_.data(), static_cast<int>(rates_.size()), MPI_DOUBLE,
                          MPI_MAX, model_.grid().comm));

  const std::size_t worst = std::max_element(rates_.begin(), rates_.end()) - rates_.begin();
  limit_.dt = 1 / rates_[worst];
  limit_.cause.clear();
  std::size_t n = 0;
  for (const auto& entry : model_.terms()) {
    if (n == worst || (worst == waves && (records_[n].waves || records_[n].advection > 0))) {
      limit_.cause.append(limit_.cause.empty() ? "" : " and ").append(entry.name);
    }
    ++n;
  }
  return limit_;
}

}  // namespace binodal
