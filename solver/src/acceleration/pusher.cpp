// Each node remembers how much it has sent along each link. In a sweep it adds what arrives to its
// rank, and sends on the difference between its new share and that amount, rounded to two bytes.
// Nothing is lost, because the next sweep sends what the rounding left. Only the narrow shares are
// read at random, so only they need to be in the cache, or even in memory. Blocks are taken in
// waves, and a wave's shares replace its old ones at once (Gauss-Seidel): by then every wave has
// read those exactly once.
#include "solver/src/acceleration/pusher.hpp"

#include <array>

#include "graph/src/matrix/footprint.hpp"
#include "graph/src/matrix/waves.hpp"
#include "solver/src/acceleration/teleport_closure.hpp"

namespace pagerank::detail {
namespace {

/// Runs of blocks.
std::vector<Range> block_waves(const Matrix& matrix) {
  const Plan& plan = matrix.plan;
  // Processes exchange their shares once a sweep.
  if (matrix.team->size() > 1) return {matrix.own_blocks()};
  std::vector<Range> waves;
  if (plan.ranks == Storage::file) {
    const std::uint64_t blocks =
        std::max<std::uint64_t>(1, kLeastFileNodes / plan.blocks.largest());
    for_each_part(matrix.own_blocks(), blocks, [&](Range wave) { waves.push_back(wave); });
    return waves;
  }
  // Threads share the tiles, but the plain kernel has none.
  const bool tiled = plan.packing == Packing::tiles;
  const Partition& tasks = tiled ? plan.tiling.tiles : plan.blocks;
  const std::vector work(tasks.count(), ceil_div(matrix.sweep_cost(), tasks.count()));
  std::uint64_t first = 0;
  for (const Range run : cut_into_waves(work)) {
    const std::uint64_t end = plan.blocks.part_of(tasks.begin(run.end) - 1) + std::uint64_t{1};
    if (end > first) waves.push_back({std::exchange(first, end), end});
  }
  return waves;
}

template <class Real>
class Pusher {
 public:
  Pusher(Stepper<Real>& stepper, const Column<Real>& ranks, Leg& leg)
      : stepper_(stepper),
        sweeper_(stepper.sweeper()),
        matrix_(sweeper_.matrix()),
        options_(stepper.options()),
        ranks_(ranks),
        leg_(leg),
        windows_(matrix_),
        closure_(matrix_, options_),
        to_dead_ends_(closure_.part_sent_to_dead_ends(
            stepper.dead_end_rank - stepper.dead_end_change(), stepper.dead_end_rank)) {
    std::uint64_t widest = 0;
    for (const Range blocks : block_waves(matrix_)) {
      waves_.push_back({blocks});
      widest = std::max(widest, matrix_.plan.blocks.range(blocks).size());
    }
    take_memory(widest);
    // With weights the sums are rounded, which limits what one leg can gain.
    if (matrix_.out_links.weighted) leg.stop_at(leg.l1() * 2e-8);
  }

  double run(const std::function<bool()>& gives_way) {
    // No wave has sent anything yet, so the first has nothing to read, and the others little.
    if (waves_.size() == 1) {
      push(waves_[0], leg_.l1(), 0);
    } else {
      sweep(Turn::first);
    }
    // After that start, the first residual says little and the second not how fast they shrink.
    if (leg_.has_room()) sweep(Turn::whole);
    for (Turn turn = Turn::whole; leg_.has_room(); turn = Turn::may_stop) {
      const double before = leg_.l1();
      const bool stopped = sweep(turn);
      if (stopped || !leg_.worth_a_sweep() || leg_.has_stalled_since(before, 1) || gives_way())
        break;
    }
    if (!ranks_.in_memory()) sweeper_.set_aside(0);
    return static_cast<double>(newest_changes().rank_sum);
  }

 private:
  enum class Turn { first, whole, may_stop };

  struct Wave {
    Range blocks;
    Totals change{};            // In its last turn.
    long double seen_gain = 0;  // Whose teleport it has had.
    long double seen_arrivals = 0;
    bool started = false;
  };

  /// For one wave's sums and new shares, and for all narrow shares if they fit.
  void take_memory(std::uint64_t widest) {
    const Plan& plan = matrix_.plan;
    const Range nodes = matrix_.own_nodes();
    const std::uint64_t wave_bytes = widest * (sizeof(float) + sizeof(Narrow));
    std::uint64_t share_bytes = (nodes.size() + 1) * sizeof(Narrow);
    if (!ranks_.in_memory()) {
      const std::uint64_t block_bytes = std::max(wave_bytes, plan.blocks.largest() * kRankBytes);
      if (wave_bytes + share_bytes > block_bytes + plan.spare_bytes) share_bytes = 0;
      sweeper_.free_block();
      sweeper_.set_aside(std::max(wave_bytes + share_bytes, block_bytes) - block_bytes);
    }
    // The stepper's shares are idle during a leg, and as doubles they are large enough. The zero
    // after their last node stays one, because only our own may reach that far.
    const bool borrows = ranks_.in_memory() && sizeof(Real) == sizeof(double);
    memory_ = borrows ? stepper_.shares().memory().bytes() : allocate(wave_bytes + share_bytes);
    sums_ = reinterpret_cast<float*>(memory_.get());
    new_shares_ = reinterpret_cast<Narrow*>(sums_ + widest);
    const Buffer<Narrow> resident({memory_, memory_.get() + wave_bytes}, nodes.size());
    shares_ = share_bytes != 0 ? Column<Narrow>(nodes, resident) : sweeper_.make_vector<Narrow>();
    if (share_bytes != 0) resident[nodes.size()] = {};
    if (waves_.size() == 1) return;
    for_each_node_part(matrix_, [&](Range part, int) {
      static constexpr std::array<Narrow, kNodePart> kNothing{};
      shares_.write(part.begin, std::span(kNothing).first(part.size()));
      return Totals{};
    });
  }

  [[nodiscard]] Totals newest_changes() const {
    Totals totals;
    for (const Wave& wave : waves_) totals += wave.change;
    return totals;
  }

  /// Returns whether it stopped early, as a plain step is expected to converge.
  bool sweep(Turn turn) {
    const double l1 = leg_.l1();
    bool converges = false;
    sweeper_.evict_if_cold(ranks_.file());
    sweeper_.evict_if_cold(stepper_.scales().file());
    sweeper_.evict_if_cold(stepper_.old_shares().file());
    sweeper_.count_sweep([&] {
      windows_.open(shares_);
      const std::size_t check_every = ceil_div(waves_.size(), 8);
      for (std::size_t index = 0; index < waves_.size() && !converges; ++index) {
        Wave& wave = waves_[index];
        push(wave, l1,
             turn == Turn::first ? matrix_.plan.blocks.begin(wave.blocks.begin) : kMaxNodes);
        converges = turn == Turn::may_stop && (index + 1) % check_every == 0 &&
                    leg_.would_converge(newest_changes().norm(options_.norm));
      }
    });
    sweeper_.work().rank_bytes_read += windows_.take_bytes_read();
    leg_.record(newest_changes());
    return converges;
  }

  /// Shares are multiples of the result. It is coarse enough for floats to add them up exactly, and
  /// fine enough to hold back under a hundredth of a change with this L1 norm.
  [[nodiscard]] double grain_for(double l1) const {
    if (matrix_.out_links.weighted) return 0;
    return std::exp2(
        std::floor(std::log2(l1 / 256 / static_cast<double>(matrix_.facts.edges + 1))));
  }

  /// What the wave has not had yet. That includes a guess of what is on its way to dead ends, which
  /// would come back a sweep late otherwise. Once it has arrived, the guess cancels out.
  Teleport teleport_for(Wave& wave) {
    const long double gain = gain_ - std::exchange(wave.seen_gain, gain_);
    const long double expected = arrived_ + to_dead_ends_ * (gain_ - read_gain_);
    read_gain_ += gain / waves_.size();
    const auto [restart, from_dead_ends] =
        closure_.after(static_cast<double>(gain),
                       static_cast<double>(expected - std::exchange(wave.seen_arrivals, expected)),
                       std::exchange(wave.started, true) ? 0 : stepper_.dead_end_change());
    return {options_, matrix_.nodes(), restart, from_dead_ends};
  }

  /// One wave's turn.
  void push(Wave& wave, double l1, std::uint64_t senders) {
    const Teleport teleport = teleport_for(wave);
    const Range nodes = matrix_.plan.blocks.range(wave.blocks);
    const double grain = grain_for(l1);
    const Finisher<float> finish = [&](Range tile, float* sums, int worker) {
      Totals totals;
      for_each_part(tile, kFinishedAtOnce, [&](Range part) {
        totals += take_and_send(part, sums + (part.begin - tile.begin), teleport, grain,
                                new_shares_ + (part.begin - nodes.begin), worker);
      });
      return totals;
    };
    const Totals own = sweeper_.sum_blocks(wave.blocks, windows_, sums_, finish, senders);
    if (senders != 0) windows_.close();
    wave.change = matrix_.team->sum(own);
    gain_ += wave.change.sum;
    arrived_ += wave.change.dead_end_rank;
    publish(nodes);
    sweeper_.work().rank_bytes_read += nodes.size() * 3 * sizeof(Real);
    sweeper_.work().rank_bytes_written += nodes.size() * (2 * sizeof(Real) + sizeof(Narrow));
  }

  Totals take_and_send(Range nodes, const float* sums, const Teleport& teleport, double grain,
                       Narrow* shares, int worker) {
    auto& scratch = stepper_.scratch(worker);
    const std::span<Real> ranks = ranks_.read(nodes, scratch.ranks);
    const std::span<Real> sent = stepper_.old_shares().read(nodes, scratch.shares);
    const Real* scales = stepper_.scales().read(nodes, scratch.scales).data();
    Totals totals;
    std::array<Real, 1024> listed;
    const bool has_lists = !options_.personalization.empty() || !options_.dangling.empty();
    for_each_part(nodes, listed.size(), [&](Range part) {
      const std::size_t offset = part.begin - nodes.begin;
      if (has_lists) {
        listed.fill(0);
        teleport.add_listed(part, listed.data());
      }
      totals += vector_kernels().push(Push<Real>{.count = part.size(),
                                                 .sums = sums + offset,
                                                 .teleport = static_cast<Real>(teleport.to_each),
                                                 .listed = has_lists ? listed.data() : nullptr,
                                                 .scales = scales + offset,
                                                 .ranks = &ranks[offset],
                                                 .sent = &sent[offset],
                                                 .shares = shares + offset,
                                                 .grain = static_cast<Real>(grain),
                                                 .l1_only = options_.norm == Norm::l1});
    });
    ranks_.write(nodes.begin, ranks);
    stepper_.old_shares().write(nodes.begin, sent);
    return totals;
  }

  void publish(Range nodes) {
    constexpr std::uint64_t kPart = 32 * kKiB;
    parallel_for(ceil_div(nodes.size(), kPart), matrix_.plan.options.threads, [&](auto part, int) {
      const std::span rest(new_shares_ + part * kPart, new_shares_ + nodes.size());
      shares_.write(nodes.begin + part * kPart, rest.first(std::min(rest.size(), kPart)));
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

  TeleportClosure closure_;
  double to_dead_ends_;  // Of a gain, about.
  // Since the leg began: what the nodes with out-links have gained, how much of that the waves have
  // read on average, and what links have brought to dead ends.
  long double gain_ = 0;
  long double read_gain_ = 0;
  long double arrived_ = 0;
};

}  // namespace

template <class Real>
double push_narrow_shares(Stepper<Real>& stepper, const Column<Real>& ranks, Leg& leg,
                          const std::function<bool()>& gives_way) {
  return Pusher<Real>(stepper, ranks, leg).run(gives_way);
}

template double push_narrow_shares(Stepper<double>&, const Column<double>&, Leg&,
                                   const std::function<bool()>&);
template double push_narrow_shares(Stepper<float>&, const Column<float>&, Leg&,
                                   const std::function<bool()>&);

}  // namespace pagerank::detail
