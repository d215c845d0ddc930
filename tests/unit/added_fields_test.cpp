// Fields that a term adds to the state, in every place, and the weights of a curved grid.
#include <gmock/gmock.h>

#include <binodal/staggered_term.hpp>

#include "flow.hpp"
#include "rhs/field_rows.hpp"

namespace binodal::testing {
namespace {

using staggered::Axis;
using staggered::LocalState;

double pattern(const LocalState& at) {
  return 2 + std::sin(3 * at.position[0] + 5 * at.position[1] + 7 * at.position[2]);
}

/// More fields than any list in the engine might have room for.
constexpr int kSpectators = 20;
std::string first_name = "spreading";
double growth = 0;

/// One field diffuses. The others are driven by it, or by one another, and none acts on the flow.
class Many final : public staggered::Term {
 public:
  static constexpr TermRoles kRoles = {};

  explicit Many(const Context& context)
      : spreading_(context.needs.state_in_cells({first_name, "1/cm^3", true, pattern})),
        slope_(context.needs.state_on_faces({"slope", "", false, pattern})),
        curl_(context.needs.state_on_edges({"curl", "", false})) {
    for (int n = 0; n < kSpectators; ++n) {
      last_ = context.needs.state_in_cells({"spectator" + std::to_string(n), "", false, pattern});
    }
  }
  void add_fluxes(staggered::Faces& faces) const override {
    faces.add_flux(spreading_, [q = spreading_](auto face) { return 1.0 - face.gradient(q); });
  }
  void add_sources(staggered::Sources& sources) const override {
    sources.add(slope_, [q = spreading_](auto face) { return 1.0 + face.gradient(q); });
    sources.add(curl_, [y = slope_](auto edge) { return edge.difference(edge.kAxis, y); });
    sources.add(last_, [q = last_, rate = growth](auto cell) { return (rate - 3) * cell(q); });
  }

 private:
  staggered::CellField spreading_;
  staggered::FaceField slope_;
  staggered::EdgeField curl_;
  staggered::CellField last_ = {};
};

const Registration<staggered::Term, Many> kMany("many", "a test of added fields");

const std::string kCase = "physics.terms = many; noise.amplitude = 0; time.dt = 1e-4; ";

int row_named(const Flow& flow, const std::string& name) {
  const StateFields& fields = flow.model.state_fields();
  return static_cast<int>(std::ranges::find(fields, name, &StateFields::Entry::name) -
                          fields.begin());
}

void expect_the_rates_of_a_plain_loop(const std::string& options) {
  Flow flow(kCase + options, uniform(0.6, 160));
  const Grid& grid = flow.grid();
  const Box& box = flow.model.state_grid().local;
  RightHandSide rhs(make_scheme(flow.model), nullptr);
  const std::vector<double> state = flow.state();
  const std::vector<double> rates = flow.rates(rhs);
  const auto at = [&](const std::vector<double>& values, const std::string& name, Index3 cell) {
    for (int d = 0; d < 3; ++d) cell[d] = (cell[d] + grid.cells[d]) % grid.cells[d];
    return values.at(row_named(flow, name) * box.count() + box.offset(cell));
  };
  const auto moved = [](Index3 cell, int axis, int by) {
    cell[axis] += by;
    return cell;
  };
  const auto gradient = [&](const std::string& name, const Index3& cell, int d) {
    return (at(state, name, moved(cell, d, 1)) - at(state, name, cell)) / grid.spacing[d];
  };
  const auto is_open = [&](const Index3& cell, int d) {
    return grid.periodic[d] || (cell[d] >= 0 && cell[d] < grid.cells[d] - 1);
  };

  double worst = 0;
  const auto expect = [&](const std::string& name, const Index3& cell, double rate) {
    const double error = std::abs(at(rates, name, cell) - rate) / (1 + std::abs(rate));
    if (!(error <= worst)) worst = std::isnan(error) ? HUGE_VAL : error;
  };
  grid.local.for_each([&](const Index3& cell, Index /*i*/) {
    double inflow = 0;
    for (int d = 0; d < grid.dimension; ++d) {
      const auto flux = [&](const Index3& low) {
        return is_open(low, d) ? 1 - gradient("spreading", low, d) : 0;
      };
      inflow += (flux(moved(cell, d, -1)) - flux(cell)) / grid.spacing[d];
      const std::string axis = kAxisNames[d];
      expect("slope_" + axis, cell, 1 + (is_open(cell, d) ? gradient("spreading", cell, d) : 0));
      if (!is_open(moved(cell, d, -1), d)) {
        const Index low_wall = box.offset(moved(cell, d, -1));
        EXPECT_EQ(rates.at(row_named(flow, "slope_" + axis) * box.count() + low_wall), 1);
      }
      for (int a = 0; a < d && is_open(cell, a) && is_open(cell, d); ++a) {
        expect("curl_" + (kAxisNames[a] + axis), cell, gradient("slope_" + axis, cell, a));
      }
    }
    expect("spreading", cell, inflow);
    expect("spectator0", cell, 0);
    expect("spectator19", cell, -3 * at(state, "spectator19", cell));
  });
  EXPECT_LT(worst, 1e-9) << options;
}

TEST(AddedFields, HaveTheirTermsRatesInEveryPlace) {
  const std::string walls = "; boundary.x = wall; boundary.y = wall";
  for (const std::string& grid : std::vector<std::string>{
           "1031; grid.length = 99", "5; grid.length = 2; boundary.x = wall",
           "9 70; grid.length = 3 7", "70 13; grid.length = 9 7" + walls,
           "5 4 3; grid.length = 3 2 1", "37 29 21; grid.length = 9 7 5" + walls}) {
    expect_the_rates_of_a_plain_loop("grid.cells = " + grid);
  }
}

TEST(AddedFields, AreShownToObserversUnderTheirSnapshotNames) {
  Flow flow(kCase + "grid.cells = 4 3; grid.length = 4 3", uniform(0.6, 160));
  const auto added = flow.solver.fields().added;
  ASSERT_EQ(added.size(), 4 + kSpectators);
  EXPECT_EQ(added[0].unit, "1/cm^3");
  EXPECT_EQ(added[2].name, "face_slope_y");
  EXPECT_EQ(added[3].name, "edge_curl_xy");
  EXPECT_DOUBLE_EQ(added[2].values[5], pattern({{1.5, 2, 0.5}, 0, 0}));
}

TEST(AddedFields, StopTheRunByNameWhenTheyDiverge) {
  growth = 1e100;
  Flow flow(kCase + "grid.cells = 4 3; grid.length = 4 3", uniform(0.6, 160));
  EXPECT_THAT([&] { flow.advance(5); }, ::testing::ThrowsMessage<UnphysicalError>(
                                            ::testing::HasSubstr("spectator19 is NaN")));
  growth = 0;
}

TEST(AddedFields, RefuseNamesThatFilesHaveAndUnknownReservoirs) {
  const auto refuses = [](const std::string& options, const std::string& reason) {
    EXPECT_THAT([&] { Flow flow(kCase + "grid.cells = 4 3; grid.length = 4 3" + options); },
                ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(reason)));
  };
  refuses("; boundary.x = open", "how much spreading a reservoir holds");
  for (const char* name : {"energy", "temperature", "mass", "slope", "slope_x", "face_x"}) {
    first_name = name;
    refuses("", "that name is taken");
  }
  first_name = "a/b";
  refuses("", "lower-case letters");
  first_name = "spreading";
}

/// A sphere, with x for its radius: a = r² − Δr²/4, and V = ⟨a⟩.
struct Spherical {
  static constexpr bool varies_along(int axis) { return axis == 0; }
  static Pack area(const auto& point, int /*axis*/, Side side) {
    const double spacing = 1 / point.inverse_spacing(0);
    const Pack radius = point.position(0) + (side == kLow ? -spacing : spacing) / 2;
    return radius * radius - spacing * spacing / 4;
  }
  static Pack volume(const auto& point) {
    return (area(point, 0, kLow) + area(point, 0, kHigh)) / 2;
  }
};

TEST(Weights, ReachTheMeansAndDifferencesFromFacesButNotGradients) {
  constexpr double kSpacing = 0.1;
  std::array<double, kLanes> indices = {};
  for (int lane = 0; lane < kLanes; ++lane) indices[lane] = 5 + lane;
  const Batch<double> batch = {.spacing = {kSpacing, 1, 1},
                               .inverse_spacing = {1 / kSpacing, 1, 1},
                               .indices = {indices.data(), indices.data()}};
  const staggered::Location<1, false, 0, 0, 0, double, Spherical> cell(batch, 0);
  const auto radius = [](auto location) { return location.position(0); };
  const auto one = [](auto location) { return location.pack(1); };
  for (int lane = 0; lane < kLanes; ++lane) {
    const double r = kSpacing * (indices[lane] + 0.5);
    EXPECT_NEAR(cell.divergence(radius)[lane], 3, 1e-13);
    EXPECT_NEAR(cell.divergence(one)[lane], 2 / r, 1e-13);
    EXPECT_NEAR(cell.mean(Axis<0>(), one)[lane], 1, 1e-14);
    EXPECT_NEAR(cell.mean(Axis<0>(), radius)[lane], r + kSpacing * kSpacing / (2 * r), 1e-14);
    EXPECT_NEAR(cell.high(Axis<0>()).gradient(radius)[lane], 1, 1e-13);
  }
}

}  // namespace
}  // namespace binodal::testing
