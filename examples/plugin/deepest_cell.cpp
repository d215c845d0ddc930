// A progress coordinate for `binodal rate`: the furthest that any cell's density has moved towards
// the new phase. It suits coarse grids, on which a nucleus is only a few cells.
//
//   binodal rate CASE --plugin=build/deepest_cell.so --rate.coordinate=deepest-cell
#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/progress_coordinate.hpp>

namespace {
using namespace binodal;

class DeepestCell : public ProgressCoordinate {
 public:
  explicit DeepestCell(const Context& context)
      : grid_(context.grid),
        at_rest_(context.at_rest.density, context.at_rest.density + grid_.local.count()),
        sign_(context.seeks_bubble ? -1 : 1) {}

  double of(const FieldArrays<const double>& fields) override {
    double deepest = 0;
    for (Index i = 0; i < grid_.local.count(); ++i) {
      if (!grid_.is_solid(i))
        deepest = std::max(deepest, sign_ * (fields.density[i] - at_rest_[i]));
    }
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &deepest, 1, MPI_DOUBLE, MPI_MAX, grid_.comm));
    return deepest;
  }

 private:
  const Grid& grid_;
  std::vector<double> at_rest_;
  double sign_;
};

const Registration<ProgressCoordinate, DeepestCell> kRegistration(
    "deepest-cell", "the largest departure of a cell's density towards the new phase");

}  // namespace
