// The pass hands a term the right neighbours, at every stencil width and on awkward grids.
#include <gtest/gtest.h>

#include <binodal/term.hpp>

#include "flow.hpp"
#include "grid/decomposition.hpp"

// What a plug-in of release 0.1 could write.
namespace binodal {
class Cells;
class Faces;
struct Isotropic;
static_assert(std::is_member_function_pointer_v<decltype(&EquationOfState::energies)>);
static_assert(std::is_same_v<decltype(Tensor<2>() + Isotropic()), Tensor<2>>);
}  // namespace binodal

namespace binodal::testing {
namespace {

int width = 1;

/// Its own field and its energy flux each reach as far as the width allows, lopsidedly.
class Wide final : public Term {
 public:
  explicit Wide(const Context& context) : own_(context.needs.field()) {
    context.needs.stencil_width(width);
  }
  void derive_fields(Cells& cells) const override {
    cells.set(own_, [reach = width - 1](auto cell) {
      return sum_over<decltype(cell)::kDimension>([&](int d) {
        return cell.neighbour(kDensity, d, reach) + 3.0 * cell.neighbour(kDensity, d, -reach) +
               0.01 * cell.position(d);
      });
    });
  }
  void add_fluxes(Faces& faces) const override {
    faces.add_energy_flux([own = own_, w = width](auto face) {
      return face.cell(kDensity, w) + 2.0 * face.cell(kDensity, 1 - w) + 5.0 * face.cell(own, 0) +
             7.0 * face.cell(own, 1);
    });
  }

 private:
  Field own_;
};

const Registration<Term, Wide> kWide("wide", "a test of the stencil");

void expect_the_rates_of_a_plain_loop(const std::string& options) {
  Flow flow("physics.terms = wide; noise.amplitude = 0; " + options);
  const Grid& grid = flow.grid();
  flow.start([](const Vector3& x) {
    return State{0.6 + 0.3 * std::sin(1e3 * (x[0] + 1.3 * x[1] + 1.7 * x[2])), 160};
  });
  RightHandSide rhs(make_scheme(flow.model), nullptr);
  const std::vector<double> state = flow.state();
  const std::vector<double> rates = flow.rates(rhs);

  const auto moved = [&](Index3 cell, int axis, int by) {
    cell[axis] = image_index(grid, axis, cell[axis] + by);
    return cell;
  };
  const auto density = [&](const Index3& cell) { return state[grid.local.offset(cell)]; };
  const auto own = [&](const Index3& cell) {
    double sum = 0;
    for (int d = 0; d < grid.dimension; ++d) {
      sum += density(moved(cell, d, width - 1)) + 3 * density(moved(cell, d, 1 - width)) +
             0.01 * grid.centre(d, cell[d]);
    }
    return sum;
  };
  double worst = 0;
  grid.local.for_each([&](const Index3& cell, Index i) {
    double error = rates[(grid.dimension + 1) * grid.count() + i];
    for (int d = 0; d < grid.dimension; ++d) {
      const auto flux = [&](int n) {
        return density(moved(cell, d, n + width)) + 2 * density(moved(cell, d, n + 1 - width)) +
               5 * own(moved(cell, d, n)) + 7 * own(moved(cell, d, n + 1));
      };
      error += (flux(0) - flux(-1)) / grid.spacing[d];
    }
    if (!(std::abs(error) <= worst)) worst = std::isnan(error) ? HUGE_VAL : std::abs(error);
  });
  EXPECT_LT(worst, 1e-10) << "width " << width << ": " << options;  // the rates are of order 10
}

TEST(Stencil, ReachesTheRightCellsAtEveryWidth) {
  const std::string line = "; grid.length = 99";
  const std::string plane = line + " 7";
  const std::string box = plane + " 5";
  const std::string walls = "; boundary.x = wall; boundary.y = wall";
  for (width = 1; width <= kMaxStencilWidth; ++width) {
    // The long ones fall into several tiles, and the tall ones go round their ring.
    for (const std::string& grid :
         {"1" + line, "1031" + line + "; boundary.x = wall", "1 1" + plane, "3 2" + plane,
          "9 700" + plane, "70 130" + plane + walls, "1031 4" + plane + walls, "1 1 1" + box,
          "2 1 3" + box, "1 700 2" + box, "4 4 4" + box + walls + "; boundary.z = wall",
          "487 29 2" + box + walls}) {
      expect_the_rates_of_a_plain_loop("grid.cells = " + grid);
    }
  }
}

}  // namespace
}  // namespace binodal::testing
