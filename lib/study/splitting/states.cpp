#include "study/splitting/states.hpp"

#include <algorithm>
#include <binodal/exact_sum.hpp>

#include "files/format.hpp"
#include "rhs/flows.hpp"
#include "run/console.hpp"

namespace binodal::splitting {
namespace {

constexpr const char* kDataset = "conserved";

Block block_of_fields(const Setup& setup) {
  Block block = state_block(setup.model);
  const Index fields = setup.model.state_fields().count();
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

// Every job is a pure function of the settings.
std::string cure_for_damage(const std::filesystem::path& folder) {
  return "Restore that file from a copy, or remove the folder " + folder.string() +
         ". Without it the study starts again, and comes to the same result. Then continue with: " +
         resume_command(folder.parent_path());
}

State::State(Solver& solver) : clock_(solver.clock()) {
  for (int field = 0; field < solver.state_fields().count(); ++field) {
    const std::span<const double> values = solver.state_field(field);
    values_.insert(values_.end(), values.begin(), values.end());
  }
}

State::State(const std::filesystem::path& file, const Setup& setup) {
  try {
    const DataFile saved = DataFile::open(file, setup.model.grid().comm);
    const Block block = block_of_fields(setup);
    values_.resize(count_of(block.size));
    saved.read(kDataset, block, values_.data());
    const auto times = saved.attribute<std::vector<double>>("times");
    clock_ = {saved.attribute<Count>("step"), times.at(0), times.at(1), times.at(2)};
    // Release 0.2.0 wrote no sums.
    if (saved.has_attribute("sums") &&
        saved.attribute<std::vector<double>>("sums") != sums(setup)) {
      throw InputError(file.string() + " is damaged: its values do not add up as they did");
    }
  } catch (const NewerFormatError&) {
    throw;
  } catch (const InputError& error) {
    throw InputError(error.what() + (". " + cure_for_damage(file.parent_path().parent_path())));
  }
}

std::vector<double> State::sums(const Setup& setup) const {
  std::vector<ExactSum> each(setup.model.state_fields().count());
  const std::size_t cells = values_.size() / each.size();
  for (std::size_t i = 0; i < values_.size(); ++i) each[i / cells] += values_[i];
  return ExactSum::totals(each, setup.model.grid().comm);
}

void State::write(const std::filesystem::path& file, const Setup& setup) const {
  DataFile saved = DataFile::create(file, setup.model.grid().comm);
  saved.write(kDataset, block_of_fields(setup), values_.data());
  saved.set_attribute("step", clock_.step);
  saved.set_attribute("times", std::vector{clock_.time, clock_.dt, clock_.time_error});
  saved.set_attribute("sums", sums(setup));
  saved.commit();
}

void State::put_into(Solver& solver) const {
  for (int field = 0; field < solver.state_fields().count(); ++field) {
    const std::span<double> values = solver.state_field(field);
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
