#include "grid/halo_messages.hpp"

#include <petscsys.h>  // whose MPI macros count the messages for -log_view

#include <algorithm>
#include <atomic>
#include <binodal/error.hpp>
#include <climits>
#include <utility>

#include "base/petsc.hpp"
#include "base/timed.hpp"

namespace binodal {
namespace {

// MPI sends a short message at once, and a longer one only after a handshake. Up to a few times
// that length, pieces are quicker. Both are in doubles.
constexpr Index kShortMessage = 500;
constexpr Index kMostInPieces = 8 * kShortMessage;

Index whole_cache_lines(Index doubles) { return (doubles + 7) / 8 * 8; }

/// -noshared is PETSc's name for treating each rank as a node of its own.
bool may_share_memory() {
  PetscBool apart = PETSC_FALSE;
  check_petsc(PetscOptionsGetBool(nullptr, nullptr, "-noshared", &apart, nullptr));
  return apart == PETSC_FALSE;
}

}  // namespace

HaloMessages::HaloMessages(const Grid& grid, int fields)
    : fields_(fields), owned_(grid.local.count()) {
  if (grid.ranks > 1) check_mpi(MPI_Comm_dup(grid.comm, &comm_));
}

// Only an error leaves requests open, and it must not wait for the other ranks. MPI may still use
// the buffers and the communicator, so they are left to it.
HaloMessages::~HaloMessages() {
  int finalized = 0;
  MPI_Finalized(&finalized);
  if (comm_ == MPI_COMM_NULL || finalized != 0) return;
  if (!under_way_) {
    MPI_Comm_free(&comm_);
    return;
  }
  for (std::size_t n = 0; n < requests_.size(); ++n) {
    if (requests_[n] == MPI_REQUEST_NULL) continue;
    if (n < receives_.size()) MPI_Cancel(&requests_[n]);
    MPI_Request_free(&requests_[n]);
  }
  static std::vector<std::vector<double>> abandoned;
  static std::vector<std::unique_ptr<SharedMemory>> abandoned_shared;
  abandoned.push_back(std::move(private_inbox_));
  abandoned.push_back(std::move(outbox_));
  abandoned_shared.push_back(std::move(shared_inbox_));
}

Index HaloMessages::add_neighbour(int rank, std::vector<Stretch> outgoing, Index incoming) {
  Index leaving = 0;
  for (const Stretch& stretch : outgoing) leaving += stretch.count;
  neighbours_.push_back(
      {rank, std::move(outgoing), {inbox_size_, fields_ * incoming}, {0, fields_ * leaving}});
  return std::exchange(inbox_size_, inbox_size_ + whole_cache_lines(fields_ * incoming));
}

template <class Value>
std::vector<Value> HaloMessages::trade(const std::vector<Value>& for_each_neighbour) const {
  std::vector<Value> answers(neighbours_.size());
  std::vector<MPI_Request> requests(2 * answers.size());
  for (std::size_t n = 0; n < answers.size(); ++n) {
    const int rank = neighbours_[n].rank;
    check_mpi(MPI_Irecv(&answers[n], sizeof(Value), MPI_BYTE, rank, 0, comm_, &requests[2 * n]));
    check_mpi(MPI_Isend(&for_each_neighbour[n], sizeof(Value), MPI_BYTE, rank, 0, comm_,
                        &requests[2 * n + 1]));
  }
  check_mpi(MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE));
  return answers;
}

void HaloMessages::connect() {
  const bool shares = may_share_memory();
  if (neighbours_.empty()) return;
  SharedMemory::Address own = {.count = static_cast<std::size_t>(2 * inbox_size_)};
  if (shares) shared_inbox_ = std::make_unique<SharedMemory>(own);
  if (shares && shared_inbox_->data() != nullptr) {
    own = shared_inbox_->address();
    inbox_ = shared_inbox_->data();
  } else {
    private_inbox_.resize(own.count);
    inbox_ = private_inbox_.data();
  }

  struct Offer {
    SharedMemory::Address inbox;
    Index place;
  };
  std::vector<Offer> offers;
  offers.reserve(neighbours_.size());
  for (const Neighbour& neighbour : neighbours_) offers.push_back({own, neighbour.arriving.first});
  offers = trade(offers);

  std::vector<int> writes_directly;
  for (std::size_t n = 0; n < neighbours_.size(); ++n) {
    Neighbour& neighbour = neighbours_[n];
    if (offers[n].inbox.key != 0) neighbour.inbox = std::make_unique<SharedMemory>(offers[n].inbox);
    if (neighbour.inbox && neighbour.inbox->data() == nullptr) neighbour.inbox.reset();
    neighbour.leaving.first = neighbour.inbox ? offers[n].place : std::ssize(outbox_);
    if (!neighbour.inbox) outbox_.resize(outbox_.size() + neighbour.leaving.count);
    append(neighbour.rank, neighbour.inbox ? Stretch{} : neighbour.leaving, sends_);
    writes_directly.push_back(neighbour.inbox ? 1 : 0);
  }
  writes_directly = trade(writes_directly);
  if (shared_inbox_) shared_inbox_->close_to_others();
  for (std::size_t n = 0; n < neighbours_.size(); ++n) {
    append(neighbours_[n].rank, writes_directly[n] != 0 ? Stretch{} : neighbours_[n].arriving,
           receives_);
  }
  requests_.assign(receives_.size() + sends_.size(), MPI_REQUEST_NULL);
}

void HaloMessages::append(int rank, Stretch values, std::vector<Message>& messages) {
  const Index most = values.count <= kMostInPieces ? kShortMessage : INT_MAX / sizeof(double);
  for (Index done = 0; done == 0 || done < values.count; done += most) {
    messages.push_back({rank, {values.first + done, std::min(most, values.count - done)}});
  }
}

void HaloMessages::pack(const double* state, const std::vector<Stretch>& stretches,
                        double* to) const {
  constexpr Index kFew = 8;  // a call would take longer than the cells across a cut in x
  for (const double* field = state; field < state + fields_ * owned_; field += owned_) {
    for (const auto [first, count] : stretches) {
      if (count > kFew) {
        std::copy_n(field + first, count, to);
      } else {
        for (Index i = 0; i < kFew && i < count; ++i) to[i] = field[first + i];
      }
      to += count;
    }
  }
}

void HaloMessages::start(const double* state) {
  if (requests_.empty()) return;
  finish();
  const Timed timed(Work::kHalo);
  awaited_ = under_way_ = true;
  half_ = 1 - half_;
  MPI_Request* request = requests_.data();
  for (const auto& [rank, values] : receives_) {
    check_mpi(MPI_Irecv(inbox_ + half_ * inbox_size_ + values.first, static_cast<int>(values.count),
                        MPI_DOUBLE, rank, 0, comm_, request++));
  }
  for (const Neighbour& neighbour : neighbours_) {
    const SharedMemory* inbox = neighbour.inbox.get();
    double* box =
        inbox != nullptr ? inbox->data() + half_ * inbox->address().count / 2 : outbox_.data();
    pack(state, neighbour.outgoing, box + neighbour.leaving.first);
  }
  std::atomic_thread_fence(std::memory_order_seq_cst);  // the cells come before their message
  for (const auto& [rank, values] : sends_) {
    check_mpi(MPI_Isend(outbox_.data() + values.first, static_cast<int>(values.count), MPI_DOUBLE,
                        rank, 0, comm_, request++));
  }
}

void HaloMessages::test() {
  const Timed timed(Work::kHalo);
  int done = 0;
  check_mpi(MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &done,
                        MPI_STATUSES_IGNORE));
  std::atomic_thread_fence(std::memory_order_acquire);
  if (done != 0) awaited_ = under_way_ = false;
}

void HaloMessages::await() {
  const Timed timed(Work::kHalo);
  const auto count = static_cast<int>(receives_.size());
  check_mpi(MPI_Waitall(count, requests_.data(), MPI_STATUSES_IGNORE));
  std::atomic_thread_fence(std::memory_order_acquire);
  awaited_ = false;
}

void HaloMessages::finish() {
  if (!under_way_) return;
  const Timed timed(Work::kHalo);
  const auto count = static_cast<int>(requests_.size());
  check_mpi(MPI_Waitall(count, requests_.data(), MPI_STATUSES_IGNORE));
  std::atomic_thread_fence(std::memory_order_acquire);
  awaited_ = under_way_ = false;
}

}  // namespace binodal
