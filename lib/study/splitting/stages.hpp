// A study's checkpoint. Its work falls into stages of jobs, each a pure function of what came
// before, so a resume goes through the study again and finds the finished jobs' results here.
#pragma once

#include <set>

#include "study/dispatcher.hpp"

namespace binodal::splitting {

class Stages {
 public:
  using Numbers = std::vector<double>;

  /// Collective.
  Stages(std::filesystem::path root, Dispatcher& dispatcher, MPI_Comm world);

  /// The results of job(0) to job(count − 1), each of which is collective over one team and may
  /// throw an Interruption. Collective, and it throws on all ranks or none.
  std::vector<Numbers> next(Count count, const std::function<Numbers(Count)>& job);
  /// As next(), but the stage is done anew by each launch that reaches it.
  std::vector<Numbers> last(Count count, const std::function<Numbers(Count)>& job);
  /// Whether an earlier launch had finished the stage that next() has just returned.
  [[nodiscard]] bool was_recalled() const { return was_recalled_; }

  /// Whether this launch has finished any job. Collective.
  [[nodiscard]] bool has_advanced() const;

  /// Where the state that a branch has made lies.
  [[nodiscard]] std::filesystem::path state(Count branch) const;
  /// Removes the states of all other branches. Collective.
  void keep_states(const std::set<Count>& branches) const;

 private:
  std::string work(Count count, const std::function<Numbers(Count)>& job);

  std::filesystem::path root_;
  std::filesystem::path folder_;
  Dispatcher& dispatcher_;
  MPI_Comm world_;
  Count stage_ = 0;
  bool was_recalled_ = false;
  int jobs_done_ = 0;  ///< by this team
};

}  // namespace binodal::splitting
