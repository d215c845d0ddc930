#include "schemes/collocated/cellwise.hpp"

#include "base/timed.hpp"
#include "rhs/by_dimension.hpp"
#include "rhs/plane_ring.hpp"
#include "rhs/term_set.hpp"
#include "schemes/collocated/primitives.hpp"

namespace binodal::collocated {
namespace {

constexpr Index kRun = 256;

/// The largest Σ (|v_d| + c)/Δx_d.
template <int D>
BINODAL_HOT_LOOP Pack fastest_wave(const Batch<double>& batch, const double* speed_squared,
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

Cellwise::Cellwise(const Model& model, FaultDetector& faults)
    : model_(model),
      fluid_(model.fluid()),
      faults_(faults),
      pool_(model.terms().field_count() + 2),
      fields_(pool_.take(model.terms().field_count())),
      speed_squared_(pool_.take(1)),
      damping_rate_(pool_.take(1)),
      batch_(batch_for<double>(model.grid())),
      rates_(model) {
  batch_.fields = fields_;
  batch_.indices = {speed_squared_,
                    speed_squared_};  // any numbers will do: no kernel here knows its place
}

template <class Visit>
void Cellwise::for_each_run(const double* state, Visit visit) {
  const Grid& grid = model_.grid();
  const Index cells = grid.local.count();
  for (Index first = 0; first < cells; first += kRun) {
    const Index count = std::min(kRun, cells - first);
    batch_.count = static_cast<int>(whole_packs(count));
    for (int n = 0; n < model_.state_fields().count(); ++n) {
      double* row = row_of(fields_, model_.state_fields()[n].slot);
      std::copy_n(state + n * cells + first, count, row);
      // The last cell stands in for those that the last pack lacks.
      std::fill(row + count, row + batch_.count, row[count - 1]);
    }
    find_primitives(fluid_, grid.dimension, batch_.count, fields_);
    if (!faults_.all_possible(batch_.count, fields_)) {
      for (Index i = 0; i < count; ++i) faults_.inspect(fields_ + i, grid.local.cell(first + i));
    }
    visit(first, count);
  }
  faults_.end_pass();
}

void Cellwise::primitive_fields(const double* state, const FieldArrays<double>& fields) {
  const Timed timed(Work::kPrimitives);
  for_each_run(state, [&](Index first, Index count) {
    const auto copy = [&](Field field, double* to) {
      if (to != nullptr) std::copy_n(row_of(fields_, field), count, to + first);
    };
    for (int c = 0; c < 3; ++c) copy(kVelocity[c], fields.velocity[c]);
    copy(kTemperature, fields.temperature);
    copy(kPressure, fields.pressure);
  });
}

void Cellwise::find_rates() {
  fluid_.find_response(batch_.count, fields_);
  Sum<double> speed_squared = {speed_squared_, 1};
  std::size_t n = 0;
  for (const auto& entry : model_.terms()) {
    detail::LimitRecord& record = rates_.record(n, damping_rate_);
    StepLimits limits(batch_, speed_squared, record);
    entry.term->limit_step(limits);
    if (!record.damping.empty) rates_.note_damping(n, largest(damping_rate_, batch_.count));
    ++n;
  }
  speed_squared.clear_if_empty(batch_.count);
  by_dimension(batch_.dimension, [&]<int D>() {
    rates_.note_wave(fastest_wave<D>(batch_, speed_squared.rows, rates_.advection()));
  });
}

const StepLimit* Cellwise::step_limit(const double* state) {
  const Timed timed(Work::kStepLimit);
  rates_.reset();
  for_each_run(state, [&](Index /*first*/, Index /*count*/) { find_rates(); });
  return rates_.limit(faults_.has_own_fault());
}

}  // namespace binodal::collocated
