// What a checkpoint keeps of a staggered grid's boundaries.
#pragma once

#include "run/flow_series.hpp"

namespace binodal {

inline bool has_boundary_record(const Grid& grid) { return grid.staggered && grid.is_bounded(); }

/// The state's very shape depends on which sides are walls or open, and on the solids.
void refuse_other_boundaries(const Settings& saved, const Model& model);

/// Collective.
void save_boundaries(const DataGroup& record, const Model& model, const Solver& solver,
                     const FlowSeries& flows);
/// Collective. Refuses solids that are not the saved run's.
void restore_boundaries(const DataGroup& record, const Model& model, Solver& solver,
                        FlowSeries& flows);

}  // namespace binodal
