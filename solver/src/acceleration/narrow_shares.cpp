// These sweeps send changes of the shares, rounded to two bytes (bfloat16). Each node remembers how
// much it has sent along each link, and a sweep does this for it:
//
//     rank += what arrives,   share = round(rank * scale - sent),   sent += share.
//
// That rounding loses nothing, because the next sweep sends what it left. Only the narrow shares
// are read at random, so only they need to be in the cache, or even in memory. Sending changes
// instead of ranks is from F. McSherry, "A uniform approach to accelerated PageRank computation",
// WWW 2005.
//
// Blocks are taken in waves, and a wave's new shares replace its old ones at once, as in a
// Gauss-Seidel sweep. By then every wave has read the old ones exactly once.
//
// The sweeps only propose better ranks. The power step after them keeps the error bound.
#include "solver/src/acceleration/narrow_shares.hpp"

#include <array>

#include "graph/src/matrix/edge_types/waves.hpp"
#include "graph/src/matrix/planning/footprint.hpp"
#include "solver/src/acceleration/teleport_closure.hpp"

namespace pagerank::detail {
namespace {

// A node of a wave has its sum and its new share.
constexpr std::uint64_t kWaveBytesANode = sizeof(float) + sizeof(Narrow);

std::uint64_t blocks_in_a_wave_on_disk(std::uint64_t block_nodes) {
  return std::max<std::uint64_t>(1, kLeastFileNodes / block_nodes);
}

/// Cuts this process's blocks into waves, each of which is a run of blocks.
std::vector<Range> block_waves(const Matrix& matrix) {
  const Plan& plan = matrix.plan;
  // Processes exchange their shares once a sweep.
  if (matrix.team->size() > 1) return {matrix.own_blocks()};
  std::uint64_t blocks = blocks_in_a_wave_on_disk(plan.blocks.largest());
  if (plan.ranks == Storage::memory) {
    // Threads share the tiles, but the plain kernel has none.
    const std::uint64_t tasks =
        plan.layout->has_tiles ? plan.tiling.tiles.count() : plan.blocks.count();
    blocks = ceil_div(
        tiles_in_a_wave(tasks, matrix.sweep_cost(), installed_cores()) * plan.blocks.count(),
        tasks);
  }
  std::vector<Range> waves;
  for_each_part(matrix.own_blocks(), blocks, [&](Range wave) { waves.push_back(wave); });
  return waves;
}

template <class Real>
class Pusher {
 public:
  Pusher(Stepper<Real>& stepper, Leg& leg)
      : stepper_(stepper),
        sweeper_(stepper.sweeper()),
        matrix_(sweeper_.matrix()),
        options_(stepper.solutions().front()->options),
        ranks_(stepper.ranks()),
        leg_(leg),
        windows_(matrix_),
        teleport_(stepper.solutions(), 1),
        closure_(matrix_, options_),
        to_dead_ends_(closure_.part_sent_to_dead_ends(
            stepper.dead_end_ranks[0] - stepper.dead_end_changes[0], stepper.dead_end_ranks[0])) {
    std::uint64_t widest = 0;
    for (const Range blocks : block_waves(matrix_)) {
      waves_.push_back({blocks});
      widest = std::max(widest, matrix_.plan.blocks.range(blocks).size());
    }
    take_memory(widest);
    leg.limit_to(kNarrowReduction);
  }

  Totals run(const std::function<bool()>& goes_on) {
    // The first turn of the first wave reads no shares, because none have been sent yet. If that is
    // the only wave, its turn is not counted as a sweep.
    waves_.size() == 1 ? push(waves_[0]) : void(sweep(false));
    // The first residual covers only a part of the shares. So only the third shows how fast they
    // shrink, and no sweep before it may stop early.
    if (leg_.has_room()) sweep(false);
    leg_.review();
    for (bool may_stop = false; leg_.has_room() && !sweep(may_stop); may_stop = true) {
      leg_.review();
      if (!leg_.worth_a_sweep() || !goes_on()) break;
    }
    if (!ranks_.in_memory()) sweeper_.free_scratch();
    return newest_changes();
  }

 private:
  struct Wave {
    Range blocks;
    Totals change{};  // This is what the wave's last turn changed.
    // These were the gain and the arrivals at the wave's last turn. It has had the teleports of
    // that much.
    double seen_gain = 0;
    double seen_arrivals = 0;
    bool started = false;
  };

  /// Takes the memory for one wave's sums and new shares, and for all narrow shares if they fit.
  void take_memory(std::uint64_t widest) {
    const Range nodes = matrix_.own_nodes();
    const std::uint64_t wave_bytes = widest * kWaveBytesANode;
    const bool resident = sweeper_.strategy().narrow_shares_resident;
    const std::uint64_t share_bytes = resident ? (nodes.size() + 1) * sizeof(Narrow) : 0;
    if (!ranks_.in_memory()) sweeper_.free_scratch();
    // The stepper's shares are idle during a leg, and as doubles they are large enough. They end
    // with the padding's share, which must stay 0. Only our own padding's share can overlap it.
    const bool borrows = ranks_.in_memory() && sizeof(Real) == sizeof(double);
    memory_ = borrows ? stepper_.shares().memory().bytes() : allocate(wave_bytes + share_bytes);
    sums_ = reinterpret_cast<float*>(memory_.get());
    new_shares_ = reinterpret_cast<Narrow*>(sums_ + widest);
    const Buffer<Narrow> kept({memory_, memory_.get() + wave_bytes}, nodes.size());
    shares_ = resident ? Column<Narrow>(nodes, kept) : sweeper_.make_vector<Narrow>(1);
    if (resident) kept[nodes.size()] = {};
    if (waves_.size() == 1) return;
    sweeper_.over_own_nodes([&](Range part, Totals*, int) {
      static constexpr std::array<Narrow, kNodePart> kNothing{};
      shares_.write(part.begin, std::span(kNothing).first(part.size()));
    });
  }

  [[nodiscard]] Totals newest_changes() const {
    Totals totals;
    for (const Wave& wave : waves_) totals += wave.change;
    return totals;
  }

  /// Returns whether it stopped early, as a power step is expected to converge.
  bool sweep(bool may_stop) {
    bool converges = false;
    sweeper_.evict_if_cold(ranks_.file());
    sweeper_.evict_if_cold(stepper_.scales().file());
    sweeper_.evict_if_cold(stepper_.old_shares().file());
    sweeper_.count_sweep([&] {
      windows_.open(shares_);
      const std::size_t check_every = ceil_div(waves_.size(), 8);
      for (std::size_t index = 0; index < waves_.size() && !converges; ++index) {
        push(waves_[index]);
        converges = may_stop && (index + 1) % check_every == 0 &&
                    leg_.would_converge(newest_changes().norm(options_.norm));
      }
    });
    sweeper_.work().rank_bytes_read += windows_.take_bytes_read();
    leg_.record({newest_changes()}, {1});
    return converges;
  }

  /// Gives one wave its turn. Rank that is sent to a dead end arrives up to a sweep later, and
  /// teleporting it only then makes the ranks oscillate. So an estimate of the rank that is under
  /// way teleports at once, and is subtracted again when the real amount arrives.
  void push(Wave& wave) {
    const double arrivals = arrived_ + to_dead_ends_ * (gain_ - read_gain_);
    read_gain_ += (gain_ - wave.seen_gain) / static_cast<double>(waves_.size());
    teleport_.carry([&](std::size_t) {
      return closure_.after(gain_ - wave.seen_gain, arrivals - wave.seen_arrivals,
                            wave.started ? 0 : stepper_.dead_end_changes[0]);
    });
    const Range nodes = matrix_.plan.blocks.range(wave.blocks);
    const Finisher<float> finish = [&](Range tile, float* sums, Totals* totals, int worker) {
      for_each_part(tile, kFinishedAtOnce, [&](Range part) {
        take_and_send(part, sums + (part.begin - tile.begin),
                      new_shares_ + (part.begin - nodes.begin), totals, worker);
      });
    };
    const bool has_news = waves_[0].started;
    const Totals own = sweeper_.sum_blocks(wave.blocks, windows_, sums_, finish, has_news)[0];
    if (has_news) windows_.close();
    wave = {wave.blocks, matrix_.team->sum(own), gain_, arrivals, true};
    gain_ += wave.change.sum;
    arrived_ += wave.change.on_dead_ends;
    publish(nodes);
    sweeper_.work().rank_bytes_read += nodes.size() * 3 * sizeof(Real);
    sweeper_.work().rank_bytes_written += nodes.size() * (2 * sizeof(Real) + sizeof(Narrow));
  }

  void take_and_send(Range nodes, const float* sums, Narrow* shares, Totals* totals, int worker) {
    auto& scratch = stepper_.scratch(worker);
    const std::span<Real> ranks = ranks_.read(nodes, scratch.ranks);
    const std::span<Real> sent = stepper_.old_shares().read(nodes, scratch.shares);
    const Real* scales = stepper_.scales().read(nodes, scratch.scales).data();
    const Real to_each = teleport_.to_each<Real>()[0];
    std::array<Real, 1024> listed;
    const bool has_lists = !options_.personalization.empty() || !options_.dangling.empty();
    for_each_part(nodes, listed.size(), [&](Range part) {
      const std::size_t offset = part.begin - nodes.begin;
      if (has_lists) {
        listed.fill(0);
        teleport_.add_listed(part, listed.data());
      }
      vector_kernels().push(Push<Real>{.nodes = {part.size(), 1, totals, options_.norm},
                                       .sums = sums + offset,
                                       .teleport = to_each,
                                       .listed = has_lists ? listed.data() : nullptr,
                                       .scales = scales + offset,
                                       .ranks = &ranks[offset],
                                       .sent = &sent[offset],
                                       .shares = shares + offset});
    });
    ranks_.write(nodes.begin, ranks);
    stepper_.old_shares().write(nodes.begin, sent);
  }

  void publish(Range nodes) {
    parallel_for_parts(nodes, 32 * kKiB, matrix_.threads(), [&](Range part, int) {
      shares_.write(part.begin, {new_shares_ + (part.begin - nodes.begin), part.size()});
    });
    if (!shares_.in_memory()) windows_.open(shares_);
  }

  Stepper<Real>& stepper_;
  Sweeper& sweeper_;
  const Matrix& matrix_;
  const SolveOptions& options_;
  const Column<Real>& ranks_;
  Leg& leg_;
  std::vector<Wave> waves_;

  std::shared_ptr<std::byte> memory_;
  float* sums_ = nullptr;
  Narrow* new_shares_ = nullptr;
  Column<Narrow> shares_;
  Windows<Narrow> windows_;

  Teleport teleport_;
  TeleportClosure closure_;
  double to_dead_ends_;  // About this part of a gain goes on to dead ends.
  // The next three sums count, since the leg began, what the nodes with out-links have gained, how
  // much of that the waves have read on average, and what links have brought to dead ends.
  double gain_ = 0;
  double read_gain_ = 0;
  double arrived_ = 0;
};

}  // namespace

std::uint64_t bytes_to_keep_narrow_shares(std::uint64_t nodes, std::uint64_t block_nodes) {
  const std::uint64_t wave_bytes =
      blocks_in_a_wave_on_disk(block_nodes) * block_nodes * kWaveBytesANode;
  const std::uint64_t all = wave_bytes + (nodes + 1) * sizeof(Narrow);
  return all - std::min(all, std::max(wave_bytes, block_nodes * kRankBytes));
}

template <class Real>
Each<Totals> push_narrow_shares(Stepper<Real>& stepper, Leg& leg,
                                const std::function<bool()>& goes_on) {
  return {Pusher<Real>(stepper, leg).run(goes_on)};
}

template Each<Totals> push_narrow_shares(Stepper<double>&, Leg&, const std::function<bool()>&);
template Each<Totals> push_narrow_shares(Stepper<float>&, Leg&, const std::function<bool()>&);

}  // namespace pagerank::detail
