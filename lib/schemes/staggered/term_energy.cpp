#include "schemes/staggered/term_energy.hpp"

#include "grid/geometry.hpp"
#include "rhs/plane_ring.hpp"
#include "rhs/term_set.hpp"

namespace binodal::staggered {
namespace {

constexpr int kLongestSegment = 256;
constexpr Index kPitch = kLongestSegment + 16;
constexpr Index kFirstCell = 4 * kPitch + 8;  ///< in the middle of 3 × 3 rows

int field_count(const Model& model) {
  return std::max(model.terms().field_count(), detail::kBuiltInFields);
}

}  // namespace

TermEnergy::TermEnergy(const Model& model)
    : model_(model),
      grid_(model.grid()),
      density_(model),
      pool_(field_count(model) + 4),
      batch_(batch_for<double>(grid_)),
      indices_(pool_.take(2)),
      energy_(pool_.take(1)),
      potential_(pool_.take(1)) {
  if (grid_.staggered && model.fluid().kappa > 0 &&
      std::ranges::none_of(model.terms(), &TermSet::Entry::stores_energy)) {
    model.settings().refuse("physics.terms",
                            "barriers and initial.fluctuations need the gradient energy, and none "
                            "of these terms gives it in add_stored_energy");
  }
  double* fields = pool_.take(field_count(model));
  // A kernel that reads more than the density then gives itself away.
  for (int slot = 0; slot < field_count(model); ++slot) {
    std::fill_n(nth_row(fields, slot), 9 * kPitch, NAN);
  }
  batch_.fields = fields + kFirstCell;
  batch_.time = NAN;
  batch_.row = kPitch;
  const Index plane = grid_.dimension == 3 ? 3 * kPitch : kPitch;
  batch_.planes[kMaxStencilWidth - 1] = -plane;
  batch_.planes[kMaxStencilWidth + 1] = plane;
  batch_.indices = {indices_, nth_row(indices_, 1)};

  if (!grid_.is_bounded()) return;
  const double any_density = 1e-3 * std::min(1.0, model.fluid().eos->max_density());
  density_.box().for_each([&](const Index3& cell, Index i) {
    const auto [kind, surface] = model.geometry().at(cell);
    kinds_.push_back(kind);
    if (kind == Geometry::kSolid) outside_.emplace_back(i, any_density);
    if (kind == Geometry::kReservoir) outside_.emplace_back(i, model.reservoirs()[surface].density);
  });
}

void TermEnergy::take(const double* density) {
  density_.fill(density);
  for (const auto& [cell, value] : outside_) density_.values()[cell] = value;
}

double* TermEnergy::gathered(Field field, const Index3& offset) const {
  return row_of(batch_.fields, field) + offset[0] + kPitch * (offset[1] + 3 * offset[2]);
}

template <class Visit>
void TermEnergy::for_each_segment(const Index3& row_start, Visit visit) {
  for (Index x = 0; x < grid_.local.size[0]; x += kLongestSegment) {
    const auto count = static_cast<int>(std::min<Index>(kLongestSegment, grid_.local.size[0] - x));
    const Segment segment = {displaced(row_start, {x, 0, 0}), count};
    gather(segment);
    visit(segment);
  }
}

void TermEnergy::gather(const Segment& segment) {
  row_starts(neighbourhood(grid_.dimension)).for_each([&](const Index3& offset, Index /*n*/) {
    const Index from = density_.box().offset(displaced(segment.first, offset));
    std::copy_n(density_.values() + from, segment.count + 2, gathered(kDensity, offset));
    if (kinds_.empty()) return;
    std::copy_n(&kinds_[from], segment.count + 2, gathered(detail::kCellKind, offset));
  });
  batch_.count = static_cast<int>(whole_packs(segment.count));
  batch_.plane_index = static_cast<double>(segment.first[grid_.dimension - 1]);
  const auto row = static_cast<double>(grid_.dimension == 3 ? segment.first[1] : 0);
  for (int i = 0; i < batch_.count; ++i) indices_[i] = static_cast<double>(segment.first[0] + i);
  std::fill_n(nth_row(indices_, 1), batch_.count, row);
}

void TermEnergy::run_kernels(const Segment& segment) {
  Sum<double> sum = {energy_, 2};
  StoredEnergy collector(batch_, sum);
  if (grid_.staggered) {
    for (const TermSet::Entry& term : model_.terms()) term.staggered->add_stored_energy(collector);
  } else {
    // A collocated term gives no derivative, so only the κ that it has declared counts.
    collector.add([kappa = model_.fluid().kappa](auto cell) {
      const auto slope = [](auto face) { return face.gradient_within(kDensity); };
      return Stored{cell.pack(0), -kappa * cell.divergence(slope)};
    });
  }
  sum.clear_if_empty(batch_.count);

  // A cell without fluid has no density.
  const double* density = gathered(kDensity, {});
  const double* kind = kinds_.empty() ? density : gathered(detail::kCellKind, {});
  for (int i = 0; i < segment.count; ++i) {
    const bool counts = density[i] > 0 && kind[i] > 0;
    if (!counts) energy_[i] = potential_[i] = 0;
    if (!std::isfinite(energy_[i] + potential_[i])) is_finite_ = false;
  }
}

void TermEnergy::refuse_if_not_finite() {
  collectively(grid_.comm, [&] {
    if (std::exchange(is_finite_, true)) return;
    model_.settings().refuse(
        "physics.terms",
        "barriers and initial.fluctuations need a free energy that is a finite "
        "function of the density alone, and that of these terms is not");
  });
}

void TermEnergy::evaluate(const double* density, double* energy, double* chemical_potential) {
  take(density);
  row_starts(grid_.local).for_each([&](const Index3& row_start, Index /*row*/) {
    for_each_segment(row_start, [&](const Segment& segment) {
      run_kernels(segment);
      const Index first = grid_.local.offset(segment.first);
      std::copy_n(energy_, segment.count, energy + first);
      std::copy_n(potential_, segment.count, chemical_potential + first);
    });
  });
  refuse_if_not_finite();
}

// Every third cell of one row changes at once, so that each cell sees one change.
void TermEnergy::differentiate(const Segment& segment, StencilMatrix::Bands& bands) {
  constexpr double kRelativeStep = 1e-3;
  const Box around = neighbourhood(grid_.dimension);
  const Index column = segment.first[0] - grid_.local.start[0];
  std::array<double, kPitch> before;
  std::array<double, kPitch> raised;
  row_starts(around).for_each([&](const Index3& start, Index /*n*/) {
    double* density = gathered(kDensity, start);
    const double* kind = kinds_.empty() ? before.data() : gathered(detail::kCellKind, start);
    std::copy_n(density, segment.count + 2, before.begin());
    for (int first = 0; first < 3; ++first) {
      const auto scale = [&](double factor) {
        for (int j = first; j < segment.count + 2; j += 3) density[j] = factor * before[j];
      };
      scale(1 + kRelativeStep);
      run_kernels(segment);
      std::copy_n(potential_, segment.count, raised.begin());
      scale(1 - kRelativeStep);
      run_kernels(segment);
      scale(1);
      for (int i = 0; i < segment.count; ++i) {
        const int j = i + (first + 3 - i % 3) % 3;
        if (!(before[j] > 0 && kind[j] > 0)) continue;
        bands[around.offset({j - i - 1, start[1], start[2]})].entries[column + i] =
            (raised[i] - potential_[i]) / (2 * kRelativeStep * before[j]);
      }
    }
  });
}

StencilMatrix TermEnergy::hessian(const double* density) {
  take(density);
  StencilMatrix matrix(grid_.local);
  row_starts(grid_.local).for_each([&](const Index3& row_start, Index /*row*/) {
    StencilMatrix::Bands bands;
    neighbourhood(grid_.dimension).for_each([&](const Index3& offset, Index /*n*/) {
      bands.push_back({offset, std::vector<double>(whole_packs(grid_.local.size[0]))});
    });
    for_each_segment(row_start, [&](const Segment& segment) { differentiate(segment, bands); });
    matrix.append_row(std::move(bands));
  });
  refuse_if_not_finite();
  return matrix;
}

}  // namespace binodal::staggered
