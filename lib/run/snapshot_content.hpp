// The settings that say what a snapshot holds.
#pragma once

#include "files/snapshots.hpp"
#include "rhs/model.hpp"

namespace binodal {

/// Unless output.fields is given, it gains the fields that terms have added.
SnapshotContent content_of_snapshots(const Model& model);

}  // namespace binodal
