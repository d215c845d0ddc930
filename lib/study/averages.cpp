#include "study/averages.hpp"

#include <algorithm>
#include <binodal/data_file.hpp>
#include <map>
#include <numeric>

#include "base/communicator.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;

/// This rank's part of the slowest axis.
Block slab_of(const Shape& shape, MPI_Comm comm) {
  const auto boundary = [&](int rank) { return shape[0] * rank / size_of(comm); };
  Block block = {shape, Shape(shape.size(), 0), shape};
  block.start[0] = boundary(rank_in(comm));
  block.size[0] = boundary(rank_in(comm) + 1) - block.start[0];
  return block;
}

std::map<std::string, Shape> common_datasets(const std::vector<fs::path>& files, MPI_Comm comm) {
  std::map<std::string, Shape> common;
  for (const fs::path& path : files) {
    const DataFile file = DataFile::open(path, comm);
    std::map<std::string, Shape> shared;
    for (const std::string& name : file.datasets()) {
      const Shape shape = file.shape(name);
      if (!shape.empty() && (path == files.front() || common[name] == shape)) shared[name] = shape;
    }
    common = shared;
  }
  return common;
}

}  // namespace

void average_data(const std::vector<fs::path>& files, const fs::path& result, MPI_Comm comm) {
  DataFile output = DataFile::create(result, comm);
  output.set_attribute("members", std::ssize(files));
  for (const auto& [name, shape] : common_datasets(files, comm)) {
    const Block slab = slab_of(shape, comm);
    std::vector<double> values(
        std::accumulate(slab.size.begin(), slab.size.end(), Index{1}, std::multiplies<>()));
    std::vector<Moments> moments(values.size());
    std::string unit;
    for (const fs::path& path : files) {
      const DataFile file = DataFile::open(path, comm);
      file.read(name, slab, values.data());
      for (std::size_t i = 0; i < values.size(); ++i) moments[i].add(values[i]);
      if (file.has_attribute("units", name)) unit = file.attribute<std::string>("units", name);
    }

    for (auto end = name.find('/'); end != std::string::npos; end = name.find('/', end + 1)) {
      const std::string group = name.substr(0, end);
      if (!output.contains(group)) static_cast<void>(output.add_group(group));
    }
    std::ranges::transform(moments, values.begin(), &Moments::mean);
    output.write(name + "_mean", slab, values.data(), unit);
    std::ranges::transform(moments, values.begin(), &Moments::spread);
    output.write(name + "_std", slab, values.data(), unit);
  }
  output.commit();
}

}  // namespace binodal
