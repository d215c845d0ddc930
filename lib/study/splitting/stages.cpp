#include "study/splitting/stages.hpp"

#include <sstream>

#include "base/text.hpp"
#include "files/csv.hpp"
#include "files/layout.hpp"
#include "run/stop_signals.hpp"
#include "study/splitting/states.hpp"

namespace binodal::splitting {
namespace {

namespace fs = std::filesystem;

std::string line_of(const Stages::Numbers& numbers) {
  std::vector<std::string> fields;
  fields.reserve(numbers.size());
  for (const double number : numbers) fields.push_back(exact(number));
  return joined(fields, " ") + '\n';
}

/// A power cut may leave a job's file empty.
bool is_whole(const fs::path& file) { return fs::exists(file) && read_file(file).ends_with('\n'); }

std::vector<Stages::Numbers> parsed(const std::string& text, Count count, const fs::path& file) {
  std::vector<Stages::Numbers> results;
  bool is_sound = text.empty() || text.ends_with('\n');
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    Stages::Numbers& numbers = results.emplace_back();
    std::istringstream words(line);
    for (std::string word; words >> word;) {
      const std::optional<double> number = number_in(word);
      is_sound &= number.has_value();
      numbers.push_back(number.value_or(0));
    }
  }
  if (!is_sound || std::ssize(results) != count) {
    throw InputError(file.string() + " is damaged, or belongs to other settings. " +
                     cure_for_damage(file.parent_path()));
  }
  return results;
}

}  // namespace

Stages::Stages(fs::path root, Dispatcher& dispatcher, MPI_Comm world)
    : root_(std::move(root)),
      folder_(root_ / layout::kSplitting),
      dispatcher_(dispatcher),
      world_(world) {
  on_first_rank(world_, [&] { fs::create_directories(folder_ / layout::kStates); });
}

std::vector<Stages::Numbers> Stages::next(Count count, const std::function<Numbers(Count)>& job) {
  const fs::path file = folder_ / ("stage_" + layout::padded(stage_, 3) + ".txt");
  was_recalled_ = ask_first_rank(world_, [&] { return fs::exists(file); });
  const std::string fresh = was_recalled_ ? "" : work(count, job);
  const std::string text = from_first_rank(world_, [&] {
    if (!was_recalled_) replace_file(file, fresh, Durability::kPowerCut);
    fs::remove_all(folder_ / ("jobs_" + std::to_string(stage_)));
    return read_file(file);
  });
  ++stage_;
  return parsed(text, count, file);
}

std::vector<Stages::Numbers> Stages::last(Count count, const std::function<Numbers(Count)>& job) {
  const fs::path jobs = folder_ / ("jobs_" + std::to_string(stage_));
  on_first_rank(world_, [&] { fs::remove_all(jobs); });
  const std::string text = work(count, job);
  on_first_rank(world_, [&] { fs::remove_all(jobs); });
  return parsed(text, count, jobs);
}

std::string Stages::work(Count count, const std::function<Numbers(Count)>& job) {
  const fs::path jobs = folder_ / ("jobs_" + std::to_string(stage_));
  const fs::path halt = jobs / "halt";  // tells the other teams of an error
  const auto file_of = [&](Count number) { return jobs / std::to_string(number); };
  on_first_rank(world_, [&] {
    fs::create_directory(jobs);
    fs::remove(halt);
  });
  MPI_Comm team = dispatcher_.team();
  const std::exception_ptr failure = dispatcher_.hand_out(root_, count, [&](Count number) {
    if (ask_first_rank(team, [&] { return fs::exists(halt); })) return false;
    if (ask_first_rank(team, [&] { return is_whole(file_of(number)); })) return true;
    try {
      const std::string line = line_of(job(number));
      on_first_rank(team, [&] { replace_file(file_of(number), line); });
      ++jobs_done_;
    } catch (const Interruption&) {
      return false;
    } catch (const Error&) {
      std::error_code ignored;
      fs::create_directory(halt, ignored);
      throw;
    }
    return true;
  });
  collectively(world_, [&] {
    if (failure) std::rethrow_exception(failure);
  });
  std::string text = from_first_rank(world_, [&] {
    std::string lines;
    for (Count number = 0; number < count; ++number) {
      if (!is_whole(file_of(number))) return std::string();
      lines += read_file(file_of(number));
    }
    return lines;
  });
  // A team has stopped: for a signal, or else because no time was left.
  if (text.empty() && count > 0) throw Interruption(gather_signals(world_).reason_to_stop(0));
  return text;
}

bool Stages::has_advanced() const {
  int most = jobs_done_;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_INT, MPI_MAX, world_));
  return most > 0;
}

fs::path Stages::state(Count branch) const {
  return folder_ / layout::kStates / (std::to_string(branch) + ".h5");
}

void Stages::keep_states(const std::set<Count>& branches) const {
  on_first_rank(world_, [&] {
    std::set<fs::path> unused = {fs::directory_iterator(folder_ / layout::kStates), {}};
    for (const Count branch : branches) unused.erase(state(branch));
    for (const fs::path& file : unused) fs::remove(file);
  });
}

}  // namespace binodal::splitting
