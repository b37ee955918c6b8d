// A graph that is ready to rank, and the options for building one.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "pagerank/error.hpp"

namespace pagerank {

/// Nodes are numbered from 0 in the order of their ids.
using Node = std::uint32_t;

enum class Method { block_stripe, block_based, unblocked };
enum class Storage { memory, file, sqlite };
/// `plain` is the textbook's loop over triplets, for study. Both give the same ranks.
enum class Kernel { tuned, plain };
/// `cold` drops the graph's and the ranks' files from the page cache before they are read.
enum class Cache { warm, cold };

/// Called now and then, on the calling thread. `total` is an estimate, or 0 if there is none.
/// Throw from it to cancel. Phases and notes are for people: their wording may change.
using Progress = std::function<void(std::string_view phase, double done, double total)>;

/// Told what was read, merged or ignored, and what was chosen on the caller's behalf.
using Note = std::function<void(std::string_view text)>;

/// This describes how a graph is laid out, and what building and solving it may use.
struct BuildOptions {
  Method method = Method::block_stripe;
  std::uint64_t blocks = 0;      ///< 0: the fastest for the machine and the memory.
  std::uint64_t block_size = 0;  ///< Nodes a block, instead of `blocks`.
  /// This is where the matrix lives. If it is unset, that is memory if it fits, or else a file.
  std::optional<Storage> storage{};
  /// The rank vectors live in memory or in a file. If it is unset, that is memory if they fit.
  std::optional<Storage> ranks{};
  std::uint64_t memory = 0;    ///< Cap on resident bytes. 0: what the machine has free.
  std::uint64_t reserved = 0;  ///< The caller needs so many bytes of the cap for itself.
  int threads = 0;             ///< 0: the cores available, or OMP_NUM_THREADS if less.
  std::string work_dir{};      ///< Scratch files go here. Empty means TMPDIR, /tmp or /var/tmp.
  Progress progress{};  ///< This hears how far the build is. No callback is kept beyond the build.
  Note note{};
  Kernel kernel = Kernel::tuned;
  Cache cache = Cache::warm;
  /// This is told of input that may have been misunderstood. If it is unset, `note` is.
  Note warning{};
  /// This spells the options that notes and warnings advise. If it is unset, they are flags.
  Wording wording{};
};

/// Throws OptionError for what is wrong whatever the graph.
void check(const BuildOptions& options);

/// What a build chose, beside the number of blocks.
struct Layout {
  Storage storage = Storage::memory;
  Storage ranks = Storage::memory;
  std::uint64_t tile_size = 0;  ///< Nodes in the largest tile; 0 without tiles.
  int threads = 0;              ///< Fewer than were asked for, where memory is tight.
  int sweeping_threads = 0;     ///< Fewer than `threads` where the plain kernel cannot use all.
  bool storage_in_ram = false;  ///< A file, but on tmpfs or the like.
  bool scratch_in_ram = false;  ///< The job may use the work folder, and that is on tmpfs.
};

namespace detail {
struct Matrix;
struct GraphAccess;
}  // namespace detail

/// An immutable link matrix, ready to sweep. Copies share it.
class Graph {
 public:
  [[nodiscard]] std::uint64_t nodes() const;
  [[nodiscard]] std::uint64_t edges() const;
  [[nodiscard]] std::uint64_t dead_ends() const;
  [[nodiscard]] std::uint64_t blocks() const;
  /// Depends on the edges alone, not on the layout.
  [[nodiscard]] std::uint64_t checksum() const;
  [[nodiscard]] bool weighted() const;
  /// Tells whether the ids are names instead of numbers.
  [[nodiscard]] bool named() const;
  [[nodiscard]] Layout layout() const;

  /// The node's id or name, as its file gave it.
  [[nodiscard]] std::string id(Node node) const;
  /// Does the same, in a graph that is not named().
  [[nodiscard]] std::uint64_t number(Node node) const;
  [[nodiscard]] std::optional<Node> find(std::string_view id) const;

 private:
  friend detail::GraphAccess;
  explicit Graph(std::shared_ptr<const detail::Matrix> matrix) : matrix_(std::move(matrix)) {}

  std::shared_ptr<const detail::Matrix> matrix_;
};

struct Edge {
  Node source = 0;
  Node destination = 0;
};

/// A graph of nodes 0 to `nodes` - 1. `weights` is empty or has one entry an edge.
/// Duplicate edges are merged, and their weights add up.
Graph from_edges(std::uint64_t nodes, std::span<const Edge> edges,
                 std::span<const double> weights = {}, const BuildOptions& build = {});

}  // namespace pagerank
