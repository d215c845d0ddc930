// The XDMF text that shows snapshots to ParaView as a time series.
#pragma once

#include <binodal/data_file.hpp>
#include <map>
#include <string>

namespace binodal {

/// One time of the series. `file` is relative to the XDMF file, so that the two can be moved.
std::string xdmf_entry(const Grid& grid, const std::string& file, double time,
                       const std::map<std::string, Precision>& datasets);
std::string xdmf_document(const std::string& entries);

}  // namespace binodal
