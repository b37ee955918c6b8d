// This header declares a graph that is ready to rank, and the options for building one.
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

/// A Progress callback is called now and then, on the calling thread. `total` is an estimate, or 0
/// if there is none. Throw from it to cancel. Phases and notes are for people: their wording may
/// change.
using Progress = std::function<void(std::string_view phase, double done, double total)>;

/// A Note callback is told what was read, merged or ignored, and what was chosen on the caller's
/// behalf.
using Note = std::function<void(std::string_view text)>;

/// BuildOptions set how a graph is laid out, and what building and solving it may use.
struct BuildOptions {
  Method method = Method::block_stripe;
  /// With 0 blocks, the count that is fastest for the machine and the memory is chosen.
  std::uint64_t blocks = 0;
  std::uint64_t block_size = 0;  ///< A block size in nodes may be given instead of `blocks`.
  /// The matrix lives in this storage. If none is set, it lives in memory if it fits, or else in a
  /// file.
  std::optional<Storage> storage{};
  /// The rank vectors live in memory or in a file. If neither is set, they live in memory if they
  /// fit.
  std::optional<Storage> ranks{};
  /// The resident bytes stay below this cap. With 0, the cap is what the machine has free.
  std::uint64_t memory = 0;
  std::uint64_t reserved = 0;  ///< The caller needs so many bytes of the cap for itself.
  /// With 0 threads, all available cores are used, or OMP_NUM_THREADS if that is less.
  int threads = 0;
  std::string work_dir{};  ///< Scratch files go here. Empty means TMPDIR, /tmp or /var/tmp.
  /// `progress` is told how far the build is. No callback is kept beyond the build.
  Progress progress{};
  Note note{};
  Kernel kernel = Kernel::tuned;
  Cache cache = Cache::warm;
  /// `warning` is told of input that may have been misunderstood. If it is unset, `note` is told
  /// instead.
  Note warning{};
  /// `wording` spells the options that notes and warnings advise. If it is unset, they are spelled
  /// as flags.
  Wording wording{};
};

/// Throws OptionError for what is wrong whatever the graph.
void check(const BuildOptions& options);

/// A Layout holds what a build chose, beside the number of blocks.
struct Layout {
  Storage storage = Storage::memory;
  Storage ranks = Storage::memory;
  /// The largest tile has so many nodes. The size is 0 in a layout without tiles.
  std::uint64_t tile_size = 0;
  int threads = 0;  ///< Where memory is tight, there are fewer threads than were asked for.
  /// Fewer than `threads` sweep where the plain kernel cannot use them all.
  int sweeping_threads = 0;
  bool storage_in_ram = false;  ///< The matrix is in a file, but on tmpfs or the like.
  bool scratch_in_ram = false;  ///< The job may use the work folder, and that is on tmpfs.
};

namespace detail {
struct Matrix;
struct GraphAccess;
}  // namespace detail

/// A Graph is an immutable link matrix, ready to sweep. Copies share it.
class Graph {
 public:
  [[nodiscard]] std::uint64_t nodes() const;
  [[nodiscard]] std::uint64_t edges() const;
  [[nodiscard]] std::uint64_t dead_ends() const;
  [[nodiscard]] std::uint64_t blocks() const;
  /// The checksum depends on the edges alone, not on the layout.
  [[nodiscard]] std::uint64_t checksum() const;
  [[nodiscard]] bool weighted() const;
  /// Tells whether the ids are names instead of numbers.
  [[nodiscard]] bool named() const;
  [[nodiscard]] Layout layout() const;

  /// Returns the node's id or name, as its file gave it.
  [[nodiscard]] std::string id(Node node) const;
  /// Returns the node's id as a number. The graph must not be named().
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

/// Builds a graph of nodes 0 to `nodes` - 1. `weights` is empty or has one entry an edge. Duplicate
/// edges are merged, and their weights add up.
Graph from_edges(std::uint64_t nodes, std::span<const Edge> edges,
                 std::span<const double> weights = {}, const BuildOptions& build = {});

}  // namespace pagerank
