#include "rhs/model.hpp"

#include "fluid/kappa_law.hpp"
#include "fluid/term_roles.hpp"
#include "grid/boundary_values.hpp"
#include "grid/decomposition.hpp"
#include "grid/geometry.hpp"
#include "grid/grid_settings.hpp"
#include "grid/walls.hpp"
#include "rhs/lag.hpp"
#include "rhs/precision.hpp"
#include "rhs/term_set.hpp"

namespace binodal {
namespace {

/// Completes physics.terms and grid.layout, which the rest is built from.
Settings& with_terms_and_layout(Settings& settings) {
  add_terms_with_given_settings(settings);
  std::string reason =
      settings.get<bool>(kLagSetting) ? kLagSetting : staggered_only_boundary(settings);
  if (reason.empty() && declared_roles(settings).roles.capillarity) {
    reason = varying_kappa_setting(settings);
  }
  if (!settings.is_given("grid.layout") && (!reason.empty() || has_staggered_only_term(settings))) {
    settings.assign("grid.layout", "staggered");  // for good, as a resumed run must keep it
  }
  if (!reason.empty() && settings.get<std::string>("grid.layout") != "staggered") {
    settings.refuse(reason, "it needs grid.layout = staggered");
  }
  return settings;
}

}  // namespace

Model::Model(Settings& settings, MPI_Comm comm)
    : settings_(settings), grid_(read_grid(with_terms_and_layout(settings), comm)) {
  decomposition_ = std::make_unique<Decomposition>(grid_);
  grid_.local = decomposition_->box(grid_.rank);
  fluid_ = make_fluid(settings);
  geometry_ = std::make_unique<Geometry>(context(), *decomposition_);
  grid_.solids = geometry_->solids();
  fluid_.terms.lag_speed = read_lag_speed(context());
  terms_ = std::make_unique<TermSet>(context());
  terms_->complete(fluid_, settings);
  check_state_size(settings, grid_.cells, state_fields().count());
  state_decomposition_ = std::make_unique<Decomposition>(
      decomposition_->with_low_sides(grid_, state_fields().reaches_walls()));
  state_grid_ = grid_;
  state_grid_.local = state_decomposition_->box(grid_.rank);
  wall_rules_ = std::make_unique<WallRules>(context());
  boundary_values_ = std::make_unique<BoundaryValues>(context(), *wall_rules_);
  is_mixed_ = reads_mixed_precision(settings, grid_, *terms_);

  for (int axis = 0; axis < grid_.dimension; ++axis) {
    if (!grid_.periodic[axis] && grid_.cells[axis] < stencil_width()) {
      settings.refuse("grid.cells", std::string("between the walls along ") + kAxisNames[axis] +
                                        " the stencil needs at least " +
                                        std::to_string(stencil_width()) + " cells");
    }
  }
}

Model::~Model() = default;

const StateFields& Model::state_fields() const { return terms_->state_fields(); }

const Reservoirs& Model::reservoirs() const { return boundary_values_->reservoirs(); }

void Model::fill_reservoirs(const SideStates& initial) {
  boundary_values_->fill_reservoirs(initial);
}

int Model::stencil_width() const { return std::max(terms_->width(), wall_rules_->stencil_width()); }

}  // namespace binodal
