// PETSc's options database: a source of settings, and a place where a misspelling could hide.
#pragma once

#include <vector>

#include "settings/arguments.hpp"

namespace binodal {

/// Whether this build of PETSc has an option `-name`.
bool is_known_to_petsc(const std::string& name);

/// Throws an InputError for an option that nothing has read and that PETSc does not know. Call it
/// on every rank once TS is set up, before the first step. It does not communicate.
void refuse_misspelt_petsc_options();

/// The options of the database that spell a setting. They leave the database, so that PETSc neither
/// acts on them a second time nor reports them as unused; later calls still return them.
std::vector<Option> take_settings_from_petsc();

}  // namespace binodal
