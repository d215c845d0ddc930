#include "rhs/model.hpp"

#include "grid/decomposition.hpp"
#include "grid/grid_settings.hpp"
#include "grid/walls.hpp"
#include "rhs/term_set.hpp"

namespace binodal {

Model::Model(Settings& settings, MPI_Comm comm)
    : settings_(settings), grid_(read_grid(settings, comm)) {
  decomposition_ = std::make_unique<Decomposition>(grid_);
  grid_.local = decomposition_->box(grid_.rank);
  fluid_ = make_fluid(settings);
  terms_ = std::make_unique<TermSet>(context());
  wall_rules_ = std::make_unique<WallRules>(context());

  for (int axis = 0; axis < grid_.dimension; ++axis) {
    if (!grid_.periodic[axis] && grid_.cells[axis] < stencil_width()) {
      settings.refuse("grid.cells", std::string("between the walls along ") + kAxisNames[axis] +
                                        " the stencil needs at least " +
                                        std::to_string(stencil_width()) + " cells");
    }
  }
}

Model::~Model() = default;

int Model::stencil_width() const { return std::max(terms_->width(), wall_rules_->stencil_width()); }

}  // namespace binodal
