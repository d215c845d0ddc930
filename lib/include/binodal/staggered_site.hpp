// The name that staggered_location.hpp has in release 0.2.
#pragma once

#include <binodal/staggered_location.hpp>
