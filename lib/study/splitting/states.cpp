#include "study/splitting/states.hpp"

#include <algorithm>

#include "rhs/flows.hpp"

namespace binodal::splitting {
namespace {

constexpr const char* kDataset = "conserved";

Block block_of_fields(const Setup& setup) {
  Block block = state_block(setup.model);
  const Index fields = std::ssize(setup.solver.conserved_names());
  block.whole.insert(block.whole.begin(), fields);
  block.start.insert(block.start.begin(), 0);
  block.size.insert(block.size.begin(), fields);
  return block;
}

Index count_of(const Shape& shape) {
  Index count = 1;
  for (const Index extent : shape) count *= extent;
  return count;
}

}  // namespace

State::State(Solver& solver) : clock_(solver.clock()) {
  for (int field = 0; field < std::ssize(solver.conserved_names()); ++field) {
    const std::span<const double> values = solver.conserved(field);
    values_.insert(values_.end(), values.begin(), values.end());
  }
}

State::State(const std::filesystem::path& file, const Setup& setup) {
  const DataFile saved = DataFile::open(file, setup.model.grid().comm);
  const Block block = block_of_fields(setup);
  values_.resize(count_of(block.size));
  saved.read(kDataset, block, values_.data());
  const auto times = saved.attribute<std::vector<double>>("times");
  clock_ = {saved.attribute<Count>("step"), times.at(0), times.at(1), times.at(2)};
}

void State::write(const std::filesystem::path& file, const Setup& setup) const {
  DataFile saved = DataFile::create(file, setup.model.grid().comm);
  saved.write(kDataset, block_of_fields(setup), values_.data());
  saved.set_attribute("step", clock_.step);
  saved.set_attribute("times", std::vector{clock_.time, clock_.dt, clock_.time_error});
  saved.commit();
}

void State::put_into(Solver& solver) const {
  for (int field = 0; field < std::ssize(solver.conserved_names()); ++field) {
    const std::span<double> values = solver.conserved(field);
    std::copy_n(&values_[field * values.size()], values.size(), values.begin());
  }
  solver.flows() = Flows();  // or a path would be warned of another's
  solver.resume(clock_);
}

double State::bytes(const Setup& setup) {
  constexpr double kHeader = 8192;
  return kHeader + 8 * static_cast<double>(count_of(block_of_fields(setup).whole));
}

}  // namespace binodal::splitting
